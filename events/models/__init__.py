from events.models.files import Blob, Document, Evidence
from events.models.history import PastEvent
from events.models.inputs import Inputs, Meter
from events.models.notices import Notice
from events.models.reference import FactorSet, PlantSpecies, catalogue
from events.models.reports import EDITABLE, ISSUED, FlareDay, Report, State, Version
from events.models.signing import Signature, Snapshot

__all__ = [
    "EDITABLE",
    "ISSUED",
    "Blob",
    "Document",
    "Evidence",
    "FactorSet",
    "FlareDay",
    "Inputs",
    "Meter",
    "Notice",
    "PastEvent",
    "PlantSpecies",
    "Report",
    "Signature",
    "Snapshot",
    "State",
    "Version",
    "catalogue",
]
