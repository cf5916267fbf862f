"""One form for several drafts. A blank field leaves each draft's value alone."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from hashlib import sha256
from typing import Any, NamedTuple

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.drafts import bulk_fill, samples
from events.figures.workings import Workings
from events.forms.evidence import read_evidence
from events.forms.fields import DayField, MinuteField, formfield
from events.forms.lab import LabForm
from events.forms.report import INPUTS, ItemsField, input_label
from events.forms.rows import as_cells
from events.models import Version, catalogue
from events.rules import printing
from plants import clock
from plants.forms.kept import KeepsTyping
from plants.models import Plant, ReductionItem, UsageItem

RECENT_REPORTS = 5
SAMPLING = ("sampled_minute", "sampled_day")


class Replacement(NamedTuple):
    work: Workings
    label: str
    old: str


class FlowForm(forms.ModelForm):
    class Meta:
        model = Version
        fields = ["flow_reading", "meter"]
        formfield_callback = formfield


class FillForm(KeepsTyping, forms.ModelForm):
    copy_of = forms.TypedChoiceField(
        label=_("Start from an earlier report"),
        required=False,
        coerce=int,
        widget=forms.RadioSelect,
        help_text=_(
            "It fills only what is blank both here and in the draft: source, plan items, "
            "analysis and measures. Its cause, times and flow are never taken."
        ),
    )
    sampled_minute = MinuteField(label=_("11. Sampling time"), required=False)
    sampled_day = DayField(
        label=_("11. Sampling date"),
        required=False,
        help_text=_("Only if it is not the report's day."),
    )
    usage_items = ItemsField(label=INPUTS["usage_items"].verbose_name, required=False)
    reduction_items = ItemsField(label=INPUTS["reduction_items"].verbose_name, required=False)
    follows_measures = forms.NullBooleanField(
        label=INPUTS["follows_measures"].verbose_name,
        widget=forms.RadioSelect(
            choices=[(True, _("Yes")), (False, _("No")), ("", _("Leave as is"))]
        ),
    )

    class Meta:
        model = Version
        fields = [
            *("cause", "source_name", "source_location", "usage_items", "outside_plan", "use"),
            *("routine_controlled", "routine_source", "sampled_minute", "continuous_monitor"),
            *("sampled_day", "flow_note"),
            *("follows_measures", "reduction_items", "unplanned_measure", "improvement"),
            *("prevention", "total_sulfur_ppm", "filler_name", "filler_phone"),
        ]
        formfield_callback = formfield

    def __init__(
        self,
        plant: Plant,
        works: list[Workings],
        data: QueryDict | None,
        uploads: list[UploadedFile],
    ) -> None:
        super().__init__(data)
        self.works, self.uploads = works, uploads
        self.ticked = set(data.getlist("chosen") if data else (str(w.version.pk) for w in works))
        self.chosen = [work for work in works if str(work.version.pk) in self.ticked]
        self.flows = {
            work: FlowForm(
                data if work in self.chosen else None,
                prefix=str(work.version.pk),
                initial=self._flow_initial(work),
            )
            for work in works
            if work.version.flow_reading is None
        }
        if all(work.version.filler_name and work.version.filler_phone for work in works):
            del self.fields["filler_name"], self.fields["filler_phone"]
        self.gaps = {work: gaps for work in works if (gaps := _unexplained_gaps(work))}
        reports = plant.reports.live().exclude(counted__cause="")
        reports = reports.exclude(pk__in=[work.report.pk for work in works])
        recent = reports.select_related("counted").prefetch_related("flares")
        self.earlier = {
            report.serial: report.counted
            for report in recent.order_by("-day", "-serial")[:RECENT_REPORTS]
            if report.counted
        }
        offered = {
            "copy_of": [
                ("", gettext("Do not copy")),
                *((serial, _describe(version)) for serial, version in self.earlier.items()),
            ],
            "usage_items": _items(item for work in works for item in work.plan_usage),
            "reduction_items": _items(item for work in works for item in work.plan_reductions),
            "use": [("", _("As the item chosen in 17")), *INPUTS["use"].flatchoices],
        }
        for name, choices in offered.items():
            self.fields[name].choices = choices  # type: ignore[attr-defined]

    def _flow_initial(self, work: Workings) -> dict[str, Any]:
        """An unticked draft's boxes are not checked, but keep what was typed."""
        version = work.version
        return {
            name: self.data.get(f"{version.pk}-{name}", getattr(version, name))
            for name in FlowForm.Meta.fields
        }

    def clean(self) -> None:
        data = self.cleaned_data
        if not self.ticked:
            self.add_error(None, gettext("Tick at least one report."))
        elif len(self.chosen) < len(self.ticked):
            self.add_error(None, gettext("A report that you ticked is no longer a draft here."))
        for version in (work.version for work in self.chosen):
            if self.data.get(f"{version.pk}-revision") != str(version.revision):
                problem = gettext(
                    "Someone else saved %(number)s while you had this page open. "
                    "Look at it before you save again."
                )
                self.add_error(None, problem % {"number": version.report})
        if any(flow.errors for flow in self.flows.values()):
            self.add_error(None, gettext("Correct the flow marked below."))
        if data.get("usage_items") and data["outside_plan"]:
            self.add_error("outside_plan", gettext("Choose items or “Not in the plan”, not both."))
        if data.get("sampled_minute") is not None and data["continuous_monitor"]:
            self.add_error("sampled_minute", gettext("Give a time or tick the monitor, not both."))
        if data.get("sampled_day") and data.get("sampled_minute") is None:
            self.add_error("sampled_day", gettext("Give the time too."))
        self.evidence = [read_evidence(upload) for upload in self.uploads]

    def fillings(self, lab: LabForm) -> list[bulk_fill.Filling]:
        data = self.cleaned_data
        asked = [name for name in self.Meta.fields if name in data]
        typed = {name: data[name] for name in asked if not bulk_fill.is_blank(name, data[name])}
        if "sampled_minute" in typed:
            typed.setdefault("sampled_day", lab.sample and lab.sample.day)
        reason = typed.pop("flow_note", "")
        notes = {work: {"flow_note": reason} for work in self.gaps}
        earlier = self.earlier.get(data["copy_of"])
        unsampled = {name: value for name, value in typed.items() if name not in SAMPLING}
        values = {work: _of_sample(lab, work, typed) | typed for work in self.takers}
        return [
            bulk_fill.plan(
                work, values.get(work, unsampled) | self._flow(work) | notes.get(work, {}), earlier
            )
            for work in self.chosen
        ]

    @property
    def takers(self) -> list[Workings]:
        """Of a sample. A monitor's analysis gives way only if no ticked draft is without one."""
        return [work for work in self.chosen if not work.is_monitor_used] or self.chosen

    def _flow(self, work: Workings) -> dict[str, Any]:
        form = self.flows.get(work)
        return form.cleaned_data if form and form.cleaned_data["flow_reading"] is not None else {}


def _unexplained_gaps(work: Workings) -> int:
    """A day that is not over lacks more than a few readings, and takes a reason of its own."""
    if not work.extract or work.version.flow_note or work.day == clock.today():
        return 0
    return work.extract.missing if work.is_flow_metered else 0


def _of_sample(lab: LabForm, work: Workings, typed: dict[str, Any]) -> dict[str, Any]:
    if not (sample := lab.sample):
        return {}
    values: dict[str, Any] = {"composition": sample.composition}
    if not lab.keeps_monitor:
        values |= dict.fromkeys(samples.monitors_properties(work))
    if "continuous_monitor" not in typed:
        if sample.sampled_minute is not None:
            values |= {"sampled_minute": sample.sampled_minute, "sampled_day": sample.day}
        elif work.is_monitor_used:
            values["continuous_monitor"] = False
    return values | lab.used


def replacements(fillings: list[bulk_fill.Filling]) -> list[Replacement]:
    return [
        Replacement(each.work, input_label(name), _held(each.work, name))
        for each in fillings
        for name in each.replaced
    ]


def consent_token(replaced: list[Replacement]) -> str:
    """Consent to one list of replacements is not consent to another."""
    listed = [(each.work.version.pk, each.label, each.old) for each in replaced]
    return sha256(repr(listed).encode()).hexdigest()


def _held(work: Workings, name: str) -> str:
    value = getattr(work.version, name)
    if name == "composition":
        rows = as_cells(catalogue(work.plant), work.components)
        return ", ".join("{species} {text} {unit}".format(**row) for row in rows if row["text"])
    if name == "sampled_minute":
        return printing.clock(value)
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, date):
        return printing.form_date(value)
    if isinstance(value, Decimal):
        return printing.exact(value)
    if isinstance(value, list):
        return ", ".join(value)
    return str(dict(INPUTS[name].flatchoices).get(value, value))


def _items(items: Iterable[UsageItem | ReductionItem]) -> list[tuple[str, str]]:
    """Drafts of different days may fall under plans that word one number differently."""
    wordings: dict[str, dict[str, None]] = {}
    for item in items:
        wordings.setdefault(item.number, {})[str(item)] = None
    return [(number, " / ".join(texts)) for number, texts in wordings.items()]


def _describe(version: Version) -> str:
    report, cause = version.report, Truncator(version.cause).chars(24)
    return f"{printing.form_date(report.day)} {report.flare_ids} {version.source_name} · {cause}"
