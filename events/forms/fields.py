"""Form fields that take numbers, dates and times the way people in Taiwan type them."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext_lazy as _

from events.documents.wording import say
from events.rules import parsing, printing
from events.rules.hours import end_minute
from events.rules.messages import BadInput

DATE_HINT = _("Such as 115/3/4 or 2026-03-04.")


class ParsedField(forms.Field):
    """A text box, because type=number and type=time drop full-width digits and 24:00."""

    parse: Callable[[str], Any]
    attrs: dict[str, str] = {}

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", **self.attrs}

    def to_python(self, value: Any) -> Any:
        text = str(value or "").strip()
        try:
            return self.parse(text) if text else None
        except BadInput as error:
            raise forms.ValidationError(say(error)) from error


class NumberField(ParsedField):
    parse = staticmethod(parsing.parse_number)
    attrs = {"inputmode": "decimal"}

    def prepare_value(self, value: Any) -> Any:
        return printing.exact(value) if isinstance(value, Decimal) else value


class DayField(ParsedField):
    parse = staticmethod(parsing.parse_date)

    def prepare_value(self, value: Any) -> Any:
        return printing.form_date(value) if isinstance(value, date) else value


class MinuteField(ParsedField):
    parse = staticmethod(parsing.parse_minute)
    attrs = {"inputmode": "numeric"}

    def prepare_value(self, value: Any) -> Any:
        return printing.clock(value) if isinstance(value, int) else value


class EndMinuteField(MinuteField):
    def to_python(self, value: Any) -> int | None:
        minute = super().to_python(value)
        return minute if minute is None else end_minute(minute)


class MomentField(ParsedField):
    parse = staticmethod(parsing.parse_datetime)


class TextField(forms.CharField):
    def to_python(self, value: Any) -> str | None:
        return super().to_python(parsing.clean_text(value or ""))


def formfield(field: "models.Field[Any, Any]", **kwargs: Any) -> forms.Field | None:
    """A ModelForm's `formfield_callback` that picks the fields above."""
    if isinstance(field, models.DecimalField):
        return NumberField(
            label=field.verbose_name, help_text=field.help_text, required=not field.blank
        )
    if isinstance(field, models.TextField):
        return field.formfield(form_class=TextField, widget=forms.Textarea({"rows": 3}))
    if isinstance(field, models.CharField) and not field.choices:
        return field.formfield(form_class=TextField, **kwargs)
    return field.formfield(**kwargs)
