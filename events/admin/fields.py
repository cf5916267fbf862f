from datetime import date
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from events.forms.fields import DayField
from events.rules.printing import ROC_EPOCH


class RocDayField(DayField):
    """For dates that are copied from official letters, which count in 民國 years."""

    def __init__(self, **kwargs: Any) -> None:
        # In place of the admin site's calendar, which knows only Western years.
        kwargs["widget"] = forms.TextInput({"class": "day", "placeholder": _("Such as 115/3/4")})
        super().__init__(**kwargs)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, date) and get_language() != "en":
            return f"民國 {value.year - ROC_EPOCH}/{value.month}/{value.day}"
        return super().prepare_value(value)
