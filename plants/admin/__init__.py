from plants.admin.people import MembershipAdmin, PersonAdmin
from plants.admin.plans import PlanAdmin
from plants.admin.sites import FlareAdmin, MeterGroupAdmin, PlantAdmin

__all__ = [
    "FlareAdmin",
    "MembershipAdmin",
    "MeterGroupAdmin",
    "PersonAdmin",
    "PlanAdmin",
    "PlantAdmin",
]
