"""The report form's two tables: periods of flaring, and the gas analysis."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.documents.wording import say
from events.forms.fields import EndMinuteField, MinuteField, TextField
from events.models.meters import shown_name
from events.rules.composition import PARTS, Component
from events.rules.messages import BadInput
from events.rules.parsing import parse_concentration
from events.rules.species import Catalogue, Species

MOST_ROWS = 100
# A row of the analysis as the page shows it: its species, unit and text.
Cells = dict[str, str]


class RowForm(forms.Form):
    """A row has no visible labels, and an empty one is left out."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.empty_permitted = False
        for field in self.fields.values():
            field.required = False
            css = "form-select" if isinstance(field, forms.ChoiceField) else "form-control"
            field.widget.attrs |= {"aria-label": field.label, "class": css}


class Rows(forms.BaseFormSet):
    deletion_widget = forms.HiddenInput

    @property
    def kept(self) -> list[RowForm]:
        self.is_valid()
        return [row for row in self if not (self.is_bound and row.cleaned_data.get("DELETE"))]


class PeriodForm(RowForm):
    start = MinuteField(label=_("9. Start"))
    end = EndMinuteField(label=_("10. End"))

    def clean(self) -> None:
        if self.errors:
            return
        start, end = self.cleaned_data["start"], self.cleaned_data["end"]
        if start is None and end is not None:
            self.add_error("start", gettext("Give the start of this period."))
        elif end is not None and end <= start:
            self.add_error(
                "end",
                gettext(
                    "The end must come after the start. Flaring past midnight ends at 24:00 "
                    "here and goes on in the next day's report."
                ),
            )


class PeriodRows(Rows):
    def values(self) -> list[list[int | None]]:
        rows = [row.cleaned_data for row in self.kept if not row.errors]
        periods = [[row["start"], row["end"]] for row in rows if row["start"] is not None]
        return sorted(periods, key=lambda period: period[0])


class ComponentForm(RowForm):
    species = TextField(
        label=_("Species"), widget=forms.TextInput({"list": "species", "autocomplete": "off"})
    )
    unit = forms.ChoiceField(label=_("Unit"), choices=[(unit, unit) for unit in PARTS])
    text = TextField(
        label=_("Concentration"), max_length=20, widget=forms.TextInput({"autocomplete": "off"})
    )

    def __init__(self, *, catalogue: Catalogue, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.catalogue = catalogue
        if label := self.initial.get("species"):
            self.fields["text"].widget.attrs["aria-label"] = f"{label} {gettext('Concentration')}"

    def clean_species(self) -> Species | None:
        name = self.cleaned_data["species"]
        species = self.catalogue.find(name) if name else None
        if name and not species:
            raise forms.ValidationError(
                gettext(
                    "“%(name)s” is not a known species. Choose one from the list, or remove the "
                    "row. To add a species, paste its name together with its value."
                )
                % {"name": name}
            )
        return species

    def clean_text(self) -> str:
        text: str = self.cleaned_data["text"]
        try:
            if text:
                parse_concentration(text)
        except BadInput as error:
            raise forms.ValidationError(say(error)) from error
        return text

    def clean(self) -> None:
        row = self.cleaned_data
        if not self.errors and row["text"] and not row["species"]:
            self.add_error("species", gettext("Name the species of this concentration."))
        elif row.get("species") and row.get("unit") == "":
            self.add_error("unit", gettext("Choose the unit."))


class ComponentRows(Rows):
    def clean(self) -> None:
        seen = set()
        for row in self.forms:
            if (species := row.cleaned_data.get("species")) and not row.cleaned_data.get("DELETE"):
                if species.key in seen:
                    name = shown_name(self.form_kwargs["catalogue"], species)
                    row.add_error("species", gettext("%(name)s is listed twice.") % {"name": name})
                seen.add(species.key)

    @property
    def named(self) -> list[RowForm]:
        """The rows that make up the analysis, in the sheet's order. None while one is wrong."""
        if not self.is_bound:
            return list(self)
        if any(row.errors for row in self.kept):
            return []
        return [row for row in self.kept if row.cleaned_data["species"]]

    def values(self) -> list[dict[str, str]]:
        rows = [row.cleaned_data for row in self.named]
        return [{"species": r["species"].key, "unit": r["unit"], "text": r["text"]} for r in rows]


def _formset(form: type[RowForm], rows: type[Rows]) -> Any:
    return forms.formset_factory(
        form,
        rows,
        extra=0,
        can_delete=True,
        max_num=MOST_ROWS,
        absolute_max=2 * MOST_ROWS,
        validate_max=True,
    )


PeriodFormSet = _formset(PeriodForm, PeriodRows)
ComponentFormSet = _formset(ComponentForm, ComponentRows)


def as_cells(known: Catalogue, components: list[Component]) -> list[Cells]:
    return [
        {"species": shown_name(known, row.species), "unit": row.unit, "text": row.text}
        for row in components
    ]


def component_rows(known: Catalogue, rows: list[Cells], data: QueryDict | None = None) -> Any:
    return ComponentFormSet(data, prefix="rows", form_kwargs={"catalogue": known}, initial=rows)
