from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from events.forms.fields import DayField
from events.models import Report, State
from plants.forms.search import SearchField
from plants.models import Flare

SEARCHED = ("source_name", "source_location", "cause", "remarks", "filler_name", "filing_number")


class DayFilter(django_filters.Filter):
    field_class = DayField


class SearchFilter(django_filters.Filter):
    field_class = SearchField


class ReportFilter(django_filters.FilterSet):
    q = SearchFilter(label=_("Search"), method="search")
    state = django_filters.ChoiceFilter(
        "latest__state",
        label=_("State"),
        empty_label=_("All"),
        choices=[choice for choice in State.choices if choice[0] != State.SUPERSEDED],
    )
    flare = django_filters.ModelChoiceFilter(
        "flares",
        label=_("Flare"),
        empty_label=_("All"),
        to_field_name="code",
        queryset=lambda request: Flare.objects.filter(plant=request.plant),
    )
    since = DayFilter("day", "gte", label=_("From"))
    until = DayFilter("day", "lte", label=_("To"))

    def search(self, reports: QuerySet[Report], name: Any, text: str) -> QuerySet[Report]:
        """Every word must be in the report's text, or be its number or flare."""
        at_plant = self.request.plant.reports
        for word in text.split():
            found = Q(pk__in=at_plant.filter(flares__code__iexact=word).values("pk"))
            for field in SEARCHED:
                found |= Q(**{f"latest__{field}__icontains": word})
            serial = word.rpartition("-")[2]
            if serial.isdecimal() and len(serial) < 9:
                found |= Q(serial=int(serial))
            reports = reports.filter(found)
        return reports
