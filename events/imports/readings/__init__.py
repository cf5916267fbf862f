"""Meter readings: `layouts` streams them, `grid` gathers them into days, `store` writes those."""

from events.imports.readings.importer import ReadingsImporter, WouldReplace

__all__ = ["ReadingsImporter", "WouldReplace"]
