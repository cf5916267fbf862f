"""All of a quarter's flaring as entries: from the channels, or else reports and past events."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from events.compliance.entries import HEATING_VALUE, Entry, entries
from events.compliance.metered_year import Metered
from events.compliance.summary import AMOUNTS, total
from events.compliance.tonnage import as_decimal
from events.compliance.triggers import Year
from events.models import FactorSet, Quantity
from events.monitoring.contents import Weighed, weighed
from events.monitoring.days import Outlet, plant_day
from events.monitoring.readings import components
from events.rules import combustion, emissions, printing
from events.rules.composition import PARTS

TOTAL_SULFUR = "總硫"


def quarter_entries(year: Year, first: date, last: date) -> list[Entry]:
    """No gas is in two of them, and that of exempt flares is in none."""
    stated: dict[date, list[Entry]] = defaultdict(list)
    for entry in entries(year):
        if first <= entry.day <= last and not year.is_exempt(entry.flare_ids, entry.day):
            stated[entry.day].append(entry)
    sums = {(each.meter, each.day): each for each in year.records.metered}
    found = []
    for day in (first + timedelta(n) for n in range((last - first).days + 1)):
        left = stated[day]
        metered = plant_day(year.plant, day) if day in year.ledger.metered else None
        for outlet in metered.regulated if metered else []:
            if outlet.meter_days[0].meter.whole_plant:
                continue
            served = {flare.pk for flare in outlet.served}
            own = [each for each in left if not served.isdisjoint(each.flare_ids)]
            counted = [each for each in own if each.counts]
            if not _says_more(counted, outlet):
                read = _of_outlet(outlet, [sums[each.meter_id, day] for each in outlet.meter_days])
                found.append(_with_reports(read, counted))
                left = [each for each in left if served.isdisjoint(each.flare_ids)]
        found += left
    return sorted(found, key=lambda entry: (entry.day, entry.flares))


def _says_more(stated: list[Entry], outlet: Outlet) -> bool:
    """Whether reports cover a flare that these meters do not, or make up for their gaps."""
    if {pk for each in stated for pk in each.flare_ids} - {flare.pk for flare in outlet.served}:
        return True
    flow_nm3 = total(each.flow_nm3 for each in stated) or 0
    return bool(outlet.missing) and flow_nm3 > outlet.flow_nm3


def _of_outlet(outlet: Outlet, sums: list[Metered]) -> Entry:
    day, gas, series = outlet.plant_day.day, _gas(outlet), outlet.series
    vocs, soxes = [each.voc() for each in sums], [each.sox() for each in sums]
    has_no_vocs = outlet.flow_nm3 and not any(each.contents.voc_analysed_nm3 for each in sums)
    factor_set, ammonia = FactorSet.in_force(day), gas.get("ammonia")
    nox_kg = emissions.nox_kg(
        outlet.flow_nm3,
        _mean(ammonia) * 100 / PARTS["ppm"] if ammonia else None,
        factor_set.as_factors() if factor_set else emissions.FORM_FACTORS,
    )
    sox_kg, voc_kg = (as_decimal(sum(each.kg for each in found)) for found in (soxes, vocs))
    amounts = (outlet.flow_nm3, sox_kg, nox_kg, None if has_no_vocs else voc_kg)
    species = components({q: _mean(x) for q, x in gas.items()}, outlet.plant_day.records.catalogue)
    keys = {row.species.label: row.species.key for row in species} | {TOTAL_SULFUR: Quantity.SULFUR}
    shares = {label: gas[key] for label, key in keys.items() if key in gas}
    heat = gas.get(Quantity.HEATING_VALUE)
    weights = {label: as_decimal(each.flow_nm3) for label, each in shares.items()}
    if heat or species:
        analysed = [heat] if heat else [gas[row.species.key] for row in species]
        weights[HEATING_VALUE] = as_decimal(min(each.flow_nm3 for each in analysed))
    above = zip(series.volumes, series.is_above(outlet.level), strict=True)
    doubts = {
        "流量有缺漏": outlet.missing,
        "部分流量的 VOCs": not has_no_vocs and any(each.is_floor for each in vocs),
        "部分流量的 SOx": any(each.is_floor for each in soxes),
        "流量計未對應燃燒塔": not outlet.flares,
    }
    return Entry(
        day,
        str(outlet),
        tuple(flare.pk for flare in outlet.flares),
        outlet.periods,
        dict(zip(AMOUNTS, amounts, strict=True)),
        counts=True,
        heating_value=_mean(heat) if heat else emissions.net_heating_value(species),
        fractions={label: _mean(each) / PARTS["ppm"] for label, each in shares.items()},
        tip_area_m2=_tip_area_m2(outlet),
        is_read=True,
        is_idle=not outlet.has_burned,
        flaring_nm3=total(q for q, is_above in above if is_above) if outlet.is_timed else None,
        weights=weights,
        doubts=tuple(name for name, holds in doubts.items() if holds),
    )


def _gas(outlet: Outlet) -> dict[str, Weighed]:
    found: dict[str, Weighed] = {}
    for readings in outlet.readings:
        for quantity, (flow_nm3, product) in weighed(readings).items():
            if flow_nm3:
                before = found.get(quantity, Weighed(0, 0))
                found[quantity] = Weighed(before.flow_nm3 + flow_nm3, before.product + product)
    return found


def _mean(each: Weighed) -> Decimal:
    return as_decimal(each.product / each.flow_nm3)


def _tip_area_m2(outlet: Outlet) -> Decimal | None:
    if not (stack := outlet.stack):
        return None
    if stack.group:
        return stack.group.tip_area_m2
    diameter = stack.flares[0].settings_on(outlet.plant_day.day).tip_diameter_m
    return diameter and combustion.tip_area_m2(diameter)


def _with_reports(read: Entry, stated: list[Entry]) -> Entry:
    """Their emissions, as in the year's tonnage, and whatever else the channels lack."""
    if not stated:
        return read
    given = {name: total(each.amounts[name] for each in stated) for name in AMOUNTS[1:]}
    given = {name: kg for name, kg in given.items() if kg is not None}
    doubts = [each for each in read.doubts if not ("voc_kg" in given and "部分" in each)]
    read = replace(
        read,
        amounts=read.amounts | given,
        version=stated[0].version,
        is_idle=False,
        cites=tuple(dict.fromkeys(each.source for each in stated)),
        doubts=(*doubts, *_disagreements(read, stated)),
    )
    if read.flaring_nm3 is None:
        read = replace(read, periods=[period for each in stated for period in each.periods])
    if read.heating_value is None:
        read = replace(read, heating_value=stated[0].heating_value)
    # A lab's lumps may overlap a monitor's species, so the two are never mixed.
    has_species = read.fractions.keys() - {TOTAL_SULFUR}
    return read if has_species else replace(read, fractions=stated[0].fractions | read.fractions)


def _disagreements(read: Entry, stated: list[Entry]) -> Iterator[str]:
    if not set(read.flare_ids) <= {pk for each in stated for pk in each.flare_ids}:
        yield "共用流量計的其他燃燒塔的排放量"
    flow_nm3 = total(each.flow_nm3 for each in stated)
    if flow_nm3 is not None and read.flow_nm3 is not None:
        gap = emissions.gap_percent(flow_nm3, read.flow_nm3)
        if gap > emissions.MEASURED_TOLERANCE_PERCENT:
            yield f"報告的流量 {printing.figure(flow_nm3)} 與監測數據不符"
