from plants.models.audit import Audited, AuditEntry, acting_as, record
from plants.models.credentials import RecoveryCode
from plants.models.flares import EarlierSettings, Flare, FlareSettings, MeterGroup
from plants.models.installation import Installation
from plants.models.invitations import Invitation
from plants.models.people import PasswordOrigin, User
from plants.models.plans import Plan, ReductionItem, UsageItem, Use
from plants.models.roles import APPROVERS, LINES, Deputy, Membership, Role, RoleRequest
from plants.models.sites import Plant
from plants.models.unsaved import Typing

__all__ = [
    "APPROVERS",
    "LINES",
    "AuditEntry",
    "Audited",
    "Deputy",
    "EarlierSettings",
    "Flare",
    "FlareSettings",
    "Installation",
    "Invitation",
    "Membership",
    "MeterGroup",
    "PasswordOrigin",
    "Plan",
    "Plant",
    "RecoveryCode",
    "ReductionItem",
    "Role",
    "RoleRequest",
    "Typing",
    "UsageItem",
    "Use",
    "User",
    "acting_as",
    "record",
]
