from events.admin.alerts import AlertAddressAdmin
from events.admin.meters import MeterAdmin
from events.admin.plans import PlanAdmin
from events.admin.reference import FactorSetAdmin, PlantSpeciesAdmin, SpeciesAliasAdmin
from events.admin.shared_meters import MeterGroupAdmin
from events.admin.sites import FlareAdmin, PlantAdmin
from events.admin.sources import SourceAdmin
from events.admin.tokens import TokenAdmin
from events.admin.walls import WallAdmin

__all__ = [
    "AlertAddressAdmin",
    "FactorSetAdmin",
    "FlareAdmin",
    "MeterAdmin",
    "MeterGroupAdmin",
    "PlanAdmin",
    "PlantAdmin",
    "PlantSpeciesAdmin",
    "SourceAdmin",
    "SpeciesAliasAdmin",
    "TokenAdmin",
    "WallAdmin",
]
