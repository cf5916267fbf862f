"""Recording that a duty was done, or why it was not."""

from datetime import date, timedelta

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.compliance import public_notice
from events.compliance.duty import AT_ONCE, Duty
from events.forms.fields import TextField
from events.forms.moments import MomentForm, day_and_minute
from events.models import DutyKind
from plants import clock
from plants.forms.kept import KeepsTyping
from plants.forms.stale import StaleCheck
from plants.models import Plant

# For this long after its due time, a duty is probably being recorded as it is done.
JUST_RAN_OUT = timedelta(hours=1)


class DutyForm(KeepsTyping, StaleCheck, MomentForm):
    how = TextField(
        label=_("How it was done"),
        max_length=500,
        help_text=_("Such as by phone and to whom, or where it was posted."),
        error_messages={"required": _("Say in a few words how it was done, or by whom.")},
    )
    was_missed = forms.BooleanField(label=_("It was not done"), required=False)
    reason = TextField(label=_("Why not?"), max_length=500, required=False)

    use_required_attribute = False  # What is required depends on the tick.

    def __init__(
        self, data: QueryDict | None, plant: Plant, duty: Duty, also: DutyKind | None = None
    ) -> None:
        super().__init__(data, date.min if duty.kind == DutyKind.PLANNED_HOTLINE else duty.day)
        self.duty, self.also = duty, also
        records = plant.duty_records.filter(kind=duty.kind)
        self.record = record = records.filter(day=duty.day).first()
        if record and record.was_missed:
            self.initial = {"was_missed": True, "reason": record.how}
        elif record:
            self.initial = day_and_minute(record.done_at) | {"how": record.how}
        else:
            if clock.now() > duty.due + JUST_RAN_OUT:
                self.initial = {"day": duty.day} if duty.kind in AT_ONCE else {}
            if latest := records.filter(was_missed=False).order_by("pk").last():
                self.initial["how"] = latest.how
        if also:
            label = gettext("Done at the same time: %(duty)s") % {"duty": also.label}
            self.fields["also"] = forms.BooleanField(label=label, required=False)
        if duty.kind == DutyKind.PUBLISH:
            text = record.published_text if record else ""
            self.fields["published_text"] = TextField(
                label=_("Text of the notice"),
                max_length=12_000,
                widget=forms.Textarea({"rows": 12, "lang": "zh-Hant-TW"}),
                help_text=_(
                    "Drafted from the day's reports. Edit it, copy it and post it yourself."
                ),
                initial=text or public_notice.draft(plant, duty.day),
            )
        if not (duty.is_overdue or duty.was_missed or duty.done_at):
            del self.fields["was_missed"], self.fields["reason"]  # There is still time to do it.

    @property
    def is_stored(self) -> bool:
        return self.record is not None

    @property
    def is_missed(self) -> bool:
        return "was_missed" in self.fields and bool(self["was_missed"].data)

    def full_clean(self) -> None:
        if self.is_bound and self.is_missed:
            for name, field in self.fields.items():
                field.required = name == "reason"
        super().full_clean()

    def clean_published_text(self) -> str:
        text: str = self.cleaned_data["published_text"]
        if public_notice.MISSING in text and not self.is_missed:
            raise forms.ValidationError(gettext("Fill in the gaps that are marked in the text."))
        return text

    def clean(self) -> None:
        if not self.is_missed:
            super().clean()

    @property
    def kinds(self) -> list[str]:
        is_shared = self.also and self.cleaned_data["also"] and not self.is_missed
        return [self.duty.kind, self.also] if self.also and is_shared else [self.duty.kind]

    @property
    def values(self) -> dict[str, object]:
        data, is_missed = self.cleaned_data, self.is_missed
        return {
            "was_missed": is_missed,
            "done_at": clock.now() if is_missed else self.at,
            "how": data["reason" if is_missed else "how"],
            "published_text": "" if is_missed else data.get("published_text", ""),
        }


class AfterwardsForm(DutyForm):
    """One of several on a page. It offers no time, and may be left as it is."""

    keeps_typing = False

    def __init__(self, data: QueryDict | None, plant: Plant, duty: Duty) -> None:
        super().__init__(data, plant, duty)
        self.prefix, self.empty_permitted = duty.kind, True
        self.title = duty.kind.label
        self.initial = {"day": duty.day, "how": self.initial.get("how", "")}
        self.fields["how"].help_text = ""

    def has_changed(self) -> bool:
        """By the text, because a date is shown in another form than it is kept in."""
        is_other_how = (self["how"].data or "").strip() not in ("", self.initial["how"])
        has_reason = "reason" in self.fields and self["reason"].data
        return bool(
            (self["minute"].data or "").strip() or self.is_missed or is_other_how or has_reason
        )
