"""What an approver may say with a signature."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from events.forms import fields
from events.forms.moves import SignForm

LONGEST = 500


class RemarkField(fields.TextField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            label=_("Remark (optional)"),
            help_text=_(
                "The preparer and later signers see it. It stays on record, and is not printed."
            ),
            required=False,
            max_length=LONGEST,
            widget=forms.Textarea({"rows": 2}),
            **kwargs,
        )


class RemarkedSignForm(SignForm):
    remark = RemarkField()
