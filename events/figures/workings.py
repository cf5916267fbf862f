"""From a version's inputs to its figures. The checks, the trail and the sheet all read this."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property

from events.figures.ledger import Ledger, Ledgers, burn
from events.models import FactorSet, MeterKind, Version, catalogue
from events.models.inputs import complete_periods
from events.monitoring.stacks import Stack
from events.rules import combustion, emissions
from events.rules.composition import Component, measured
from events.rules.hours import Burn, Period, Totals, covered_minutes
from plants.models import Flare, Plan, ReductionItem, UsageItem


class Workings:
    """The version may hold unsaved input, and `day` and `stack` may differ from the stored ones."""

    def __init__(
        self,
        version: Version,
        *,
        day: date | None = None,
        stack: Stack | None = None,
        ledger: Ledger | None = None,
    ) -> None:
        self.version = version
        self.report = report = version.report
        self.plant = report.plant
        self.day = day or report.day
        self.stack = stack or Stack(tuple(report.flares.all()), report.meter_group)
        if ledger:
            self.ledger = ledger

    @cached_property
    def periods(self) -> list[Period]:
        return complete_periods(self.version.periods)

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.plant, self.day.year)

    @cached_property
    def burn(self) -> Burn:
        flares = [flare.pk for flare in self.stack.flares]
        return burn(self.day, flares, self.version.periods, self.version.flow_reading)

    @cached_property
    def totals(self) -> Totals:
        return self.ledger.totals(self.report.serial, self.burn)

    @cached_property
    def plan(self) -> Plan | None:
        return Plan.in_force(self.plant, self.day)

    @cached_property
    def plan_usage(self) -> list[UsageItem]:
        return list(UsageItem.objects.filter(plan=self.plan)) if self.plan else []

    @cached_property
    def plan_reductions(self) -> list[ReductionItem]:
        return list(ReductionItem.objects.filter(plan=self.plan)) if self.plan else []

    @property
    def usage_items(self) -> list[UsageItem]:
        return [item for item in self.plan_usage if item.number in self.version.usage_items]

    @property
    def reduction_items(self) -> list[ReductionItem]:
        cited = self.version.reduction_items
        return [item for item in self.plan_reductions if item.number in cited]

    @cached_property
    def factor_set(self) -> FactorSet | None:
        return FactorSet.in_force(self.day)

    @property
    def factors(self) -> emissions.Factors:
        return self.factor_set.as_factors() if self.factor_set else emissions.FORM_FACTORS

    @property
    def efficiency_percent(self) -> Decimal:
        return min(flare.efficiency_percent for flare in self.stack.flares)

    @property
    def is_steam_assisted(self) -> bool:
        return any(flare.assist == Flare.Assist.STEAM for flare in self.stack.flares)

    @property
    def tip_area_m2(self) -> Decimal | None:
        if self.stack.group:
            return self.stack.group.tip_area_m2
        diameter = self.stack.flares[0].tip_diameter_m
        return diameter and combustion.tip_area_m2(diameter)

    @property
    def velocity_m_s(self) -> Decimal | None:
        if not (self.flow_nm3 and self.periods and self.tip_area_m2):
            return None
        minutes = covered_minutes(self.periods)
        return combustion.velocity_m_s(self.flow_nm3, minutes, self.tip_area_m2)

    @cached_property
    def components(self) -> list[Component]:
        known = {species.key: species for species in catalogue(self.plant)}
        rows = self.version.composition
        return [Component(known[row["species"]], row["unit"], row["text"]) for row in rows]

    @cached_property
    def is_analysed(self) -> bool:
        return any(measured(self.components))

    @cached_property
    def computed_molar_mass(self) -> Decimal | None:
        return emissions.molar_mass(self.components)

    @property
    def molar_mass(self) -> Decimal | None:
        return self.version.measured_molar_mass or self.computed_molar_mass

    @cached_property
    def computed_heating_value(self) -> Decimal | None:
        return emissions.net_heating_value(self.components)

    @property
    def net_heating_value(self) -> Decimal | None:
        given = self.version.measured_heating_value
        return self.computed_heating_value if given is None else given

    @property
    def meter_molar_mass(self) -> Decimal | None:
        """What turns a reading in kilograms into a volume."""
        return (
            self.molar_mass
            if self.version.meter == MeterKind.MASS
            else self.version.meter_molar_mass
        )

    @cached_property
    def flow_nm3(self) -> Decimal | None:
        reading = self.version.flow_reading
        if not reading or self.version.meter == MeterKind.VOLUME:
            return reading
        return self.meter_molar_mass and emissions.volume_nm3(reading, self.meter_molar_mass)

    @cached_property
    def masses(self) -> emissions.Emissions | None:
        if self.flow_nm3 is None or (self.flow_nm3 and not self.is_analysed):
            return None
        return emissions.emissions(
            self.components,
            self.flow_nm3,
            efficiency_percent=self.efficiency_percent,
            total_sulfur_ppm=self.version.total_sulfur_ppm,
            factors=self.factors,
        )

    @property
    def sox_kg(self) -> Decimal | None:
        return self.masses.sox_kg if self.masses else None

    @property
    def nox_kg(self) -> Decimal | None:
        return self.masses.nox_kg if self.masses else None

    @property
    def voc_kg(self) -> Decimal | None:
        if self.version.other_voc_kg is not None:
            return self.version.other_voc_kg
        return self.masses.voc_kg if self.masses else None


def workings(versions: Iterable[Version], ledgers: Ledgers) -> list[Workings]:
    """For many versions of one plant, which share its ledgers."""
    return [Workings(version, ledger=ledgers[version.report.day.year]) for version in versions]
