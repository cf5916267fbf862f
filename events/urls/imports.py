"""Uploading files, and past events."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
