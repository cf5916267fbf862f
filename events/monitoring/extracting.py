"""From an outlet's readings to the Extract that a report rests on."""

from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from math import gcd

from events.documents.extract import QUARTER, Extract, Mean, Quarter, SourceFile
from events.models import DataFile, MeterKind, Quantity
from events.models.meters import is_species
from events.monitoring import runs
from events.monitoring.days import Outlet
from events.monitoring.readings import components, trusted_molar_mass
from events.monitoring.timeline import common_interval, means
from events.rules import emissions
from events.rules.composition import PPM_PER_PERCENT
from events.rules.hours import DAY_MINUTES
from events.rules.weighting import Portion, analysed, flow_weighted

STEAM = (Quantity.STEAM.value, "")
_UNITS: dict[str, str] = {
    Quantity.HEATING_VALUE: runs.MJ_PER_NM3,
    Quantity.MOLAR_MASS: runs.KG_PER_KMOL,
    Quantity.SULFUR: runs.PPM,
}


def extract(outlet: Outlet) -> Extract:
    kilograms = [each.mass_kg for each in outlet.readings]
    mass_kg = None if None in kilograms else _kept(sum(filter(None, kilograms), Decimal(0)))
    sound = [reading for each in outlet.readings for reading in each.sound]
    found = Extract(
        meter=MeterKind.VOLUME.value,
        flow_reading=_kept(outlet.flow_nm3),
        missing=outlet.missing,
        periods=outlet.periods,
        idle_nm3_per_hour=outlet.idle_nm3_per_hour,
        is_idle_set_aside=bool(outlet.idle_nm3_per_hour and not outlet.level),
        substitutes=sum(reading.text.endswith(runs.SUBSTITUTE) for reading in sound),
        files=_files(outlet),
        is_exempt=outlet.is_exempt,
    )
    if mass_kg is not None and any(each.molar_masses for each in outlet.readings):
        found = replace(found, from_mass_kg=mass_kg)
    elif mass_kg is not None:  # The report's own analysis will turn it into a volume.
        found = replace(found, meter=MeterKind.MASS.value, flow_reading=mass_kg)
    return _Intervals(outlet).fill(found) if outlet.is_timed else found


def is_same(old: Extract, new: Extract) -> bool:
    """Whether a report would take the same from both. Which files they came from is no matter."""
    if old.is_from_0_1:
        is_same_flow = (old.flow_reading, old.missing) == (new.flow_reading, new.missing)
        return is_same_flow and old.idle_nm3_per_hour == new.idle_nm3_per_hour and not new.is_exempt
    return replace(old, files=[]) == replace(new, files=[])


def _kept(value: Decimal) -> Decimal:
    """To the places that a report's inputs have."""
    return round(value, 6).normalize() + 0


def _files(outlet: Outlet) -> list[SourceFile]:
    used = {
        reading.run.file
        for each in outlet.readings
        for found in (each.flow, *each.analyses.values(), each.channels.get(STEAM, []))
        for reading in found
    }
    files = DataFile.objects.filter(pk__in=used).order_by("name", "pk")
    return [SourceFile(name=file.name, sha256=file.sha256) for file in files]


class _Intervals:
    """All of an outlet's channels on one grid, whose intervals divide a quarter hour."""

    def __init__(self, outlet: Outlet) -> None:
        self.outlet, self.meters = outlet, outlet.readings
        self.catalogue = self.meters[0].gas.catalogue
        others = [found for each in self.meters for found in each.analyses.values()]
        others += [each.channels.get(STEAM, []) for each in self.meters]
        self.interval = gcd(QUARTER, outlet.series.interval, *map(common_interval, others))
        self.volumes = outlet.series.split(self.interval).volumes
        parts = outlet.series.interval // self.interval
        self.above = [each for each in outlet.series.is_above(outlet.level) for _ in range(parts)]

    @cached_property
    def portions(self) -> dict[str, list[list[Portion]]]:
        """For each analysed quantity and each interval, what went through each meter."""
        flows = [each.series.split(self.interval).volumes for each in self.meters]
        portions = {}
        for quantity in dict.fromkeys(key for each in self.meters for key in each.analyses):
            values = [means(each.analyses.get(quantity, []), self.interval) for each in self.meters]
            portions[quantity] = [
                [
                    Portion(q, x[i], is_above)
                    for f, x in zip(flows, values, strict=True)
                    if (q := f[i])
                ]
                for i, is_above in enumerate(self.above)
            ]
        return portions

    @cached_property
    def steam(self) -> list[Decimal | None]:
        """Kilograms in each interval."""
        found = [each.channels[STEAM] for each in self.meters if STEAM in each.channels]
        rates = [means(readings, self.interval) for readings in found]
        return [
            sum(filter(None, slot), Decimal(0)) * self.interval / 60 if None not in slot else None
            for slot in zip(*rates or [[None] * len(self.above)], strict=True)
        ]

    def fill(self, found: Extract) -> Extract:
        by_quantity = {quantity: self._mean(quantity) for quantity in self.portions}
        known = [mean for mean in by_quantity.values() if mean]
        found = replace(
            found,
            species=[mean for mean in known if is_species(mean.quantity)],
            properties=[mean for mean in known if not is_species(mean.quantity)],
            unanalysed=[key for key, mean in by_quantity.items() if is_species(key) and not mean],
            steam_kg=self._steam_kg(range(len(self.above))),
        )
        each = QUARTER // self.interval
        starts = range(0, DAY_MINUTES // self.interval, each)
        return replace(found, quarters=[self._quarter(range(i, i + each), found) for i in starts])

    def _mean(self, quantity: str) -> Mean | None:
        weighted = flow_weighted([each for slot in self.portions[quantity] for each in slot])
        if weighted is None:
            return None
        unit = _UNITS.get(quantity) or self._species_unit(quantity, weighted.mean)
        return Mean(
            quantity=quantity,
            unit=unit,
            value=round(_in_unit(weighted.mean, unit), 12).normalize() + 0,
            analysed_percent=_kept(weighted.analysed_percent),
            fill=_kept(_in_unit(weighted.fill, unit)),
        )

    def _species_unit(self, key: str, ppm: Decimal) -> str:
        """The monitor's own, except that a percent or more reads better as one."""
        units = {found.run.unit for each in self.meters for found in each.analyses.get(key, [])}
        return runs.PPM if runs.PPM in units and ppm < PPM_PER_PERCENT else runs.PERCENT

    def _steam_kg(self, slots: range) -> Decimal | None:
        """While flaring. Part of the steam would pass for all of it, so that is None."""
        steam = [self.steam[index] for index in slots if self.above[index]]
        return _kept(sum(filter(None, steam), Decimal(0))) if steam and None not in steam else None

    def _quarter(self, slots: range, found: Extract) -> Quarter:
        volumes = [volume for index in slots if (volume := self.volumes[index]) is not None]
        flaring = [self.volumes[index] or Decimal(0) for index in slots if self.above[index]]
        flows, values = [], {}
        for mean in found.means:
            portions = self.portions[mean.quantity]
            flow, product = analysed(each for index in slots for each in portions[index])
            flows.append(_kept(flow))
            values[mean.quantity] = product / flow if flow else None
        gas = components({m.quantity: values[m.quantity] for m in found.species}, self.catalogue)
        heat = values.get(Quantity.HEATING_VALUE)
        heat = emissions.net_heating_value(gas) if heat is None else heat
        mass = values.get(Quantity.MOLAR_MASS) or trusted_molar_mass(gas)
        return Quarter(
            flow_nm3=_kept(sum(volumes, Decimal(0))) if volumes else None,
            flaring_minutes=len(flaring) * self.interval,
            flaring_nm3=_kept(sum(flaring, Decimal(0))),
            steam_kg=self._steam_kg(slots),
            values=[
                None if (x := values[mean.quantity]) is None else _kept(_in_unit(x, mean.unit))
                for mean in found.means
            ],
            analysed_nm3=flows,
            heating_value=heat and _kept(heat),
            molar_mass=mass and _kept(mass),
        )


def _in_unit(value: Decimal, unit: str) -> Decimal:
    return value / PPM_PER_PERCENT if unit == runs.PERCENT else value
