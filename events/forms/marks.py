from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils.timezone import make_aware
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.forms.fields import EndMinuteField, MinuteField, MomentField, formfield
from events.models import ReadingMark
from events.monitoring.days import PlantDay
from plants import clock

LONGEST_LEAD = timedelta(days=31)


class MarkForm(forms.ModelForm):
    meter = forms.TypedChoiceField(label=_("Flare"), coerce=int)
    start_minute = MinuteField(label=_("From the time"), initial=0)
    end_minute = EndMinuteField(label=_("To the time"), initial="24:00")
    began = MomentField(
        label=_("The breakdown began at"),
        required=False,
        help_text=_("Only if that was before these readings. Such as 115/3/4 8:05."),
    )
    qualifies = forms.BooleanField(
        label=_("The breakdown was not a failure of design, operation or maintenance"),
        required=False,
    )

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
        if data["kind"] == ReadingMark.Kind.BREAKDOWN:
            self._clean_breakdown(clock.moment(self.metered.day, data["start_minute"]))

    def _clean_breakdown(self, first: datetime) -> None:
        data = self.cleaned_data
        began = self.instance.began_at = make_aware(data["began"]) if data["began"] else first
        self.instance.exclusion = ReadingMark.Exclusion.PENDING
        if began > first:
            self.add_error("began", gettext("It cannot begin after the flow that it caused."))
        elif began < first - LONGEST_LEAD:
            self.add_error("began", gettext("That is over a month earlier. Check the date."))
        if not data["qualifies"]:  # 空氣污染防制法施行細則 Art. 30
            message = gettext("Flow from such a failure is not left out. Confirm that it was none.")
            self.add_error("qualifies", message)
