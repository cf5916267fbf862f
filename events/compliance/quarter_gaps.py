"""What a quarter's return lacks, in the workbook's Chinese."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby

from events.compliance.entries import Entry
from events.compliance.quarters import Quarter
from events.models import ISSUED, Quantity
from events.models.meters import OF_THE_FLARE
from events.rules import printing, regulation
from plants.models import Flare, Plant

WHOLE_PLANT = "全廠"
CHANNELS = {
    Quantity.PILOT_GAS: "母火燃料氣",
    Quantity.PILOT_TEMPERATURE: "母火溫度",
    Quantity.SEAL_PRESSURE: "水封槽壓力",
    Quantity.STEAM: "蒸氣",
    Quantity.SULFUR: "總硫",
}


def of_entry(entry: Entry) -> Iterator[str]:
    if entry.version and entry.version.state not in ISSUED:
        yield "尚未核准"
    yield from entry.doubts
    if entry.is_read and not entry.flow_nm3:
        return
    wanted = {
        "使用時段": entry.periods or entry.is_idle or None,
        **dict(zip(("流量", "SOx", "NOx", "VOCs"), entry.amounts.values(), strict=True)),
        "塔頂面積": entry.is_idle or entry.tip_area_m2,
        "淨熱值": entry.heating_value,
        "組成": entry.fractions or None,
    }
    yield from (name for name, value in wanted.items() if value is None)


def lacking(quarter: Quarter) -> Iterator[tuple[str, str, str]]:
    """Where, what, and on which days."""
    for flare in quarter.year.flares.values():
        yield from ((flare.code, *each) for each in _of_flare(quarter, flare))
    days = defaultdict(list)
    for entry in quarter.counted:
        for what in of_entry(entry):
            days[entry.flares, what].append(entry.day)
    yield from ((*key, _ranges(days[key])) for key in sorted(days))
    for each in quarter.instruments:
        if (channel := each.channel).quantity not in OF_THE_FLARE:
            continue
        name = f"{CHANNELS[Quantity(channel.quantity)]} {channel.sensor}".strip()
        hours = printing.rounded_hours((each.whole - each.read) // 60)
        if each.passes is False:
            limit = regulation.PILOT_VALID_PERCENT
            yield str(channel.meter), f"{name}：有效監測時數未大於 {limit}%", ""
        elif each.passes is None and hours:
            yield str(channel.meter), f"{name}：{printing.exact(hours)} 小時沒有可用的讀值", ""
    yield from ((WHOLE_PLANT, *each) for each in _of_plant(quarter))


def _of_flare(quarter: Quarter, flare: Flare) -> Iterator[tuple[str, str]]:
    own = [each for each in quarter.counted if flare.pk in each.flare_ids]
    bound = [day for day in quarter.days if not flare.settings_on(day).is_exempt]
    if not bound or (flare.retired and not own):
        return
    if not flare.retired and (unseen := set(bound) - {each.day for each in own}):
        yield "沒有監測數據，也沒有報告書", _ranges(unseen)
    needless = {
        Quantity.STEAM: all(flare.settings_on(day).assist != "steam" for day in bound),
        Quantity.SULFUR: quarter.year.plant.kind != Plant.Kind.REFINERY,
    }
    has = {each.channel.quantity for each in quarter.instruments if flare in each.flares}
    if absent := [name for q, name in CHANNELS.items() if q not in has and not needless.get(q)]:
        yield f"沒有這些監測項目：{'、'.join(absent)}", ""


def _of_plant(quarter: Quarter) -> Iterator[tuple[str, str]]:
    year = quarter.year
    if days := [each.day for each in year.unreported if quarter.first <= each.day <= quarter.last]:
        yield "超過門檻，但沒有報告書", _ranges(days)
    if days := quarter.days_with_more_flow:
        yield "全廠日流量大於各燃燒塔的合計，差額未計入", _ranges(days)
    if year.plant.kind == Plant.Kind.REFINERY and (
        months := [str(each.month.month) for each in quarter.months if each.crude_barrels is None]
    ):
        yield "原油煉製量", f"{'、'.join(months)} 月"


def _ranges(days: Iterable[date]) -> str:
    """
    >>> _ranges([date(2026, 1, 31), date(2026, 2, 1), date(2026, 2, 3)])
    '1/31–2/1、2/3 (共 3 日)'
    """
    ordered, spans = sorted(set(days)), []
    for _, group in groupby(enumerate(ordered), lambda pair: pair[1].toordinal() - pair[0]):
        first, *rest = (f"{day.month}/{day.day}" for _, day in group)
        spans.append("–".join([first, *rest[-1:]]))
    return f"{'、'.join(spans)} (共 {len(ordered)} 日)"
