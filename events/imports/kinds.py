"""The imports that the browser offers, by the name in their address."""

from events.imports.history import HistoryImporter
from events.imports.importer import Importer
from events.imports.plans import ReductionImporter, UsageImporter
from events.imports.readings import ReadingsImporter
from events.imports.reports import ReportsImporter
from events.imports.sites import PlantsImporter

KINDS: dict[str, type[Importer]] = {
    "readings": ReadingsImporter,
    "reports": ReportsImporter,
    "history": HistoryImporter,
    "plants": PlantsImporter,
    "usage": UsageImporter,
    "reduction": ReductionImporter,
}
