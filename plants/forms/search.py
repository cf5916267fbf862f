from typing import Any

from django import forms
from django.utils.translation import gettext as _

MOST_WORDS = 20  # Each is looked for in every column that is searched.
MOST_CHARACTERS = 200


class SearchField(forms.CharField):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if len(value) > MOST_CHARACTERS or len(value.split()) > MOST_WORDS:
            text = _("A search takes at most %(words)d words and %(characters)d characters.")
            raise forms.ValidationError(text % {"words": MOST_WORDS, "characters": MOST_CHARACTERS})
