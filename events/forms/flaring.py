"""The control room's log of flaring."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from events.compliance import flaring
from events.forms.moments import MomentForm
from events.monitoring.exemption import are_exempt
from events.monitoring.stacks import Stack, stacks
from plants import clock
from plants.models import Plant


class FlaringForm(MomentForm):
    flares = forms.MultipleChoiceField(
        label=_("Which flares?"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one flare.")},
    )

    def __init__(self, data: QueryDict | None, plant: Plant) -> None:
        super().__init__(data, clock.today() - flaring.REACH)
        every = stacks(plant)
        # Flares on a shared meter have one report, so they are ticked together.
        shared = {flare for stack in every if stack.group for flare in stack.flares}
        whole = [stack for stack in every if stack.group or stack.flares[0] not in shared]
        self.exempt = [stack for stack in whole if are_exempt(stack.flares, clock.today())]
        self.offered = {stack.key: stack for stack in whole if stack not in self.exempt}
        field: Any = self.fields["flares"]
        field.choices = [
            (key, "、".join(f"{flare.code} {flare.name}".strip() for flare in stack.flares))
            for key, stack in self.offered.items()
        ]
        if len(self.offered) == 1:
            self.initial["flares"] = list(self.offered)

    @property
    def stacks(self) -> list[Stack]:
        return [stack for key, stack in self.offered.items() if key in self.cleaned_data["flares"]]
