from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.fields import DayField, NumberField
from events.monitoring.days import Outlet, PlantDay
from plants.models import Flare

_LEVEL = Flare._meta.get_field("idle_nm3_per_hour")


def level_name(outlet: Outlet) -> str:
    """A shared meter's level goes on its first flare, since the flares' levels add up."""
    return f"level-{outlet.flares[0].pk}"


class IdleForm(forms.Form):
    """A level for each flare that has none on this day. One that was set meanwhile is left out."""

    since = DayField(
        label=_("In force from"),
        required=False,
        help_text=_("Such as 115/3/4. Blank means from the beginning."),
    )

    def __init__(self, metered: PlantDay | None, data: Any = None) -> None:
        super().__init__(data)
        outlets = metered.outlets if metered else []
        self.outlets = {
            level_name(each): each
            for each in outlets
            if each.flares and each.idle_nm3_per_hour is None
        }
        for name, outlet in self.outlets.items():
            self.fields[name] = NumberField(
                label=gettext("Idle level of %(flare)s (Nm³/hr)") % {"flare": outlet},
                required=False,
                validators=_LEVEL.validators,
            )
        self.order_fields(list(self.outlets))

    @property
    def levels(self) -> dict[Flare, Decimal]:
        given = {each.flares[0]: self.cleaned_data.get(n) for n, each in self.outlets.items()}
        return {flare: level for flare, level in given.items() if level is not None}

    def clean(self) -> None:
        if not (self.errors or self.levels):
            raise forms.ValidationError(
                gettext(
                    "No level was set: none was given, or the flare has one by now. An "
                    "administrator can change that in the flare's settings."
                )
            )
