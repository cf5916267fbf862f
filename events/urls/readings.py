"""Metered days."""

from django.urls import path

from events.urls import converters  # noqa: F401  # Registers <day:...>.
from events.views import days, intake, origins, readings

urlpatterns = [
    path("readings/", readings.days, name="readings"),
    path("readings/draft/", readings.draft, name="draft-days"),
    path("days/<day:day>/", days.day, name="day"),
    path("days/<day:day>/mark/", readings.mark, name="mark"),
    path("days/<day:day>/mark/withdraw/", readings.withdraw_mark, name="withdraw-mark"),
    path("days/<day:day>/idle/", readings.set_idle, name="set-idle"),
    path("days/<day:day>/take/", readings.take_day, name="take-day"),
    path("days/<day:day>/meters/<int:pk>/", origins.meter, name="meter-readings"),
    path("days/<day:day>/replaced/", intake.replaced, name="replaced-readings"),
    path("readings/waiting/", intake.waiting, name="waiting-data"),
    path("readings/waiting/decide/", intake.decide, name="decide-readings"),
    path("readings/waiting/files/<int:pk>/", intake.settle_file, name="settle-file"),
    path("readings/files/<slug:sha256>/", origins.data_file, name="data-file"),
    path("reports/<int:serial>/v<int:number>/intervals/", origins.quarters, name="intervals"),
    path("reports/<int:serial>/v<int:number>/readings/", readings.take, name="take-readings"),
]
