from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.moves import SignerForm
from events.models import Version


def choice(version: Version, shown: str) -> str:
    """A checkbox's value: the version, and the token of what its row showed."""
    return f"{version.pk}:{shown}"


class ChoicesField(forms.Field):
    widget = forms.MultipleHiddenInput
    default_error_messages = {"required": _("Tick at least one report.")}

    def to_python(self, value: Any) -> dict[int, str]:
        parts = [text.partition(":") for text in value or []]
        if not all(pk.isdecimal() and len(pk) < 18 for pk, _colon, _shown in parts):
            raise forms.ValidationError(gettext("Reload the page and choose again."))
        return {int(pk): shown for pk, _colon, shown in parts}


class BatchForm(SignerForm):
    chosen = ChoicesField()
