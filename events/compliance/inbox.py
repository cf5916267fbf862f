"""What is waiting for one person at one plant."""

from dataclasses import replace
from functools import cached_property

from events.compliance.agenda import Agenda
from events.compliance.duty import Duty
from events.compliance.event_rows import Row
from events.compliance.next_steps import to_sign
from events.compliance.outlook import Outlook
from events.compliance.triggers import Trigger
from events.models import Alarm, DutyKind, Replacement, Version
from events.monitoring.changes import built_on_old_readings
from events.monitoring.totals import DayTotal
from plants import clock
from plants.access import Standing
from plants.models import Role


class Inbox:
    def __init__(self, standing: Standing, agenda: Agenda) -> None:
        self.standing, self.plant = standing, standing.plant
        self.agenda, self.outlook = agenda, agenda.outlook

    def __bool__(self) -> bool:
        is_at_a_limit = any(limit.reached_on for limit in self.limits)
        changes = self.changed_totals or self.changed_readings or self.has_waiting_data
        return bool(self.signing or self.rows or changes or is_at_a_limit or self.alarms)

    @cached_property
    def alarms(self) -> list[Alarm]:
        return alarms_for(self.standing)

    @cached_property
    def signing(self) -> list[Row]:
        """The events that wait for this person's signature."""
        if not self.standing.approves:
            return []
        return [row for row in self.agenda.rows if to_sign(row, self.standing)]

    @cached_property
    def rows(self) -> list[Row]:
        """The rest of what is theirs to do or to know.

        A preparer has everything, the control room the duties of hours, and an approver what is
        late and any improvement plan.
        """
        standing = self.standing
        if not (standing.responds or standing.approves):
            return []
        rows = [row for row in self.agenda.rows if not to_sign(row, standing)]
        if standing.prepares:
            return rows
        found = []
        for row in rows:
            has_plan = any(duty.kind == DutyKind.FILE_PLAN for duty in row.owed)
            if standing.approves and (row.late or has_plan):
                found.append(row)
            elif standing.responds and (row.burning or any(d.deadline.span for d in row.owed)):
                found.append(replace(row, hours_only=True))
        return sorted(found, key=lambda row: row.urgency)

    @property
    def duties(self) -> list[Duty]:
        return [duty for row in (*self.signing, *self.rows) for duty in row.owed]

    @property
    def late(self) -> list[Duty]:
        return [duty for duty in self.duties if duty.is_late]

    @cached_property
    def limits(self) -> list[Trigger]:
        """For those who answer for the plant."""
        if self.standing.lines.isdisjoint([Role.MANAGER, Role.EXECUTIVE]):
            return []
        return self.outlook.triggers(clock.today().year)

    @property
    def to_sign(self) -> list[Version]:
        return self._named_for("sign")

    @property
    def to_resubmit(self) -> list[Version]:
        return self._named_for("resubmit")

    @property
    def to_finish(self) -> list[Version]:
        return self._any_preparers("submit")

    @property
    def to_file(self) -> list[Version]:
        return self._any_preparers("file")

    def _named_for(self, move: str) -> list[Version]:
        if not (self.standing.prepares or self.standing.approves):
            return []
        user, holds = self.standing.user, self.agenda.holds
        return [each.version for each in holds if each.move == move and user in each.holder.people]

    def _any_preparers(self, move: str) -> list[Version]:
        holds = self.agenda.holds if self.standing.prepares else []
        return [hold.version for hold in holds if hold.move == move]

    @cached_property
    def unreported(self) -> list[DayTotal]:
        years = self.outlook.watched if self.standing.prepares else ()
        return [total for year in years for total in self.outlook.year(year).unreported]

    @cached_property
    def changed_totals(self) -> int:
        changed = self.outlook.changed_totals if self.standing.prepares else []
        return sum(not each.is_being_corrected for each in changed)

    @cached_property
    def has_waiting_data(self) -> bool:
        if not self.standing.prepares:
            return False
        held = self.plant.replacements.filter(state=Replacement.State.WAITING).values("pk")
        return held.union(self.plant.watched_files.waiting().values("pk"), all=True).exists()

    @property
    def imports_readings(self) -> bool:
        return self.standing.prepares and self.plant.meters.exists()

    @cached_property
    def changed_readings(self) -> int:
        return built_on_old_readings(self.plant).count() if self.standing.prepares else 0


def alarms_for(standing: Standing) -> list[Alarm]:
    return list(standing.plant.alarms.standing()) if standing.responds else []


def inbox(standing: Standing) -> Inbox:
    return Inbox(standing, Agenda(Outlook(standing.plant)))
