"""The first step of a report: which flares, and when."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.documents.wording import say
from events.figures import checks
from events.forms import fields
from events.models import Report
from events.monitoring.stacks import Stack, stacks
from events.rules.hours import DAY_MINUTES, split_by_day
from events.rules.printing import form_date
from plants import clock
from plants.forms.kept import KeepsTyping
from plants.models import Plant

MOST_DAYS = 62
RECENT_REPORTS = 30


class StartForm(KeepsTyping, forms.Form):
    stacks = forms.MultipleChoiceField(label=_("7. Flare"), widget=forms.CheckboxSelectMultiple)
    first_day = fields.DayField(label=_("8. Date"), help_text=fields.DATE_HINT)
    start = fields.MinuteField(label=_("9. Start"), help_text=_("Such as 8:05 or 0805."))
    last_day = fields.DayField(
        label=_("End date"), required=False, help_text=_("Only if it ran past midnight.")
    )
    end = fields.EndMinuteField(
        label=_("10. End"), required=False, help_text=_("Leave blank if it is still going on.")
    )
    copy_of = forms.TypedChoiceField(
        label=_("Copy from an earlier report"),
        required=False,
        coerce=int,
        empty_value=None,
        help_text=_("Takes its source, cause, analysis and measures, but not its times or flow."),
    )

    def __init__(self, plant: Plant, data: Any = None, *, copy_of: Report | None = None) -> None:
        super().__init__(data)
        self.offered = {stack.key: stack for stack in stacks(plant)}
        recent = plant.reports.live().order_by("-day", "-serial")
        recent = recent.select_related("latest").prefetch_related("flares")
        self.reports = {report.serial: report for report in recent[:RECENT_REPORTS]}
        if copy_of:
            self.reports[copy_of.serial] = copy_of
            key = Stack(tuple(copy_of.flares.all()), copy_of.meter_group).key
            self.initial.update(copy_of=copy_of.serial, stacks=[key])
        elif len(self.offered) == 1:
            self.initial["stacks"] = list(self.offered)
        self.fields["stacks"].choices = [  # type: ignore[attr-defined]
            (key, _describe_stack(stack)) for key, stack in self.offered.items()
        ]
        self.fields["copy_of"].choices = [  # type: ignore[attr-defined]
            ("", gettext("Start from a blank form")),
            *((serial, _describe_report(report)) for serial, report in self.reports.items()),
        ]

    def clean_stacks(self) -> list[Stack]:
        chosen = [self.offered[key] for key in self.cleaned_data["stacks"]]
        flares = [flare for stack in chosen for flare in stack.flares]
        if len(set(flares)) < len(flares):
            raise forms.ValidationError(
                gettext("Choose a shared meter or its flares one by one, not both.")
            )
        return chosen

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        first, start, end = data["first_day"], data["start"], data["end"]
        last = data["last_day"] or first
        if message := checks.in_future(first) or checks.in_future(first, start):
            raise forms.ValidationError({"first_day": say(message)})
        if message := checks.in_future(last) or checks.in_future(last, end or 0):
            raise forms.ValidationError({"end": say(message)})
        if start == DAY_MINUTES:
            raise forms.ValidationError({"start": gettext("Start at 0:00 of the next day.")})
        if last < first or (end is not None and (last, end) <= (first, start)):
            problem = gettext(
                "The end must come after the start. Past midnight, give the end date."
            )
            raise forms.ValidationError({"end": problem})
        if last - first >= timedelta(MOST_DAYS):
            problem = gettext("That is more than %(n)s days. Check the dates.") % {"n": MOST_DAYS}
            raise forms.ValidationError({"last_day": problem})

        stop = clock.moment(last, DAY_MINUTES if end is None else end)
        self.days: dict[date, list[int | None]] = {
            day: list(period) for day, period in split_by_day(clock.moment(first, start), stop)
        }
        if end is None:
            self.days[last][1] = None
        for stack in data["stacks"]:
            if message := checks.before_consent(stack, first):
                self.add_error("stacks", say(message))
            for day in self.days:
                if message := checks.clash(stack, day):
                    self.add_error(None, say(message))


def _describe_stack(stack: Stack) -> str:
    name = gettext("(shared meter)") if stack.group else stack.flares[0].name
    return f"{stack} {name}".strip()


def _describe_report(report: Report) -> str:
    source = report.latest.source_name if report.latest else ""
    return f"{form_date(report.day)} {report.flare_ids} {source}"
