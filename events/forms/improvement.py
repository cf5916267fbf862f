"""The progress of an improvement plan, and the figures that its triggers need."""

from datetime import date
from itertools import pairwise

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.compliance.outlook import Outlook
from events.forms.fields import DATE_HINT, DayField, NumberField, formfield
from events.models import ImprovementPlan, OtherFlaring
from events.rules.printing import form_date
from plants import clock
from plants.forms.kept import KeepsTyping
from plants.forms.stale import StaleCheck
from plants.models import Plant

STEPS = ("triggered_on", "filed_on", "approved_on", "folded_on")


class PlanForm(StaleCheck, forms.ModelForm):
    triggered_on = DayField(label=_("Triggered on"), help_text=DATE_HINT)
    filed_on = DayField(label=_("Filed on"), required=False)
    approved_on = DayField(label=_("Approved on"), required=False)
    folded_on = DayField(label=_("Applied to fold it into the usage plan on"), required=False)

    class Meta:
        model = ImprovementPlan
        fields = [
            "triggered_on",
            "filed_on",
            "filing_number",
            "approved_on",
            "approval_number",
            "folded_on",
        ]
        formfield_callback = formfield

    def __init__(self, data: QueryDict | None, plan: ImprovementPlan, outlook: Outlook) -> None:
        super().__init__(data, instance=plan)
        self.taken = {other.year for other in outlook.plans if other is not plan}
        if not plan.by_hand:
            del self.fields["triggered_on"]

    def clean_triggered_on(self) -> date:
        day: date = self.cleaned_data["triggered_on"]
        if day.year in self.taken:
            raise forms.ValidationError(gettext("That year already has an improvement plan."))
        return day

    def clean(self) -> None:
        if self.errors:
            return
        days = {"triggered_on": self.instance.triggered_on} | self.cleaned_data
        for name in STEPS:
            if days[name] and days[name] > clock.today():
                self.add_error(name, gettext("That day has not come yet."))
        for earlier, later in pairwise(STEPS):
            if days[later] and not days[earlier]:
                self.add_error(earlier, gettext("Give this date too: the next step has one."))
            elif days[later] and days[later] < days[earlier]:
                values = {"day": form_date(days[earlier])}
                self.add_error(later, gettext("It cannot be before %(day)s.") % values)

    def store(self) -> None:
        plan = self.instance
        plan.year = plan.triggered_on.year
        # A plan that the figures made due and then undid leaves its row behind.
        for stale in plan.plant.improvement_plans.filter(year=plan.year).exclude(pk=plan.pk):
            stale.delete()
        plan.save()


class MonthsForm(KeepsTyping, StaleCheck, forms.Form):
    """A year's flaring outside events. A month that has not begun takes no figures."""

    def __init__(self, data: QueryDict | None, plant: Plant, year: int) -> None:
        super().__init__(data)
        stored = {each.month: each for each in plant.other_flaring.filter(month__year=year)}
        firsts = [date(year, number, 1) for number in range(1, 13)]
        self.months = [stored.get(day) or OtherFlaring(plant=plant, month=day) for day in firsts]
        self.names = ["voc_kg", "so2_kg"]
        if plant.kind == Plant.Kind.REFINERY:
            self.names.append("crude_barrels")
        columns = [field for field in OtherFlaring._meta.fields if field.name in self.names]
        self.head = [capfirst(column.verbose_name) for column in columns]
        for month in self.months:
            for column in columns:
                attrs = {
                    "class": "form-control number",
                    "aria-label": f"{month} {column.verbose_name}",
                }
                self.fields[f"{column.name}-{month.month.month}"] = NumberField(
                    required=False,
                    initial=getattr(month, column.name),
                    validators=column.validators,
                    disabled=month.month > clock.today(),
                    widget=forms.TextInput(attrs),
                )

    @property
    def rows(self) -> list[tuple[OtherFlaring, list[forms.BoundField]]]:
        return [(m, [self[f"{name}-{m.month.month}"] for name in self.names]) for m in self.months]

    def store(self) -> None:
        for month, cells in self.rows:
            values = [self.cleaned_data[cell.name] for cell in cells]
            if values != [getattr(month, name) for name in self.names]:
                for name, value in zip(self.names, values, strict=True):
                    setattr(month, name, value)
                month.save()
