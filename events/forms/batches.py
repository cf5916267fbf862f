from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.moves import PasswordForm


class Choice(NamedTuple):
    """A version, and the token of what its row showed."""

    version_id: int
    shown: str

    def __str__(self) -> str:
        return f"{self.version_id}:{self.shown}"


class ChoicesField(forms.Field):
    widget = forms.MultipleHiddenInput
    default_error_messages = {"required": _("Tick at least one report.")}

    def to_python(self, value: Any) -> list[Choice]:
        parts = [text.partition(":") for text in dict.fromkeys(value or [])]
        if not all(pk.isdecimal() and len(pk) < 18 for pk, _colon, _shown in parts):
            raise forms.ValidationError(gettext("Reload the page and choose again."))
        return [Choice(int(pk), shown) for pk, _colon, shown in parts]


class BatchForm(PasswordForm):
    chosen = ChoicesField()
