"""The errors of a page's forms, as one list."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.contrib.admin.helpers import AdminForm, InlineAdminFormSet
from django.forms import BaseForm, BaseFormSet, BoundField
from django.utils.text import capfirst
from django.utils.translation import gettext as _

Part = BaseForm | BaseFormSet


class Problem(NamedTuple):
    anchor: str
    label: str
    text: str


def forms_among(values: Iterable[Any]) -> Iterator[Part]:
    """The forms and formsets in a template's context, the admin site's included."""
    for value in values:
        # By type: isinstance() would wake lazy objects, such as the user.
        kind = type(value)
        if issubclass(kind, BaseForm | BaseFormSet):
            yield value
        elif issubclass(kind, AdminForm):
            yield value.form
        elif issubclass(kind, InlineAdminFormSet):
            yield value.formset
        elif kind is list:
            yield from forms_among(value)


def problems(parts: Iterable[Part]) -> list[Problem]:
    found = [each for part in parts if part.is_bound for each in _of_part(part)]
    return list(dict.fromkeys(found))


def _of_part(part: Part) -> Iterator[Problem]:
    if isinstance(part, BaseFormSet):
        yield from _of_rows(part)
    elif own := getattr(part, "input_errors", None):  # A form that holds tables lists its own.
        yield from (Problem(each.anchor, each.label, each.text) for each in own())
    else:
        yield from _of_form(part, getattr(part, "title", ""))


def _of_rows(rows: BaseFormSet) -> Iterator[Problem]:
    model = getattr(rows, "model", None)
    title = capfirst(model._meta.verbose_name) if model else ""
    yield from (Problem("", title, str(text)) for text in rows.non_form_errors())
    for number, row in enumerate(rows, 1):
        if not (rows.can_delete and row.data.get(row.add_prefix("DELETE"))):
            place = _("%(table)s row %(n)d") % {"table": title, "n": number}
            yield from _of_form(row, capfirst(place.strip()), is_row=True)


def _of_form(form: BaseForm, place: str, is_row: bool = False) -> Iterator[Problem]:
    first = _anchor(form.visible_fields()[0]) if is_row and form.visible_fields() else ""
    yield from (Problem(first, place, str(text)) for text in form.non_field_errors())
    for field in form:
        name = field.field.widget.attrs.get("aria-label") or field.label
        label = " · ".join(str(each) for each in (place, "" if field.is_hidden else name) if each)
        yield from (Problem(_anchor(field), label, str(text)) for text in field.errors)


def _anchor(field: BoundField) -> str:
    if field.is_hidden:
        return ""
    return f"{field.auto_id}_0" if field.use_fieldset else field.auto_id
