from events.models.alarms import Alarm, Feed
from events.models.alerts import Alert, AlertAddress, AlertFault
from events.models.compliance import (
    BreakdownRecord,
    DutyKind,
    DutyRecord,
    ImprovementPlan,
    NonEvent,
    OtherFlaring,
    PlannedFlaring,
)
from events.models.files import Blob, DataFile, Document, Evidence
from events.models.history import PastEvent
from events.models.inputs import Inputs, MeterKind
from events.models.intake import Delivery, Replacement, Sender, WatchedFile
from events.models.mail import Letter, MailFault, MailRoute, MailTurn
from events.models.meters import Channel, Meter, Quantity, Service
from events.models.notices import Notice, Stage, Watch
from events.models.readings import ChannelDay, CountedSpan, Crossing, MeterDay, ReadingMark
from events.models.reference import FactorSet, PlantSpecies, SpeciesAlias, catalogue
from events.models.reports import EDITABLE, ISSUED, FlareDay, Report, State, Version, versions_at
from events.models.routines import Routine, RoutineRecord
from events.models.samples import LabSample
from events.models.seals import SealCertificate, Sealing
from events.models.sightings import Sighting
from events.models.signing import Signature, Snapshot
from events.models.sources import Source, Tag
from events.models.tokens import Token
from events.models.uploads import Upload
from events.models.walls import Wall

__all__ = [
    "EDITABLE",
    "ISSUED",
    "Alarm",
    "Alert",
    "AlertAddress",
    "AlertFault",
    "Blob",
    "BreakdownRecord",
    "Channel",
    "ChannelDay",
    "CountedSpan",
    "Crossing",
    "DataFile",
    "Delivery",
    "Document",
    "DutyKind",
    "DutyRecord",
    "Evidence",
    "FactorSet",
    "Feed",
    "FlareDay",
    "ImprovementPlan",
    "Inputs",
    "LabSample",
    "Letter",
    "MailFault",
    "MailRoute",
    "MailTurn",
    "Meter",
    "MeterDay",
    "MeterKind",
    "NonEvent",
    "Notice",
    "OtherFlaring",
    "PastEvent",
    "PlannedFlaring",
    "PlantSpecies",
    "Quantity",
    "ReadingMark",
    "Replacement",
    "Report",
    "Routine",
    "RoutineRecord",
    "SealCertificate",
    "Sealing",
    "Sender",
    "Service",
    "Sighting",
    "Signature",
    "Snapshot",
    "Source",
    "SpeciesAlias",
    "Stage",
    "State",
    "Tag",
    "Token",
    "Upload",
    "Version",
    "Wall",
    "Watch",
    "WatchedFile",
    "catalogue",
    "versions_at",
]
