"""A plan's two tables: its usage items and its reduction items."""

from abc import abstractmethod
from datetime import date
from functools import partial
from typing import Any, ClassVar

from django import forms
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.imports.blanks import blank_workbook
from events.imports.importer import Outcome, Question
from events.imports.records import RecordImporter, Wanted
from events.imports.rows.moments import day_parser
from events.imports.rows.roles import STATUS, UNIT, Measure, Role
from events.imports.values import Parser, choice_parser, label_of, one_line, valid
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_date
from events.rules.printing import form_date
from events.tables.table import Row, Table
from plants.models import Plan, Plant, ReductionItem, UsageItem, Use

NEW = "new"
NUMBER = Role(
    "number",
    ("項次", "item", "編號", "序號", "item number", "no", "number"),
    label=label_of(UsageItem, "number"),
)
USES = {
    **dict.fromkeys(("緊急", "緊急狀況", "緊急情況"), "emergency"),
    **dict.fromkeys(("常態", "常態排放"), "routine"),
}
MODES = {"連續": "continuous", "連續式": "continuous", "批次": "batch", "批次式": "batch"}
HOURS = dict.fromkeys(("hr", "h", "hours", "小時", "hr/批", "hr/次", "小時/批", "小時/次"), "1")
DAYS = dict.fromkeys(("天", "日", "days"), "24")
FLOW = "flow_nm3_per_hour"


def _role(model: type[UsageItem | ReductionItem], key: str, *names: str, **more: Any) -> Role:
    return Role(key, names, label=label_of(model, key), **{"required": False, **more})


_usage, _reduction = partial(_role, UsageItem), partial(_role, ReductionItem)
USAGE_ROLES = (
    NUMBER,
    _usage("use", "使用時機", "occasion", "use", required=True),
    _usage(
        FLOW,
        *("廢氣量", "gas flow", "廢氣流量", "flow"),
        hint="流量|氣量|排放量|flow|m[3³]",
        measure=Measure.like("Nm³/hr"),
    ),
    _usage("mode", "連續或批次", "continuous or batch", "連續/批次", "mode"),
    _usage(
        "batch_hours",
        *("每批次時間", "hours per batch", "batch hours"),
        hint="時間|時數|hours|duration",
        measure=Measure.among(HOURS | DAYS),
    ),
    _usage("composition", "廢氣組成", "gas composition", "composition"),
    _usage("heating_value", "廢氣熱值", "heating value", "熱值", takes_unit=True),
    _usage("description", "說明", "description"),
    UNIT,
    STATUS,
)
REDUCTION_ROLES = (
    NUMBER,
    _reduction("text", "改善方式", "measure", "改善措施", "減量措施", required=True),
    _reduction(
        "due_on",
        *("改善完成日期", "to be completed by", "預定完成日期", "預計完成日期", "due date", "due"),
        hint="期限|完[成工]日|deadline",
    ),
    _reduction("completed_on", "實際完成日期", "completed on", hint="實際|完[成工]日|completed"),
    STATUS,
)


class PlanImporter(RecordImporter):
    """Items are matched by number within one version of the plan."""

    capacities = ("administers",)
    model: ClassVar[type[UsageItem | ReductionItem]]
    other_model: ClassVar[type[UsageItem | ReductionItem]]

    @abstractmethod
    def cell_parsers(self, table: Table) -> dict[str, Parser]: ...

    @property
    def plant(self) -> Plant:
        assert self.scope.plant, "A plan is imported from its plant's page."
        return self.scope.plant

    def start(self, table: Table) -> None:
        self.parsers = self.cell_parsers(table)
        self.items: dict[str, Wanted] = {}
        versions = [(str(plan.effective_from), str(plan)) for plan in self.plant.plans.all()]
        if versions:
            self.asked["plan"] = forms.ChoiceField(
                label=gettext("Version of the plan"),
                choices=[*versions, (NEW, gettext("A new version"))],
                widget=forms.RadioSelect,
            )
        self.asked["effective_from"] = forms.CharField(
            label=gettext("A new version is in force from"),
            help_text=gettext("Such as 115/3/4 or 2026-03-04."),
            required=False,
        )

    def take(self, row: Row) -> None:
        number = row.parse("number", lambda text: valid(self.model, "number", narrow(text)))
        if number in self.items:
            cause = Message("Row %(row)s has this number too.", row=self.items[number].row.number)
            raise row.error("number", cause)
        parsers = self.parsers | self.figures(row, *self.units.measures)
        self.items[number] = Wanted(row, self.values(row, self.model, parsers))

    def write(self) -> Outcome:
        self.plant.lock()
        plan = self._plan(self._day())
        stored = {item.number: item for item in self.model.objects.filter(plan=plan)}
        for number, wanted in self.items.items():
            item = stored.pop(number, None) or self.model(plan=plan, number=number)
            with self.problems.collecting():
                self.store(self.plant, item, f"{plan} · {number}", wanted)
        if stored:
            kept = ", ".join(stored)
            self.notes.append(Message("Items not in the file are kept: %(items)s", items=kept))
        return self.conclude(reverse("admin:plants_plan_change", args=[plan.pk]))

    def _day(self) -> date:
        chosen, typed = self.answers.get("plan"), self.answers.get("effective_from")
        if typed and chosen not in (None, "", NEW):
            raise Question("Choose an existing version or date a new one, not both.")
        if not (text := typed or (chosen != NEW and chosen)):
            raise Question("Choose the plan's version, or give the date of a new one.")
        return parse_date(str(text))

    def _plan(self, day: date) -> Plan:
        """The version of that date. A new one takes its other table from the one before it."""
        previous = Plan.in_force(self.plant, day)
        if previous and previous.effective_from == day:
            return previous
        plan = Plan.objects.create(plant=self.plant, effective_from=day)
        self.notes.append(Message("A new version starts on %(day)s.", day=form_date(day)))
        carried = list(self.other_model.objects.filter(plan=previous))
        for item in carried:
            item.pk, item.plan, item._state.adding = None, plan, True
            item.save()
        if carried:
            self.notes.append(Message("Its other table is copied from %(plan)s.", plan=previous))
        return plan


class UsageImporter(PlanImporter):
    title = _("The plan's usage table")
    explanation = _(
        "The occasions on which the plan allows flaring, which field 17 cites. One item a row, "
        "with its number and occasion. You choose the plan's version after uploading."
    )
    model, other_model = UsageItem, ReductionItem
    kind, roles = "usage", USAGE_ROLES

    @classmethod
    def template(cls, plant: Plant) -> bytes:
        head = ["項次", "使用時機", "廢氣量 (Nm³/hr)", "連續或批次", "每批次時間 (hr)"]
        example = gettext("For example: %(row)s") % {"row": "1 | 開車 | 12,000 | 批次 | 8"}
        return blank_workbook(
            cls.title, [*head, "廢氣組成", "廢氣熱值", "說明"], [[f"※ {example}"]]
        )

    def cell_parsers(self, table: Table) -> dict[str, Parser]:
        self.parse_use = choice_parser(Use, USES)
        self.unanswered = False
        heat_unit = table.unit("heating_value") if "heating_value" in table.index else ""
        return {
            "mode": choice_parser(UsageItem.Mode, MODES),
            "composition": one_line,
            "heating_value": lambda text: one_line(f"{text} {heat_unit}"),
            "description": one_line,
        }

    def take(self, row: Row) -> None:
        super().take(row)
        if text := row.text("use"):
            self.items[narrow(row.text("number"))].values["use"] = self._use(row, text)

    def write(self) -> Outcome:
        if self.unanswered:
            raise Question("Some occasions are not one of the listed uses. Choose which each is.")
        return super().write()

    def _use(self, row: Row, text: str) -> str:
        """Plans often say just 必要操作, of which there are seven kinds."""
        try:
            return self.parse_use(text)
        except BadInput:
            name = f"use-{row.number}"
        label = gettext("Row %(row)s: which use is “%(text)s”?")
        self.asked[name] = forms.ChoiceField(
            label=label % {"row": row.number, "text": excerpt(f"{text} {row.text('description')}")},
            choices=[("", "—"), *Use.choices],
        )
        answer = str(self.answers.get(name, ""))
        self.unanswered |= answer not in Use.values
        return answer


class ReductionImporter(PlanImporter):
    title = _("The plan's reduction table")
    explanation = _(
        "The plan's measures for flaring less, which field 26 cites. One item a row, with its "
        "number, measure and due date. You choose the plan's version after uploading."
    )
    model, other_model = ReductionItem, UsageItem
    kind, roles = "reduction", REDUCTION_ROLES

    @classmethod
    def template(cls, plant: Plant) -> bytes:
        example = gettext("For example: %(row)s") % {"row": "1 | 增設廢氣回收系統 | 115/12/31"}
        head = ["項次", "改善方式", "改善完成日期", "實際完成日期"]
        return blank_workbook(cls.title, head, [[f"※ {example}"]])

    def cell_parsers(self, table: Table) -> dict[str, Parser]:
        days = {key: day_parser(self.layout, key) for key in ("due_on", "completed_on")}
        return {"text": one_line, **days}
