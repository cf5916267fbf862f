"""All that is open at a plant, as one list."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from functools import cached_property

from events.compliance import duties
from events.compliance.day_duties import DayDuties
from events.compliance.event_days import REACH, Event, events_on, unsettled_days
from events.compliance.event_rows import Row, overdue, ranked
from events.compliance.holdups import Hold, Staff, holds
from events.compliance.kept import Kept
from events.compliance.outlook import Outlook
from events.models import Version
from plants import clock


class Agenda:
    def __init__(self, outlook: Outlook) -> None:
        self.outlook, self.staff = outlook, Staff(outlook.plant)

    @cached_property
    def holds(self) -> list[Hold]:
        return holds(self.outlook, self.staff, self.outlook.in_hand)

    @cached_property
    def unranked(self) -> list[Row]:
        """Each open event, and each duty that belongs to none. These hold all day."""
        in_hand_on = {hold.version.report.day for hold in self.holds}
        events = events_on(self.outlook, unsettled_days(self.outlook))
        of_days = DayDuties(self.outlook, events)
        owed = duties.outstanding(self.outlook, of_days)
        days = in_hand_on | {duty.day for duty in owed}
        rows = self._rows([event for event in events if event.day in days], of_days, self.holds)
        of_events = {duty for row in rows for duty in row.owed}
        rows += [Row(self.staff, duty.day, [duty]) for duty in owed if duty not in of_events]
        return [row for row in rows if row.is_open]

    @property
    def rows(self) -> list[Row]:
        return ranked(self.unranked)

    @property
    def overdue(self) -> int:
        return overdue(self.unranked)

    def row_on(self, day: date) -> Row:
        """Whether it is open or not, and even if it is no event."""
        events = events_on(self.outlook, [day])
        versions = [each for each in self.outlook.in_hand if each.report.day == day]
        held = holds(self.outlook, self.staff, versions)
        return self._rows(events, DayDuties(self.outlook, events), held)[0]

    def _rows(self, events: list[Event], of_days: DayDuties, held: list[Hold]) -> list[Row]:
        by_day = defaultdict(list)
        for hold in held:
            by_day[hold.version.report.day].append(hold)
        logs = [hold.version for hold in held if _is_burning(hold)]
        return [
            Row(
                self.staff,
                event.day,
                list(of_days.of(event)) if event.is_event else [],
                event,
                self._flares(event, by_day[event.day]),
                by_day[event.day],
                _log_of(event, logs),
            )
            for event in events
        ]

    def _flares(self, event: Event, held: Collection[Hold]) -> str:
        codes = {flare.code for hold in held for flare in hold.version.report.flares.all()}
        return ", ".join(sorted(codes | {self.outlook.flares[pk].code for pk in event.flare_ids}))


# With a year of readings for 13 flares, one takes several megabytes.
kept_agenda = Kept(lambda plant: Agenda(Outlook(plant)), most=10)


def _is_burning(hold: Hold) -> bool:
    is_recent = hold.version.report.day >= clock.today() - REACH
    has_no_end = any(end is None for _, end in hold.version.periods)
    return hold.move == "submit" and is_recent and has_no_end


def _log_of(event: Event, logs: list[Version]) -> Version | None:
    for log in logs:
        is_own = log.report.day == event.day and log.report.serial not in event.disproved
        if is_own or (event.is_carried_over and log.report.day < event.day):
            return log
    return None
