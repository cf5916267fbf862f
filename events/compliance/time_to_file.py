"""When each report must be filed."""

from collections.abc import Iterable

from events.compliance.duty import Duty
from events.compliance.outlook import UNFILED, Outlook
from events.models import DutyKind, Version
from events.rules import deadlines
from plants import clock


def filings(outlook: Outlook, versions: Iterable[Version]) -> dict[int, Duty]:
    """By version. The deadline is for a report's first filing, so a later correction has none."""
    unfiled = [each for each in versions if each.state in UNFILED and not each.voids]
    filed = Version.objects.filter(
        report__in={each.report_id for each in unfiled}, filed_on__isnull=False
    )
    once_filed, found = set(filed.values_list("report", flat=True)), {}
    for version in unfiled:
        report, day = version.report, version.report.day
        if report.pk not in once_filed and report.serial not in outlook.ledgers[day.year].disproved:
            deadline = outlook.filing_deadline(day)
            due = deadlines.due(deadline, clock.moment(day))
            found[version.pk] = Duty(outlook.plant.control_no, DutyKind.FILE, day, deadline, due)
    return found
