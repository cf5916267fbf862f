from events.models.compliance import (
    DutyKind,
    DutyRecord,
    ImprovementPlan,
    NonEvent,
    OtherFlaring,
    PlannedFlaring,
)
from events.models.files import Blob, Document, Evidence
from events.models.history import PastEvent
from events.models.inputs import Inputs, MeterKind
from events.models.notices import Notice
from events.models.readings import MeterDay, ReadingMark
from events.models.reference import FactorSet, PlantSpecies, SpeciesAlias, catalogue
from events.models.reports import EDITABLE, ISSUED, FlareDay, Report, State, Version, versions_at
from events.models.signing import Signature, Snapshot
from events.models.uploads import Upload

__all__ = [
    "EDITABLE",
    "ISSUED",
    "Blob",
    "Document",
    "DutyKind",
    "DutyRecord",
    "Evidence",
    "FactorSet",
    "FlareDay",
    "ImprovementPlan",
    "Inputs",
    "MeterDay",
    "MeterKind",
    "NonEvent",
    "Notice",
    "OtherFlaring",
    "PastEvent",
    "PlannedFlaring",
    "PlantSpecies",
    "ReadingMark",
    "Report",
    "Signature",
    "Snapshot",
    "SpeciesAlias",
    "State",
    "Upload",
    "Version",
    "catalogue",
    "versions_at",
]
