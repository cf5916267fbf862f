"""One thing that a plant must do by a given time."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.urls import reverse

from events.models import DutyKind
from events.rules import deadlines, regulation
from events.rules.regulation import Deadline
from plants import clock

RECORDED = (
    DutyKind.NOTIFY,
    DutyKind.SAMPLE,
    DutyKind.HOTLINE,
    DutyKind.PUBLISH,
    DutyKind.PLANNED_HOTLINE,
)
"""The duties that a DutyRecord closes. The others close when their filing is recorded."""
FILINGS = (
    DutyKind.FILE,
    DutyKind.FILE_PLAN,
    DutyKind.FOLD_PLAN,
    DutyKind.QUARTERLY_RETURN,
    DutyKind.BREAKDOWN_REPORT,
)
AT_ONCE = (DutyKind.NOTIFY, DutyKind.HOTLINE, DutyKind.SAMPLE)
OF_A_DAY = (DutyKind.NOTIFY, DutyKind.SAMPLE, DutyKind.HOTLINE, DutyKind.PUBLISH, DutyKind.FILE)
SOON = timedelta(days=3)


@dataclass(frozen=True)
class Duty:
    control_no: str
    kind: DutyKind
    day: date  # The event's, the planned flaring's first, or the improvement plan's trigger
    deadline: Deadline
    due: datetime
    done_at: datetime | None = None
    how: str = ""
    flares: str = ""  # Those that it is still open for, where it is done for others
    path: str = ""  # Its own page, for a duty that is not an event's
    was_missed: bool = False  # Closed, with the reason why it was not done

    @property
    def is_overdue(self) -> bool:
        return not self.done_at and clock.now() > self.due

    @property
    def is_unrecorded(self) -> bool:
        """Past its time, but it may well have been done: nobody has said."""
        return self.is_overdue and self.kind not in FILINGS

    @property
    def is_late(self) -> bool:
        """A filing that is past its time."""
        return self.is_overdue and self.kind in FILINGS

    @property
    def is_pressing(self) -> bool:
        """It is counted in hours, and they are running out now."""
        left = self.due - clock.now()
        return bool(self.deadline.span) and not self.done_at and timedelta() <= left <= timedelta(1)

    @property
    def was_late(self) -> bool:
        return bool(self.done_at and self.done_at > self.due and not self.was_missed)

    @property
    def state(self) -> str:
        if self.done_at:
            return "missed" if self.was_missed else "done-late" if self.was_late else "done"
        return "late" if self.is_late else "unrecorded" if self.is_unrecorded else "open"

    @property
    def is_due_soon(self) -> bool:
        return self.due.date() <= clock.today() + SOON

    @property
    def is_due_on_holiday(self) -> bool:
        return not self.deadline.span and deadlines.is_holiday(self.due.date())

    @property
    def later_day(self) -> date | None:
        """The last day that the law may allow in place of a holiday, while that still matters."""
        if self.done_at or not self.is_due_on_holiday:
            return None
        later = deadlines.next_working_day(self.due.date())
        return later if later >= clock.today() else None

    @property
    def is_shortened(self) -> bool:
        return self.deadline == regulation.FILE_WHILE_PLAN_PENDING

    @property
    def url(self) -> str:
        """The page that shows this duty."""
        if self.path:
            return self.path
        if self.kind in (DutyKind.FILE_PLAN, DutyKind.FOLD_PLAN):
            return reverse("improvement", args=[self.control_no])
        return reverse("day", args=[self.control_no, self.day])

    @property
    def is_recorded(self) -> bool:
        return self.kind in RECORDED

    @property
    def action_url(self) -> str:
        """The page on which it is done, or recorded as done."""
        if self.is_recorded:
            return reverse("duty", args=[self.control_no, self.day, self.kind])
        if self.kind == DutyKind.FILE:
            return reverse("file-day", args=[self.control_no, self.day])
        return self.url
