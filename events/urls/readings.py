"""Metered days."""

from django.urls import path

from events.urls import converters  # noqa: F401  # Registers <day:...>.
from events.views import days, readings

urlpatterns = [
    path("readings/", readings.days, name="readings"),
    path("readings/draft/", readings.draft, name="draft-days"),
    path("days/<day:day>/", days.day, name="day"),
    path("days/<day:day>/mark/", readings.mark, name="mark"),
    path("days/<day:day>/mark/withdraw/", readings.withdraw_mark, name="withdraw-mark"),
    path("reports/<int:serial>/v<int:number>/readings/", readings.take, name="take-readings"),
]
