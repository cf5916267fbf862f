from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.documents.wording import say
from events.forms.fields import MomentField, formfield
from events.imports.history import checked_span
from events.models import PastEvent
from events.rules.messages import BadInput
from plants.forms.stale import StaleCheck
from plants.models import Plant


class PastEventForm(StaleCheck, forms.ModelForm):
    start = MomentField(label=_("Start"), help_text=_("Such as 114/3/4 8:05."))
    end = MomentField(label=_("End"), help_text=_("23:59 or 24:00 is the end of the day."))

    class Meta:
        model = PastEvent
        fields = ["flare", "start", "end", "flow_nm3", "sox_kg", "nox_kg", "voc_kg"]
        formfield_callback = formfield

    def __init__(self, plant: Plant, data: Any, instance: PastEvent | None = None) -> None:
        super().__init__(data, instance=instance)
        flare: Any = self.fields["flare"]
        flare.queryset = plant.flares.all()
        if instance:
            self.initial = {**self.initial, "start": instance.start_text, "end": instance.end_text}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        # The model is given neither time until both are checked.
        start, end = data.pop("start", None), data.pop("end", None)
        if start and end:
            try:
                data["start"], data["end"] = checked_span(start, end)
            except BadInput as error:
                raise forms.ValidationError({"end": say(error)}) from error
            same = PastEvent.objects.filter(
                flare=data.get("flare"), start=data["start"], end=data["end"]
            )
            if same.exclude(pk=self.instance.pk):
                self.add_error("end", gettext("This flare already has an event at these times."))
        return data
