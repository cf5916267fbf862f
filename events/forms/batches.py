import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.moves import SignerForm
from events.forms.remarks import RemarkField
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

    def offer_remark(self, pk: int) -> forms.BoundField:
        self.fields[f"remark-{pk}"] = RemarkField()
        return self[f"remark-{pk}"]

    def expect_remarks(self) -> None:
        """Even on a report that has left the list since, so that the text is not dropped."""
        for name in self.data:
            if found := re.fullmatch(r"remark-([0-9]{1,17})", name):
                self.offer_remark(int(found[1]))

    @property
    def remarks(self) -> dict[int, str]:
        return {
            int(name.removeprefix("remark-")): text
            for name, text in self.cleaned_data.items()
            if name.startswith("remark-") and text
        }

    def clean(self) -> None:
        if self.remarks.keys() - self.cleaned_data.get("chosen", {}).keys():
            raise forms.ValidationError(
                gettext("A report with a remark is not ticked. Tick it, or clear the remark.")
            )
