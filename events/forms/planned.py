"""Flaring to come."""

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.fields import DATE_HINT, DayField, MinuteField, TextField
from events.forms.moments import day_and_minute
from events.models import PlannedFlaring
from events.rules.deadlines import add_months
from events.rules.printing import form_date
from plants import clock
from plants.forms.stale import StaleCheck

MONTHS_AHEAD = 24  # Further off, it is a slip that would excuse years of calls to the hotline.


class PlannedForm(StaleCheck, forms.Form):
    day = DayField(label=_("First day"), help_text=DATE_HINT)
    minute = MinuteField(label=_("Time it starts"))
    last_day = DayField(label=_("Last day"), required=False, help_text=_("Blank for one day."))
    purpose = TextField(label=_("Purpose"), max_length=200)

    def __init__(self, data: QueryDict | None, planned: PlannedFlaring) -> None:
        super().__init__(data)
        self.planned = planned
        if planned.pk:
            self.initial = day_and_minute(planned.start)
            self.initial.update(last_day=planned.last_day, purpose=planned.purpose)

    def clean(self) -> None:
        if self.errors:
            return
        data, planned = self.cleaned_data, self.planned
        planned.start, planned.purpose = clock.moment(data["day"], data["minute"]), data["purpose"]
        first = planned.start.date()
        planned.last_day = data["last_day"] or first
        if max(first, planned.last_day) > (furthest := add_months(clock.today(), MONTHS_AHEAD)):
            message = gettext("It cannot be after %(day)s. Check the year.")
            name = "day" if first > furthest else "last_day"
            self.add_error(name, message % {"day": form_date(furthest)})
        elif planned.last_day < first:
            message = gettext("It cannot be before %(day)s.") % {"day": form_date(first)}
            self.add_error("last_day", message)
        elif planned.plant.planned_flaring.filter(start__date=first).exclude(pk=planned.pk):
            self.add_error(
                "day", gettext("Planned flaring already starts that day. Change that entry.")
            )
