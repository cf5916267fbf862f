"""The report form: the paper form's inputs, and nothing that is derived from them."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.documents.snapshot import Finding
from events.drafts.drafting import phone_of
from events.figures.workings import Workings
from events.forms import followed
from events.forms.fields import DATE_HINT, DayField, MinuteField, formfield
from events.forms.rows import PeriodFormSet, as_cells, component_rows
from events.models import Inputs, Version, catalogue
from events.models.meters import shown_name
from events.monitoring.stacks import stacks
from plants.forms.kept import KeepsTyping
from plants.models import Use, User

INPUTS = {field.name: field for field in Inputs._meta.fields}
# Marked as required. The last two are on show only when submission needs them.
NEEDED = (
    *("filler_name", "filler_phone", "sampled_minute", "source_name", "source_location"),
    *("usage_items", "cause", "flow_reading", "follows_measures", "prevention"),
    *("meter_molar_mass", "routine_source"),
)


class Note(NamedTuple):
    """An error or warning as a page lists it: where to jump to, the field's name, the text."""

    anchor: str
    label: str
    text: str


def input_label(name: str) -> str:
    others = {"day": _("8. Date"), "stack": _("7. Flare"), "evidence": _("Evidence")}
    return str(INPUTS[name].verbose_name if name in INPUTS else others.get(name, ""))


def note(finding: Finding) -> Note:
    anchor = f"id_{finding.input}" if finding.input else ""
    return Note(anchor, input_label(finding.input), str(finding.text))


class ItemsField(forms.MultipleChoiceField):
    """Item numbers. Whether the day's plan has them is for the checks to say, not the form."""

    widget = forms.CheckboxSelectMultiple

    def valid_value(self, value: str) -> bool:
        return len(value) <= 10 and value.isprintable()


class ReportForm(KeepsTyping, forms.ModelForm):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    followed = forms.CharField(widget=forms.HiddenInput, required=False)
    stack = forms.ChoiceField(label=_("7. Flare"))
    day = DayField(label=_("8. Date"), help_text=DATE_HINT)
    sampled_minute = MinuteField(label=_("11. Sampling time"), required=False)
    sampled_day = DayField(
        label=_("11. Sampling date"),
        required=False,
        help_text=_("Only if it is not the report's day."),
    )
    usage_items = ItemsField(label=INPUTS["usage_items"].verbose_name, required=False)
    reduction_items = ItemsField(label=INPUTS["reduction_items"].verbose_name, required=False)
    follows_measures = forms.NullBooleanField(
        label=INPUTS["follows_measures"].verbose_name,
        widget=forms.RadioSelect(choices=[(True, _("Yes")), (False, _("No"))]),
    )

    class Meta:
        model = Version
        fields = [name for name in INPUTS if name not in ("periods", "composition")]
        formfield_callback = formfield

    def __init__(
        self, version: Version, data: QueryDict | None = None, *, filler: User | None = None
    ) -> None:
        """`filler` is offered for fields 5 and 6 of a draft that the control room opened."""
        if filler and data is None and not (version.filler_name or version.filler_phone):
            version = copy(version)
            version.filler_name, version.filler_phone = filler.name, phone_of(filler)
        self.stored = stored = Workings(version)
        initial = {"revision": version.revision, "stack": stored.stack.key, "day": stored.day}
        initial["followed"] = followed.fingerprint(version)
        # So that the occasion follows if another item is ticked. A routine one has more to ask.
        if data is None and {i.use for i in stored.usage_items} == {version.use} - {Use.ROUTINE}:
            initial["use"] = ""
        super().__init__(
            data, instance=copy(version), initial=initial, use_required_attribute=False
        )

        self.stacks = {stack.key: stack for stack in [*stacks(stored.plant), stored.stack]}
        self._offer("stack", [(key, str(stack)) for key, stack in self.stacks.items()])
        self._offer("use", [("", _("As the item chosen in 17")), *INPUTS["use"].flatchoices])
        self.fields["stack"].disabled = self.fields["day"].disabled = version.number > 1

        self.catalogue = catalogue(stored.plant)
        periods = [{"start": start, "end": end} for start, end in version.periods]
        self.periods = PeriodFormSet(data, prefix="periods", initial=periods or [{}])
        rows = as_cells(self.catalogue, stored.components)
        self.components = component_rows(self.catalogue, rows, data)
        self._require(True)

    def _require(self, is_required: bool) -> None:
        for name in NEEDED:
            self.fields[name].required = is_required

    def full_clean(self) -> None:
        """What submission needs is marked, but a draft is saved without it."""
        self._require(False)
        super().full_clean()
        self._require(True)

    @property
    def species_names(self) -> list[str]:
        return [shown_name(self.catalogue, species) for species in self.catalogue]

    def _offer(self, name: str, choices: list[tuple[Any, Any]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def is_valid(self) -> bool:
        return super().is_valid() and not any(self.input_errors())

    @cached_property
    def work(self) -> Workings:
        """The workings of what is in the form. A field with an error counts as blank."""
        work = self._typed_workings() if self.is_bound else self.stored
        for name, items in (
            ("usage_items", work.plan_usage),
            ("reduction_items", work.plan_reductions),
        ):
            choices = {item.number: str(item) for item in items}
            for number in getattr(work.version, name):
                choices.setdefault(
                    number, gettext("%(n)s (not in this day's plan)") % {"n": number}
                )
            self._offer(name, list(choices.items()))
        return work

    def _typed_workings(self) -> Workings:
        self.errors  # noqa: B018  # Cleans the form.
        data, version = self.cleaned_data, self.instance
        for name in self.Meta.fields:
            setattr(version, name, data[name] if name in data else INPUTS[name].get_default())
        if version.reduction_items and version.follows_measures is None:
            version.follows_measures = True
        version.periods = self.periods.values()
        version.composition = self.components.values()
        if self.stored.version.follows_readings:
            followed.catch_up(version, self.stored.version, data.get("followed", ""))
        work = Workings(version, day=data.get("day"), stack=self.stacks.get(data.get("stack", "")))
        uses = {item.use for item in work.usage_items}
        if not version.use and len(uses) == 1:
            version.use = uses.pop()
        return work

    def input_errors(self) -> Iterator[Note]:
        """What could not be read, in the form and in its two tables."""
        if not self.is_bound:
            return
        for name, errors in self.errors.items():
            yield from (Note(f"id_{name}", input_label(name), str(text)) for text in errors)
        for name, rows in (("periods", self.periods), ("composition", self.components)):
            for text in rows.non_form_errors():
                yield Note(f"id_{name}", input_label(name), text)
            for row in rows.kept:
                for field in row:
                    yield from (Note(field.auto_id, input_label(name), t) for t in field.errors)

    def error_notes(self, findings: list[Finding]) -> list[Note]:
        """Unreadable input first, then the checks' errors about everything else."""
        unreadable = list(self.input_errors())
        labels = {each.label for each in unreadable}
        return [*unreadable, *(each for each in map(note, findings) if each.label not in labels)]
