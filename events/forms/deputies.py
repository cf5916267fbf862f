from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from events.forms.fields import DATE_HINT, DayField
from events.signoff import deputies
from plants import clock
from plants.access import Standing
from plants.models import Membership, User


class DeputyForm(forms.Form):
    line = forms.ModelChoiceField(Membership.objects.none(), label=_("Signer and line"))
    user = forms.ModelChoiceField(User.objects.none(), label=_("Deputy"))
    first_day = DayField(label=_("First day"), help_text=DATE_HINT, initial=clock.today)
    last_day = DayField(label=_("Last day"), help_text=_("This day is included."))

    def __init__(self, standing: Standing, data: Any = None) -> None:
        super().__init__(data)
        fields: dict[str, Any] = self.fields
        lines = deputies.lines_to_hand_over(standing).select_related("user").order_by("pk")
        colleagues = User.objects.filter(is_active=True, memberships__plant=standing.plant)
        if len(lines) == 1:
            fields["line"].empty_label = None
            colleagues = colleagues.exclude(pk=lines[0].user_id)
        fields["line"].queryset = lines
        fields["user"].queryset = colleagues.distinct()
