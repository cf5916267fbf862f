"""The compliance desk: duties and the improvement plan."""

from django.urls import path

from events.views import lists

urlpatterns = [
    path(f"{name}/", lists.reports, name=name)
    for name in ("duties", "flaring-now", "planned", "improvement", "other-flaring")
]
