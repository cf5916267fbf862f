"""Art. 5 for each quarter hour above the idle level, and the time spent outside each limit."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from events.documents.extract import QUARTER, Quarter
from events.figures.workings import Workings
from events.models import MeterKind, Quantity
from events.rules import combustion, printing
from events.rules.hours import Period, merged
from events.rules.messages import Message

MOST_NAMED = 6  # Stretches outside a limit. The workbook has every quarter hour.


@dataclass(frozen=True)
class Tally:
    """Minutes of flaring: in all, outside the limit, and with nothing to check."""

    flaring: int
    outside: int
    unchecked: int
    stretches: list[Period]  # The quarter hours that were outside

    @property
    def met(self) -> bool | None:
        return False if self.outside else None if self.unchecked else True

    @property
    def detail(self) -> Message:
        hours = printing.hours(self.flaring - self.unchecked)
        detail = Message(
            "By the quarter hour, it was met in all %(hours)s hours checked.", hours=hours
        )
        if self.outside:
            more = ", …" if self.stretches[MOST_NAMED:] else ""
            detail = Message(
                "By the quarter hour, it was outside the limit for %(outside)s of %(hours)s hours "
                "checked: %(when)s.",
                outside=printing.hours(self.outside),
                hours=hours,
                when=printing.periods(self.stretches[:MOST_NAMED]) + more,
            )
        if not self.unchecked:
            return detail
        gaps = Message(
            "%(hours)s hours had no data to check.", hours=printing.hours(self.unchecked)
        )
        return Message("%(first)s %(second)s", first=detail, second=gaps)


class QuarterHours:
    """Each method gives None where the readings can tell no more than the day's figures do."""

    def __init__(self, work: Workings, assist: str) -> None:
        self.work, self.assist = work, assist
        self.quarters = work.extract.quarters if work.extract else []
        # A preparer who put a lab sample in the monitor's place does not trust the monitor.
        self.has_heat = work.is_monitor_used or Quantity.HEATING_VALUE in work.monitored
        self.has_mass = work.is_monitor_used or Quantity.MOLAR_MASS in work.monitored

    def heat(self) -> Tally | None:
        return self._tally(self._is_rich_enough) if self.has_heat else None

    def velocity(self) -> Tally | None:
        return self._tally(self._is_slow_enough)

    def steam(self) -> Tally | None:
        return self._tally(self._has_right_steam)

    def _tally(self, passes: Callable[[Quarter], bool | None]) -> Tally | None:
        verdicts = [
            (index * QUARTER, each.flaring_minutes, passes(each))
            for index, each in enumerate(self.quarters)
            if each.flaring_minutes
        ]
        if all(verdict is None for _, _, verdict in verdicts):
            return None
        return Tally(
            flaring=sum(minutes for _, minutes, _ in verdicts),
            outside=sum(minutes for _, minutes, verdict in verdicts if verdict is False),
            unchecked=sum(minutes for _, minutes, verdict in verdicts if verdict is None),
            stretches=merged((at, at + QUARTER) for at, _, verdict in verdicts if verdict is False),
        )

    def _is_rich_enough(self, quarter: Quarter) -> bool | None:
        heat = quarter.heating_value
        return None if heat is None else combustion.is_rich_enough(self.assist, heat)

    def _is_slow_enough(self, quarter: Quarter) -> bool | None:
        """With no analysis of its own, a quarter hour has the limit of the day's heating value."""
        heat = quarter.heating_value if self.has_heat else None
        heat = self.work.net_heating_value if heat is None else heat
        if heat is None or not (area := self.work.tip_area_m2):
            return None
        velocity = combustion.velocity_m_s(self._volume(quarter), quarter.flaring_minutes, area)
        return combustion.is_slow_enough(self.assist, heat, velocity)

    def _has_right_steam(self, quarter: Quarter) -> bool | None:
        mass = (quarter.molar_mass if self.has_mass else None) or self.work.molar_mass
        if quarter.steam_kg is None or not (mass and (volume := self._volume(quarter))):
            return None
        least, most = self.work.steam_percent_range
        return least <= combustion.steam_percent(quarter.steam_kg, volume, mass) <= most

    def _volume(self, quarter: Quarter) -> Decimal:
        """Kilograms became volumes by a rough molar mass, which the report's own now replaces."""
        work = self.work
        if work.is_flow_metered and work.version.meter == MeterKind.MASS and work.flow_nm3:
            whole = sum(each.flow_nm3 or 0 for each in self.quarters)
            return quarter.flaring_nm3 * work.flow_nm3 / whole
        return quarter.flaring_nm3
