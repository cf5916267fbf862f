"""The plant's page, all plants, and the workbooks."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
site_patterns: list[URLPattern] = []
