"""The one thing that a person should do next about a row."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from events.compliance.duty import AT_ONCE, Duty
from events.compliance.event_rows import Row
from events.models import DutyKind, State, Version
from plants.access import Standing


class Step(NamedTuple):
    label: str
    url: str
    posted_day: date | None = None  # The step is a POST of this day.


def next_step(row: Row, standing: Standing) -> Step | None:
    return next(_steps(row, standing), None)


def to_sign(row: Row, standing: Standing) -> list[Version]:
    return _theirs(row, standing, "sign")


def _theirs(row: Row, standing: Standing, move: str) -> list[Version]:
    return [h.version for h in row.holds if h.move == move and standing.user in h.holder.people]


def _steps(row: Row, standing: Standing) -> Iterator[Step]:
    if standing.responds:
        for duty in row.pressing:
            # The event's page has the countdowns and the numbers to ring.
            yield (
                Step(_("Call and sample now"), row.url) if duty.kind in AT_ONCE else _of_duty(duty)
            )
    if versions := to_sign(row, standing):
        yield Step(_("Read and sign"), versions[0].get_absolute_url())
    if standing.responds and row.burning:
        yield Step(_("Log the stop"), _url(row, "flaring-stopped", row.burning.report.serial))
    reporting = list(_of_reports(row, standing)) if standing.prepares else []
    if row.filing in row.late:
        yield from reporting
    if standing.responds and any(duty.kind in AT_ONCE for duty in row.unrecorded):
        yield Step(_("Record calls and sample"), _url(row, "afterwards", row.day))
    # The public notice is drafted from the reports' causes.
    if not _knows_the_cause(row):
        yield from reporting
    for duty in row.owed:
        is_theirs = standing.prepares or (standing.responds and duty.deadline.span)
        if is_theirs and duty.kind != DutyKind.FILE:
            yield _of_duty(duty)
    yield from reporting


def _knows_the_cause(row: Row) -> bool:
    lacks_a_report = row.event and row.event.lacks_a_report
    return not lacks_a_report and all(draft.cause for draft in row.waiting_to("submit"))


def _of_duty(duty: Duty) -> Step:
    if duty.kind == DutyKind.PUBLISH:
        return Step(_("Publish the notice"), duty.action_url)
    return Step(_("Record it") if duty.is_recorded else _("See to it"), duty.action_url)


def _of_reports(row: Row, standing: Standing) -> Iterator[Step]:
    if not (event := row.event):
        return
    if event.lacks_a_report:
        if event.is_over_with_reports and event.metered and event.metered.burning:
            yield Step(_("Draft the reports"), _url(row, "draft-days"), row.day)
        else:
            yield Step(_("New report"), f"{_url(row, 'start')}?day={row.day}")
    if _theirs(row, standing, "resubmit"):
        yield Step(_("Resubmit"), _url(row, "resubmit-many"))
    for draft in row.waiting_to("submit"):
        # A request to void has nothing to edit, and a returned report is read before it is mended.
        is_read_first = draft.voids or draft.state == State.RETURNED
        url = draft.get_absolute_url() if is_read_first else draft.url("edit")
        yield Step(_("Finish and submit"), url)
    if row.waiting_to("file"):
        days = urlencode({"since": str(row.day), "until": str(row.day)})
        yield Step(_("Download and file"), f"{_url(row, 'filing')}?{days}")
    for log in row.disproved:
        url = log.url("cancel") if event.is_event else _url(row, "non-event", row.day)
        yield Step(_("Close the log"), url)


def _url(row: Row, name: str, *args: object) -> str:
    return reverse(name, args=[row.staff.plant.control_no, *args])
