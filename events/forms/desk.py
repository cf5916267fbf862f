"""The short forms of the duties: what was done, flaring now, and flaring to come."""

from datetime import date, datetime
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.compliance import flaring, public_notice
from events.forms.fields import DATE_HINT, DayField, MinuteField, TextField
from events.models import DutyKind, PlannedFlaring
from events.monitoring.stacks import Stack, stacks
from events.rules.printing import form_date
from plants import clock
from plants.models import Plant


def _day_and_minute(at: datetime) -> dict[str, Any]:
    at = timezone.localtime(at)
    return {"day": at.date(), "minute": at.hour * 60 + at.minute}


class MomentForm(forms.Form):
    """A moment that has come, by default this one, and not before the day `earliest`."""

    day = DayField(label=_("Date"))
    minute = MinuteField(label=_("Time"))

    def __init__(self, data: QueryDict | None, earliest: date) -> None:
        super().__init__(data, initial=_day_and_minute(clock.now()))
        self.earliest = earliest

    @property
    def at(self) -> datetime:
        return clock.moment(self.cleaned_data["day"], self.cleaned_data["minute"])

    def clean(self) -> None:
        if self.has_error("day") or self.has_error("minute"):
            return
        if self.at > clock.now():
            name = "day" if self.cleaned_data["day"] > clock.today() else "minute"
            self.add_error(name, gettext("That time has not come yet."))
        elif self.at.date() < self.earliest:
            message = gettext("It cannot be before %(day)s.") % {"day": form_date(self.earliest)}
            self.add_error("day", message)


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
            self.initial.update(_day_and_minute(record.done_at))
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
        self.offered = {s.key: s for s in every if s.group or s.flares[0] not in shared}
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


class NonEventForm(forms.Form):
    reason = TextField(label=_("Why was it not an event?"), max_length=500)


class PlannedForm(forms.Form):
    day = DayField(label=_("First day"), help_text=DATE_HINT)
    minute = MinuteField(label=_("Time it starts"))
    last_day = DayField(label=_("Last day"), required=False, help_text=_("Blank for one day."))
    purpose = TextField(label=_("Purpose"), max_length=200)

    def __init__(self, data: QueryDict | None, planned: PlannedFlaring) -> None:
        super().__init__(data)
        self.planned = planned
        if planned.pk:
            self.initial = _day_and_minute(planned.start)
            self.initial.update(last_day=planned.last_day, purpose=planned.purpose)

    def clean(self) -> None:
        if self.errors:
            return
        data, planned = self.cleaned_data, self.planned
        planned.start, planned.purpose = clock.moment(data["day"], data["minute"]), data["purpose"]
        first = planned.start.date()
        planned.last_day = data["last_day"] or first
        if planned.last_day < first:
            message = gettext("It cannot be before %(day)s.") % {"day": form_date(first)}
            self.add_error("last_day", message)
        elif planned.plant.planned_flaring.filter(start__date=first).exclude(pk=planned.pk):
            self.add_error(
                "day", gettext("Planned flaring already starts that day. Change that entry.")
            )
