"""Lab results, and filling in several drafts at once."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
