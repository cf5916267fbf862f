"""Turning recurring duties on, and recording that one was done."""

from datetime import date

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.compliance.routines import RULES, Round
from events.forms.fields import DATE_HINT, DayField, formfield
from events.models import RoutineRecord
from events.rules.printing import form_date
from plants import clock
from plants.forms.stale import StaleCheck
from plants.models import Plant


class RoutinesForm(StaleCheck, forms.Form):
    """A date for each duty."""

    def __init__(self, data: QueryDict | None, plant: Plant) -> None:
        super().__init__(data)
        self.plant, since = plant, dict(plant.routines.values_list("kind", "since"))
        for kind in RULES:
            self.fields[kind.value] = DayField(
                label=kind.label, required=False, initial=since.get(kind)
            )

    def store(self) -> None:
        for kind in self.changed_data:
            if since := self.cleaned_data[kind]:
                self.plant.routines.update_or_create(kind=kind, defaults={"since": since})
            else:
                for routine in self.plant.routines.filter(kind=kind):
                    routine.delete()


class RecordForm(StaleCheck, forms.ModelForm):
    done_on = DayField(label=_("Done on"), help_text=DATE_HINT)

    class Meta:
        model = RoutineRecord
        fields = ["done_on", "reference"]
        formfield_callback = formfield

    def __init__(self, data: QueryDict | None, record: RoutineRecord, round_: Round) -> None:
        super().__init__(data, instance=record)
        self.round = round_

    def clean_done_on(self) -> date:
        day: date = self.cleaned_data["done_on"]
        if day > clock.today():
            raise forms.ValidationError(gettext("That day has not come yet."))
        if day < self.round.earliest:
            values = {"day": form_date(self.round.earliest)}
            raise forms.ValidationError(gettext("It cannot be before %(day)s.") % values)
        for other in self.round.records:
            if other != self.instance and (other.done_on == day or not self.round.repeats):
                message = gettext("It is already recorded as done on %(day)s.")
                raise forms.ValidationError(message % {"day": form_date(other.done_on)})
        return day
