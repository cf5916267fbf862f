"""The compliance desk: duties and the improvement plan."""

from django.urls import path

from events.views import lists

urlpatterns = [path("improvement/", lists.plant, name="improvement")]
