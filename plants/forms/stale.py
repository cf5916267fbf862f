"""Noticing that a record changed while its form was open.

A page carries the values that it opened with. If the stored ones differ when it is sent, nothing
is saved: the form comes back with the newer values wherever the person had not typed, and says
what changed. Sending it again is then a choice.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any

from django import forms
from django.core import signing
from django.http import QueryDict
from django.utils.choices import flatten_choices
from django.utils.text import Truncator
from django.utils.translation import gettext as _

FIELD = "as_opened"
Values = dict[str, list[str]]  # By field, as a browser would post them


class StaleCheck(forms.BaseForm):
    """Its template must have `{{ form.as_opened }}`."""

    @property
    def is_stored(self) -> bool:
        return not isinstance(self, forms.ModelForm) or self.instance.pk is not None

    @cached_property
    def _stored(self) -> Values:
        return _initial_values(self) if self.is_stored else {}

    def as_opened(self) -> str:
        return forms.HiddenInput().render(self.add_prefix(FIELD), _pack(self._stored))

    def full_clean(self) -> None:
        changes = {}
        if token := self.data.get(self.add_prefix(FIELD)):
            data = self.data = _editable(self.data)
            changes = dict(_merge(self, _unpack(token), self._stored, data))
        super().full_clean()
        for name, text in changes.items():
            self.add_error(name, text)


class StaleRowsCheck(forms.BaseInlineFormSet):
    """The same for rows, which may also have come or gone. The management form carries it."""

    @cached_property
    def management_form(self) -> Any:
        unbound = copy(self)
        unbound.is_bound = False
        rows = {str(row.instance.pk): row for row in unbound.initial_forms}
        stored = {key: _initial_values(row) for key, row in rows.items()}
        self._changes: list[str] = []
        if self.is_bound:
            data = self.data = _editable(self.data)
            token = data.get(name := f"{self.prefix}-{FIELD}")
            if token and (opened := _unpack(token)) != stored:
                self._changes = list(self._merge_rows(rows, opened, stored, data))
            data[name] = _pack(stored)
        form = super().management_form
        form.fields[FIELD] = forms.CharField(
            widget=forms.HiddenInput, required=False, initial=_pack(stored)
        )
        return form

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound:
            self.non_form_errors().extend(self._changes)

    def _merge_rows(
        self,
        rows: dict[str, Any],
        opened: dict[str, Values],
        stored: dict[str, Values],
        data: QueryDict,
    ) -> Iterator[str]:
        """Number the posted rows afresh: those now stored, and then the person's new ones."""
        id_name, posted = self.model._meta.pk.name, _take_rows(data, str(self.prefix))
        by_key = {row.get(id_name, [""])[0]: row for row in posted}
        for key, row in rows.items():
            values = by_key.get(key) or stored[key] | {id_name: [key]}
            _put_row(data, row.prefix, values)
            row.data = data
            if key not in opened:
                yield _("“%(row)s” was added since you opened this page.") % {"row": row.instance}
                continue
            for name, text in _merge(row, opened[key], stored[key], data):
                yield f"{row.instance} · {row[name].label if name else ''} {text}"
        added = [row for row in posted if not row.get(id_name, [""])[0]]
        for key in opened.keys() - stored.keys():
            words = " ".join(text for texts in opened[key].values() for text in texts)
            yield _("“%(row)s” was removed since you opened this page.") % {"row": _short(words)}
            left = by_key.get(key, {})
            if any(_tidy(left.get(name, [])) != was for name, was in opened[key].items()):
                added.append(left | {id_name: []})
        for index, values in enumerate(added, len(rows)):
            _put_row(data, self.add_prefix(index), values)
        data[f"{self.prefix}-INITIAL_FORMS"] = str(len(rows))
        data[f"{self.prefix}-TOTAL_FORMS"] = str(len(rows) + len(added))


def _merge(
    form: forms.BaseForm, opened: Values, stored: Values, data: QueryDict
) -> Iterator[tuple[str | None, str]]:
    """Put the newer values into `data` where nothing was typed, and say what changed."""
    for name, now in stored.items():
        field, was = form[name], opened.get(name, [])
        widget = field.field.widget
        typed = _posted(widget, field.data)
        if now in (was, typed) or not field.field.has_changed(field.initial, field.data):
            continue
        words = {"was": _in_words(widget, was), "now": _in_words(widget, now)}
        text = _("Changed from “%(was)s” to “%(now)s” since you opened this page.") % words
        if typed == was:
            data.setlist(field.html_name, now)
            if not now:
                del data[field.html_name]
            outcome = _("The newer value is now filled in.")
        else:
            outcome = _("Saving again replaces it with what you typed.")
        yield name, f"{text} {outcome}"
    gone = {name: _tidy(data.getlist(form.add_prefix(name))) for name in opened.keys() - stored}
    if lost := [text for name in gone if gone[name] != opened[name] for text in gone[name]]:
        text = _("What you changed to “%(typed)s” was removed since you opened this page.")
        yield None, text % {"typed": _short(", ".join(lost))}


def _initial_values(form: forms.BaseForm) -> Values:
    return {
        field.name: _posted(field.field.widget, field.field.prepare_value(field.initial))
        for field in form.visible_fields()
        if not (field.field.disabled or is_secret(field.name))
    }


def is_secret(name: str) -> bool:
    return "password" in name or name.rpartition("-")[2].startswith("secret_")


def _posted(widget: forms.Widget, value: Any) -> list[str]:
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if value else []
    shown = widget.format_value(value)
    return _tidy(shown if isinstance(shown, list) else [shown or ""])


def _tidy(texts: list[str]) -> list[str]:
    return sorted(text.replace("\r\n", "\n") for text in texts if text)


def _in_words(widget: forms.Widget, texts: list[str]) -> str:
    if isinstance(widget, forms.CheckboxInput):
        return _("Yes") if texts else _("No")
    choices: Iterable[tuple[object, object]] = flatten_choices(getattr(widget, "choices", []))
    labels = {str(key): label for key, label in choices}
    return _short(", ".join(str(labels.get(text, text)) for text in texts)) or _("blank")


def _short(text: str) -> str:
    return Truncator(text).chars(500)


def _take_rows(data: QueryDict, prefix: str) -> list[Values]:
    rows: dict[str, Values] = {}
    for key in [key for key in data if key.startswith(f"{prefix}-")]:
        index, _dash, name = key.removeprefix(f"{prefix}-").partition("-")
        if index.isdecimal():
            rows.setdefault(index, {})[name] = data.pop(key)
    return list(rows.values())


def _put_row(data: QueryDict, prefix: str, values: Values) -> None:
    for name, texts in values.items():
        if texts:
            data.setlist(f"{prefix}-{name}", texts)


def _editable(data: Any) -> QueryDict:
    copied = QueryDict(mutable=True)
    copied.update(data)
    return copied


def _pack(values: dict[str, Any]) -> str:
    return signing.Signer(salt=FIELD).sign_object(values, compress=True)


def _unpack(token: str) -> Any:
    """What cannot be read counts as a blank page, so that every stored value is pointed out."""
    try:
        return signing.Signer(salt=FIELD).unsign_object(token)
    except signing.BadSignature:
        return {}
