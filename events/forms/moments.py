"""Asking when something happened."""

from datetime import date, datetime
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.fields import DayField, MinuteField
from events.rules.printing import form_date
from plants import clock


def day_and_minute(at: datetime) -> dict[str, Any]:
    at = timezone.localtime(at)
    return {"day": at.date(), "minute": at.hour * 60 + at.minute}


class MomentForm(forms.Form):
    """A moment that has come, by default this one, and not before the day `earliest`."""

    day = DayField(label=_("Date"))
    minute = MinuteField(label=_("Time"))

    def __init__(self, data: QueryDict | None, earliest: date) -> None:
        super().__init__(data, initial=day_and_minute(clock.now()))
        self.earliest = earliest

    @property
    def at(self) -> datetime:
        return clock.moment(self.cleaned_data["day"], self.cleaned_data["minute"])

    def clean(self) -> None:
        if self.has_error("day") or self.has_error("minute"):
            return
        if self.at > clock.now():
            name = "day" if self.cleaned_data["day"] > clock.today() else "minute"
            self.add_error(name, gettext("That time has not come yet."))
        elif self.at.date() < self.earliest:
            message = gettext("It cannot be before %(day)s.") % {"day": form_date(self.earliest)}
            self.add_error("day", message)
