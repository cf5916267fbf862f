"""Filling in and signing reports."""

from django.urls import include, path

from events.views import comments, drafts, files, lists, review

of_version = [
    path("", review.version, name="version"),
    path("edit/", drafts.edit, name="edit"),
    path("figures/", drafts.figures, name="figures"),
    path("evidence/", files.change_evidence, name="change-evidence"),
    path("evidence/<int:pk>/", files.evidence, name="evidence"),
    path("preview/", files.preview, name="preview"),
    path("document.<slug:kind>", files.document, name="document"),
    path("submit/", review.submit, name="submit"),
    path("sign/", review.sign, name="sign"),
    *(path(f"{move}/", comments.comment, {"move": move}, name=move) for move in comments.PAGES),
]

urlpatterns = [
    path("", lists.plant, name="plant"),
    path("reports/", lists.reports, name="reports"),
    path("reports/new/", drafts.start, name="start"),
    path("reports/<int:serial>/", review.report, name="report"),
    path("reports/<int:serial>/v<int:number>/", include(of_version)),
]

site_patterns = [path("", lists.home, name="home")]
