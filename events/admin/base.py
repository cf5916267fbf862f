"""What the pages share whose records change what the readings give."""

from datetime import date

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext

from events.monitoring.changes import reassess
from events.rules.printing import form_date
from plants.admin.fields import PlantChoiceForm
from plants.models import Plant


class LockingForm(PlantChoiceForm):
    """The plant is its first field, so all the rest is checked and saved under the lock."""

    def clean_plant(self) -> Plant:
        plant: Plant = self.cleaned_data["plant"]
        plant.lock()
        return plant


def days_between(first: date | None, last: date | None) -> str:
    days = {"first": first and form_date(first), "last": last and form_date(last)}
    if first and last:
        return gettext("from %(first)s through %(last)s") % days
    if first:
        return gettext("from %(first)s on") % days
    return gettext("through %(last)s") % days if last else gettext("on all days")


def check_reports(request: HttpRequest, plant: Plant) -> None:
    """Flag the reports that would now take something else from the readings, and say so."""
    if differing := reassess(plant):
        text = gettext("Reports at this plant that differ from their readings: %(count)s.")
        messages.warning(request, text % {"count": len(differing)})
