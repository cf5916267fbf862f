from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.fields import EndMinuteField, MinuteField, formfield
from events.models import ReadingMark
from events.monitoring.days import PlantDay


class MarkForm(forms.ModelForm):
    meter = forms.TypedChoiceField(label=_("Flare"), coerce=int)
    start_minute = MinuteField(label=_("From the time"), initial=0)
    end_minute = EndMinuteField(label=_("To the time"), initial="24:00")

    class Meta:
        model = ReadingMark
        fields = ["kind", "meter", "start_minute", "end_minute", "flow_nm3", "reason"]
        formfield_callback = formfield

    def __init__(self, metered: PlantDay | None, data: Any = None) -> None:
        super().__init__(data)
        self.meters = {each.pk: each for each in metered.meter_days} if metered else {}
        self.metered = metered
        choices = [(pk, str(each.meter)) for pk, each in self.meters.items()]
        self.fields["meter"].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        assert self.metered
        self.instance.meter_day = self.meters[data["meter"]]
        interval = self.metered.records.readings(self.instance.meter_day).series.interval
        if data["end_minute"] <= data["start_minute"]:
            self.add_error("end_minute", gettext("The end must come after the start."))
        elif data["start_minute"] % interval or data["end_minute"] % interval:
            message = gettext("These readings are %(n)s minutes apart. Give whole intervals.")
            self.add_error("end_minute", message % {"n": interval})
        if data["kind"] == ReadingMark.Kind.FAULTY and data["flow_nm3"] is not None:
            self.add_error("flow_nm3", gettext("Leave this blank for faulty readings."))
