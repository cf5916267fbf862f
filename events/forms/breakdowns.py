"""What became of one of a breakdown's duties."""

from datetime import datetime

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.compliance.breakdowns import Breakdown
from events.compliance.duty import Duty
from events.forms.fields import MomentField, TextField
from events.rules.printing import form_datetime
from plants import clock
from plants.forms.stale import StaleCheck


class BreakdownDutyForm(StaleCheck, forms.Form):
    """A page holds several. It is bound only if one of its own buttons was pressed."""

    done_at = MomentField(label=_("Done at"), required=False, help_text=_("Such as 114/3/4 8:05."))
    how = TextField(label=_("How, or why not"), max_length=500)

    def __init__(self, data: QueryDict, breakdown: Breakdown, duty: Duty) -> None:
        prefix = f"{breakdown.start:%Y%m%d%H%M}-{duty.kind}"
        self.breakdown, self.duty, self.button = breakdown, duty, data.get(prefix)
        super().__init__(data if self.button else None, prefix=prefix, initial={"how": duty.how})
        if duty.done_at and not duty.was_missed:
            self.initial["done_at"] = form_datetime(timezone.localtime(duty.done_at))

    def clean_done_at(self) -> datetime | None:
        if self.button == "missed":
            return None
        if not self.cleaned_data["done_at"]:
            raise forms.ValidationError(gettext("This must be filled in."))
        at = timezone.make_aware(self.cleaned_data["done_at"])
        if at > clock.now():
            raise forms.ValidationError(gettext("That time has not come yet."))
        if at < self.breakdown.start:
            message = gettext("It cannot be before %(day)s.")
            raise forms.ValidationError(message % {"day": form_datetime(self.breakdown.start)})
        return at
