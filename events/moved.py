"""Import paths of earlier releases. Each gives the very module that now has another name."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "events.bulk_fill": "events.drafts.bulk_fill",
    "events.charts": "events.compliance.charts",
    "events.checks": "events.figures.checks",
    "events.conditions": "events.figures.conditions",
    "events.deputies": "events.signoff.deputies",
    "events.differences": "events.figures.differences",
    "events.drafting": "events.drafts.drafting",
    "events.drift": "events.figures.drift",
    "events.filing": "events.signoff.filing",
    "events.imports.across": "events.imports.lab.across",
    "events.imports.analysis": "events.imports.lab.analysis",
    "events.imports.delimited": "events.tables.delimited",
    "events.imports.headers": "events.tables.headers",
    "events.imports.limits": "events.tables.limits",
    "events.imports.ods": "events.tables.ods",
    "events.imports.problems": "events.tables.problems",
    "events.imports.readings.columns": "events.imports.readings.layout",
    "events.imports.readings.days": "events.monitoring.merging",
    "events.imports.readings.grid": "events.imports.readings.series",
    "events.imports.readings.layouts": "events.imports.readings.scanning",
    "events.imports.readings.meters": "events.imports.readings.tags",
    "events.imports.readings.store": "events.monitoring.store",
    "events.imports.results": "events.imports.lab.results",
    "events.imports.sheets": "events.tables.grids",
    "events.imports.table": "events.tables.table",
    "events.imports.units": "events.imports.lab.units",
    "events.imports.xls": "events.tables.xls",
    "events.imports.xlsx": "events.tables.xlsx",
    "events.inbox": "events.compliance.inbox",
    "events.issuing": "events.signoff.issuing",
    "events.ledger": "events.figures.ledger",
    "events.mail": "events.signoff.mail",
    "events.metered_drafts": "events.drafts.from_readings",
    "events.metering": "events.monitoring.totals",
    "events.moves": "events.signoff.moves",
    "events.notices": "events.signoff.notices",
    "events.seal_history": "events.signoff.seal_history",
    "events.sheets": "events.figures.sheets",
    "events.snapshot": "events.documents.snapshot",
    "events.trail": "events.figures.trail",
    "events.wording": "events.documents.wording",
    "events.workflow": "events.signoff.workflow",
    "events.workings": "events.figures.workings",
    "plants.admin.plans": "events.admin.plans",
    "plants.admin.sites": "events.admin.plant_form",
    "flarereport.checks": "flarereport.serving.checks",
    "flarereport.context": "flarereport.first_run.context",
    "flarereport.environment": "flarereport.config.environment",
    "flarereport.errors": "flarereport.web.errors",
    "flarereport.first_run.claim": "flarereport.accounts.claim",
    "flarereport.guards": "flarereport.web.guards",
    "flarereport.mail_settings": "flarereport.config.mail",
    "flarereport.middleware": "flarereport.web.middleware",
    "flarereport.paths": "flarereport.config.paths",
    "flarereport.reminder_loop": "flarereport.serving.loops",
    "flarereport.server": "flarereport.serving.server",
    "flarereport.setup_urls": "flarereport.first_run.urls",
    "flarereport.views": "flarereport.web.health",
    "flarereport.warm_up": "flarereport.serving.warm_up",
}


def new_name(name: str) -> str | None:
    """A moved package takes its modules along."""
    if name in MOVED:
        return MOVED[name]
    package, _, module = name.rpartition(".")
    return f"{MOVED[package]}.{module}" if package in MOVED else None


class OldPaths(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if new_name(name) else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever its loader leaves in sys.modules.
        sys.modules[module.__name__] = import_module(str(new_name(module.__name__)))
