from events.admin.reference import FactorSetAdmin, PlantSpeciesAdmin, SpeciesAliasAdmin

__all__ = ["FactorSetAdmin", "PlantSpeciesAdmin", "SpeciesAliasAdmin"]
