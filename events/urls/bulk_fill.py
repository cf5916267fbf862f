"""Lab results, and filling in several drafts at once."""

from django.urls import path

from events.views import bulk_fill, lab

urlpatterns = [
    path("reports/fill/", bulk_fill.fill_many, name="fill-many"),
    path("lab/", lab.preview, name="lab-preview"),
    path("lab/template/", lab.template, name="lab-template"),
    path("reports/<int:serial>/v<int:number>/lab/", lab.rows, name="lab-rows"),
]
