"""Filling in and signing reports."""

from django.urls import include, path

from events.views import batches, comments, drafts, files, lists, review, totals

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
    path("reports/", lists.reports, name="reports"),
    path("reports/new/", drafts.start, name="start"),
    *(
        path(f"reports/{move}/", batches.batch, {"move": move}, name=f"{move}-many")
        for move in batches.BATCHES
    ),
    path("reports/changed-totals/", totals.changed, name="changed-totals"),
    path("reports/changed-totals/correct/", totals.correct, name="correct-totals"),
    path("reports/<int:serial>/", review.report, name="report"),
    path("reports/<int:serial>/v<int:number>/", include(of_version)),
]

site_patterns = [path("", lists.home, name="home")]
