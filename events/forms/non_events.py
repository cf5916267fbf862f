"""Saying that a day was no event."""

from django import forms
from django.utils.translation import gettext_lazy as _

from events.forms.fields import TextField


class NonEventForm(forms.Form):
    reason = TextField(label=_("Why was it not an event?"), max_length=500)
