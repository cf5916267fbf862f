"""The compliance desk: duties and the improvement plan."""

from django.urls import path

from events.urls import converters  # noqa: F401  # Registers <day:...>.
from events.views import (
    alarms,
    breakdowns,
    duties,
    flaring,
    improvement,
    non_events,
    planned,
    routines,
)

urlpatterns = [
    path("duties/", duties.listing, name="duties"),
    path("duties/<day:day>/file/", duties.file_day, name="file-day"),
    path("duties/<day:day>/afterwards/", duties.afterwards, name="afterwards"),
    path("duties/<day:day>/<slug:kind>/", duties.record, name="duty"),
    path("days/<day:day>/not-an-event/", non_events.non_event, name="non-event"),
    path("days/<day:day>/breakdowns/", breakdowns.of_day, name="breakdowns"),
    path("days/<day:day>/breakdowns/record/", breakdowns.record, name="record-breakdown"),
    path("days/<day:day>/done-now/", flaring.done_now, name="done-now"),
    path("flaring/", flaring.start, name="flaring-now"),
    path("flaring/<int:serial>/stop/", flaring.stop, name="flaring-stopped"),
    path("feeds/<int:pk>/end/", alarms.end_feed, name="end-feed"),
    path("duties/planned/", planned.listing, name="planned"),
    path("duties/planned/new/", planned.edit, name="add-planned"),
    path("duties/planned/<int:pk>/", planned.edit, name="change-planned"),
    path("duties/recurring/", routines.listing, name="routines"),
    path("duties/recurring/choose/", routines.choose, name="choose-routines"),
    path("duties/recurring/<slug:kind>/<int:number>/", routines.record, name="routine"),
    path("improvement/", improvement.overview, name="improvement"),
    path("improvement/earlier/", improvement.plan, name="earlier-plan"),
    path("improvement/<int:year>/", improvement.plan, name="improvement-plan"),
    path("improvement/other-flaring/", improvement.other_flaring, name="other-flaring"),
]
