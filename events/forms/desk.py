"""Recording that a duty was done."""

from datetime import date

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.compliance import public_notice
from events.forms.fields import TextField
from events.forms.moments import MomentForm, day_and_minute
from events.models import DutyKind
from plants.models import Plant


class DutyForm(MomentForm):
    how = TextField(
        label=_("How it was done"),
        max_length=500,
        help_text=_("Such as by phone and to whom, or where it was posted."),
    )

    def __init__(
        self, data: QueryDict | None, plant: Plant, day: date, kind: DutyKind, also: DutyKind | None
    ) -> None:
        super().__init__(data, date.min if kind == DutyKind.PLANNED_HOTLINE else day)
        self.kind, self.also = kind, also
        records = plant.duty_records.filter(kind=kind)
        self.record = record = records.filter(day=day).first()
        if latest := record or records.order_by("pk").last():
            self.initial["how"] = latest.how
        if record:
            self.initial.update(day_and_minute(record.done_at))
        if also:
            label = gettext("Done at the same time: %(duty)s") % {"duty": also.label}
            self.fields["also"] = forms.BooleanField(label=label, required=False)
        if kind == DutyKind.PUBLISH:
            self.fields["published_text"] = TextField(
                label=_("Text of the notice"),
                max_length=12_000,
                widget=forms.Textarea({"rows": 12, "lang": "zh-Hant-TW"}),
                help_text=_(
                    "Drafted from the day's reports. Edit it, copy it and post it yourself."
                ),
                initial=record.published_text if record else public_notice.draft(plant, day),
            )
            self.order_fields(["published_text"])

    def clean_published_text(self) -> str:
        text: str = self.cleaned_data["published_text"]
        if public_notice.MISSING in text:
            raise forms.ValidationError(gettext("Fill in the gaps that are marked in the text."))
        return text

    @property
    def kinds(self) -> list[str]:
        return [self.kind, self.also] if self.also and self.cleaned_data["also"] else [self.kind]

    @property
    def values(self) -> dict[str, object]:
        data = self.cleaned_data
        text = data.get("published_text", "")
        return {"done_at": self.at, "how": data["how"], "published_text": text}
