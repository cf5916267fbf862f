"""Filled reports in the official Excel layout, as drafts or as past events."""

from events.imports.reports.importer import DRAFTS, PAST, ReportsImporter

__all__ = ["DRAFTS", "PAST", "ReportsImporter"]
