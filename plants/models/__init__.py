from plants.models.audit import Audited, AuditEntry, acting_as, record
from plants.models.installation import Installation
from plants.models.people import APPROVERS, LINES, Deputy, Membership, Role, User
from plants.models.plans import Plan, ReductionItem, UsageItem, Use
from plants.models.sites import Flare, MeterGroup, Plant

__all__ = [
    "APPROVERS",
    "LINES",
    "AuditEntry",
    "Audited",
    "Deputy",
    "Flare",
    "Installation",
    "Membership",
    "MeterGroup",
    "Plan",
    "Plant",
    "ReductionItem",
    "Role",
    "UsageItem",
    "Use",
    "User",
    "acting_as",
    "record",
]
