from datetime import timedelta

from django import template
from django.utils.translation import gettext, ngettext

from events.compliance import next_steps
from events.compliance.duty import Duty
from events.documents.wording import say
from events.models import Version
from plants import clock

register = template.Library()

register.filter("next_step", next_steps.next_step)
register.filter("say", say)


@register.filter
def of(filings: dict[int, Duty], version: Version) -> Duty | None:
    return filings.get(version.pk)


@register.filter
def time_left(duty: Duty) -> str:
    """In minutes or hours on the last day of a duty of hours, and otherwise in calendar days."""
    if duty.is_unrecorded:
        return gettext("Not yet recorded")
    days = abs((duty.due.date() - clock.today()).days)
    if duty.is_late:
        overdue = ngettext("%(n)s day overdue", "%(n)s days overdue", days) % {"n": days}
        return overdue if days else gettext("Overdue")
    if duty.is_pressing:
        minutes = (duty.due - clock.now()) // timedelta(minutes=1)
        if minutes < 120:
            return gettext("%(n)s min left") % {"n": minutes}
        return gettext("%(n)s hours left") % {"n": minutes // 60}
    left = ngettext("%(n)s day left", "%(n)s days left", days) % {"n": days}
    return left if days else gettext("Due today")


@register.filter
def state_label(state: str) -> str:
    return {
        "done": gettext("Done in time"),
        "done-late": gettext("Done late"),
        "missed": gettext("Missed"),
        "open": gettext("To do"),
        "unrecorded": gettext("Not yet recorded"),
        "late": gettext("Overdue"),
        "not-needed": gettext("Not needed"),
    }[state]
