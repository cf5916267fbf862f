"""Changing a saved source: its name, what its tags stand for, and which answers it keeps."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.imports.mapping import LEAVE_OUT
from events.imports.readings.showing import ROLES
from events.imports.readings.units import fits
from events.models import Quantity, Source, Tag, catalogue
from events.models.sources import AMOUNTS, COUNTER, quantity_choices
from plants.forms.kept import KeepsTyping
from plants.forms.stale import StaleCheck
from plants.models import Plant

QUESTIONS = {
    "stamp": _("What does a reading's time mark?"),
    "unit": _("Unit"),
    "interval": _("Minutes that each reading covers"),
    "uneven": _("Each reading holds until the next, for at most 60 minutes"),
    "zone": _("Time zone, such as UTC or +08"),
    "merged": _("A reading merged over several rows"),
    "date_order": _("Order of the dates"),
    "clock": _("Times after midnight"),
    "molar_mass": _("Molar mass of the gas (kg/kmol)"),
    "reference_temperature": _("Reference temperature (°C, or such as 60F)"),
    "reference_pressure": _("Reference pressure (kPa absolute, or 1 atm)"),
    "item": _("Which item is the flow?"),
    "valid": _("Valid statuses"),
    "invalid": _("Invalid statuses"),
    "locations": _("Locations"),
    "header": _("Row with the headings"),
    "column": _("Column"),
}
WORDS: dict[str, dict[Any, Any]] = {
    "stamp": dict(Plant.Stamp.choices),
    "uneven": {"on": _("Yes"), "True": _("Yes")},
    "clock": {"next-day": _("They are on the next day"), "as-written": _("As written")},
    "column": {**ROLES, LEAVE_OUT: _("Leave it out")},
}
PARTS = ("flare", "quantity", "unit", "forget")


class SourceForm(KeepsTyping, StaleCheck, forms.Form):
    name = forms.CharField(label=_("Name of the source"), max_length=Source.LONGEST_NAME)
    forget = forms.MultipleChoiceField(
        label=_("Answers"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick an answer to forget it. The next import asks again."),
    )

    def __init__(self, source: Source, data: QueryDict | None) -> None:
        super().__init__(data, initial={"name": source.name})
        self.source, self.tags = source, list(source.tags.all())
        forget: Any = self.fields["forget"]
        forget.choices = [(name, _shown(name, each)) for name, each in source.answers.items()]
        flares = [("", gettext("As in each row")), *source.plant.flares.values_list("pk", "code")]
        quantities = [(LEAVE_OUT, gettext("Leave it out"))]
        quantities += quantity_choices(catalogue(source.plant))
        for tag in self.tags:
            fields = (
                forms.TypedChoiceField(
                    label=_("Flare"),
                    choices=flares,
                    coerce=int,
                    empty_value=None,
                    required=False,
                    initial=tag.flare_id,
                ),
                forms.ChoiceField(
                    label=_("What it measures"),
                    choices=quantities,
                    initial=tag.quantity or LEAVE_OUT,
                ),
                forms.CharField(label=_("Unit"), max_length=30, required=False, initial=tag.unit),
                forms.BooleanField(label=_("Forget it"), required=False),
            )
            self.fields.update(zip(_names(tag), fields, strict=True))

    @property
    def rows(self) -> list[tuple[Tag, list[forms.BoundField]]]:
        return [(tag, [self[name] for name in _names(tag)]) for tag in self.tags]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.source.plant.sources.filter(name=name).exclude(pk=self.source.pk).exists():
            message = gettext("Another source is already named “%(name)s”.")
            raise forms.ValidationError(message % {"name": name})
        return name

    def clean(self) -> None:
        seen = set()
        for tag in self.tags:
            flare, quantity, unit, forget = map(self.cleaned_data.get, _names(tag))
            if forget or not quantity:
                continue
            if (tag.text, flare) in seen:
                self.add_error(f"flare-{tag.pk}", gettext("The tag already has a row for this."))
            seen.add((tag.text, flare))
            measured = Quantity.FLOW if quantity in (COUNTER, AMOUNTS) else quantity
            if unit and quantity != LEAVE_OUT and not fits(unit, measured):
                message = gettext("“%(tag)s” can't be taken in “%(unit)s”.")
                self.add_error(f"unit-{tag.pk}", message % {"tag": tag.text, "unit": unit})

    def save(self) -> None:
        """Hold the plant's lock."""
        source, forgotten = self.source, self.cleaned_data["forget"]
        source.name = self.cleaned_data["name"]
        source.answers = {k: v for k, v in source.answers.items() if k not in forgotten}
        source.save()
        # Two rows may swap flares, so every old one goes before a new one comes.
        changed = [
            (tag, [self.cleaned_data[name] for name in _names(tag)])
            for tag in self.tags
            if not set(_names(tag)).isdisjoint(self.changed_data)
        ]
        for tag, _values in changed:
            tag.delete()
        for tag, (flare, quantity, unit, forget) in changed:
            if not forget:
                quantity = "" if quantity == LEAVE_OUT else quantity
                source.tags.create(text=tag.text, flare_id=flare, quantity=quantity, unit=unit)


def _names(tag: Tag) -> list[str]:
    return [f"{part}-{tag.pk}" for part in PARTS]


def _shown(name: str, answer: object) -> str:
    question, _dash, subject = name.partition("-")
    if isinstance(answer, list):
        answer = ", ".join(map(str, answer[1:] if question == "header" else answer))
    text = WORDS.get(question, {}).get(str(answer), answer)
    return f"{QUESTIONS.get(question, question)} {subject} → {text or '—'}"
