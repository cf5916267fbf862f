import json
from datetime import date
from typing import Any

import django_filters
from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from events.audit.narration import kind_of
from events.forms.filters import DayFilter, SearchFilter
from events.rules.hours import DAY_MINUTES
from plants import clock
from plants.models import AuditEntry, User

Entries = QuerySet[AuditEntry]


class LogFilter(django_filters.FilterSet):
    q = SearchFilter(label=_("Search"), method="search")
    person = django_filters.ModelChoiceFilter(
        "actor", label=_("Changed by"), empty_label=_("All"), queryset=User.objects.none()
    )
    kind = django_filters.ChoiceFilter("model", label=_("Kind of record"), empty_label=_("All"))
    action = django_filters.ChoiceFilter(
        label=_("Action"), empty_label=_("All"), choices=AuditEntry.Action.choices
    )
    since = DayFilter(label=_("From"), method="from_day")
    until = DayFilter(label=_("To"), method="through_day")

    def __init__(self, data: Any, log: Entries) -> None:
        """Offers only the people and kinds of record that are in this log."""
        super().__init__(data, log)
        log = log.order_by()
        self.filters["person"].queryset = User.objects.filter(pk__in=log.values("actor"))
        kinds = sorted(log.values_list("model", flat=True).distinct())
        self.filters["kind"].extra["choices"] = [(kind, capfirst(kind_of(kind))) for kind in kinds]

    def from_day(self, entries: Entries, name: str, day: date) -> Entries:
        return entries.filter(at__gte=clock.moment(day))

    def through_day(self, entries: Entries, name: str, day: date) -> Entries:
        return entries.filter(at__lt=clock.moment(day, DAY_MINUTES))

    def search(self, entries: Entries, name: str, text: str) -> Entries:
        """Every word must be in the record's name, the person's, the note or a value."""
        found = entries.alias(stored=Cast("changes", TextField()))
        for word in text.split():
            match = Q(label__icontains=word) | Q(actor_name__icontains=word)
            match |= Q(note__icontains=word)
            # SQLite keeps Chinese in JSON as \u escapes, and PostgreSQL as it is.
            for escaped in (True, False):
                match |= Q(stored__icontains=json.dumps(word, ensure_ascii=escaped)[1:-1])
            found = found.filter(match)
        return found
