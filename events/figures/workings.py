"""From a version's inputs to its figures. The checks, the trail and the sheet all read this."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property

from events.documents.extract import Extract, Mean
from events.figures.ledger import Ledger, Ledgers, burn
from events.models import FactorSet, MeterKind, Version, catalogue
from events.models.inputs import MONITORED_INPUTS, complete_periods
from events.models.meters import is_species
from events.monitoring.days import Outlet, PlantDay, plant_day
from events.monitoring.stacks import Stack
from events.rules import combustion, emissions, regulation
from events.rules.composition import Component, measured
from events.rules.hours import Burn, Period, Totals, covered_minutes
from events.rules.printing import plain_figure
from events.rules.species import Catalogue
from events.rules.weighting import MOST_UNANALYSED_PERCENT
from plants.models import Flare, FlareSettings, Plan, ReductionItem, UsageItem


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

    @property
    def other_sampled_day(self) -> date | None:
        """The date of field 11, which is printed only if it is not that of field 8."""
        day = self.version.sampled_day
        return day if day != self.day and self.version.sampled_minute is not None else None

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

    @cached_property
    def settings(self) -> list[FlareSettings]:
        """Each flare's, on the report's own day."""
        return self.stack.settings_on(self.day)

    @property
    def efficiency_percent(self) -> Decimal:
        return min(each.efficiency_percent for each in self.settings)

    @property
    def is_steam_assisted(self) -> bool:
        return any(each.assist == Flare.Assist.STEAM for each in self.settings)

    @property
    def steam_percent_range(self) -> tuple[Decimal, Decimal]:
        """The narrowest that any of the flares is allowed."""
        least, most = regulation.STEAM_PERCENT
        leasts = (each.least_steam_percent for each in self.settings)
        mosts = (each.most_steam_percent for each in self.settings)
        return (
            max(least if own is None else own for own in leasts),
            min(most if own is None else own for own in mosts),
        )

    @property
    def tip_area_m2(self) -> Decimal | None:
        if self.stack.group:
            return self.stack.group.tip_area_m2
        diameter = self.settings[0].tip_diameter_m
        return diameter and combustion.tip_area_m2(diameter)

    @property
    def velocity_m_s(self) -> Decimal | None:
        if not (self.flow_nm3 and self.periods and self.tip_area_m2):
            return None
        minutes = covered_minutes(self.periods)
        return combustion.velocity_m_s(self.flaring_nm3, minutes, self.tip_area_m2)

    @cached_property
    def metered_day(self) -> PlantDay | None:
        return plant_day(self.plant, self.day)

    @cached_property
    def outlet(self) -> Outlet | None:
        """What the meters say of these flares now."""
        return self.metered_day.outlet_of(self.stack) if self.metered_day else None

    @cached_property
    def extract(self) -> Extract | None:
        """What the draft took from them. That says nothing of another day or flare."""
        if not self.version.extract_json or self.day != self.report.day:
            return None
        claimed = set(self.report.flares.all())  # None yet, while the report is being opened
        return None if claimed and claimed != set(self.stack.flares) else self.version.extract

    @property
    def is_flow_metered(self) -> bool:
        taken, version = self.extract, self.version
        return bool(
            taken and (taken.meter, taken.flow_reading) == (version.meter, version.flow_reading)
        )

    @cached_property
    def monitored(self) -> dict[str, Mean]:
        """The monitor's means that the report still shows, by quantity."""
        if not self.extract:
            return {}
        rows = {(row["species"], row["unit"], row["text"]) for row in self.version.composition}
        species = [
            m for m in self.extract.species if (m.quantity, m.unit, plain_figure(m.value)) in rows
        ]
        properties = [
            mean
            for mean in self.extract.properties
            if getattr(self.version, MONITORED_INPUTS[mean.quantity]) == round(mean.value, 6)
        ]
        # A lab's zeros may match the monitor's.
        kept = [*species, *properties] if any(mean.value for mean in species) else properties
        return {mean.quantity: mean for mean in kept}

    @property
    def is_monitor_used(self) -> bool:
        """Whether section 三 comes from the composition monitor."""
        return any(map(is_species, self.monitored))

    @property
    def needs_analysis_note(self) -> bool:
        """Whether so much flow had no analysis that it takes a lab sample or a reason."""
        unanalysed = 100 - self.extract.analysed_percent if self.extract else 0
        return self.is_monitor_used and unanalysed > MOST_UNANALYSED_PERCENT

    @cached_property
    def catalogue(self) -> Catalogue:
        return catalogue(self.plant)

    @cached_property
    def components(self) -> list[Component]:
        known = {species.key: species for species in self.catalogue}
        means = {key: mean.value for key, mean in self.monitored.items()}
        return [
            Component(known[row["species"]], row["unit"], row["text"], means.get(row["species"]))
            for row in self.version.composition
        ]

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

    @property
    def is_exempt(self) -> bool:
        return all(each.is_exempt for each in self.settings)

    @property
    def threshold_nm3(self) -> Decimal:
        return regulation.event_threshold_nm3(self.plant.kind, self.day)

    @cached_property
    def plant_flow_nm3(self) -> Decimal | None:
        """What Art. 2 sets against the threshold, once every report of the day has its flow."""
        if self.flow_nm3 is None or self.is_exempt:
            return None
        others = self.plant.reports.live().filter(day=self.day).exclude(pk=self.report.pk)
        flows = list(others.values_list("counted__flow_nm3", flat=True))
        if None in flows:
            return None
        total = self.flow_nm3 + sum(filter(None, flows))
        if metered := self.metered_day and self.metered_day.total:
            return max(total, metered.flow_nm3) - metered.excused_nm3
        return total

    @property
    def flaring_nm3(self) -> Decimal:
        """The flow within the periods: field 21, less what the readings show to be idle."""
        flow_nm3, taken = self.flow_nm3 or Decimal(0), self.extract
        if not (taken and self.is_flow_metered and taken.periods == self.periods):
            return flow_nm3
        whole = sum(each.flow_nm3 or 0 for each in taken.quarters)
        flaring = sum(each.flaring_nm3 for each in taken.quarters)
        return flow_nm3 * flaring / whole if whole and flaring else flow_nm3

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
