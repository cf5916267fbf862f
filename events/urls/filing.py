"""Filing, deputies and notices."""

from django.urls import path

from events.views import cover_letter, deputies, filing, mail, notices, role_requests

urlpatterns = [
    path("filing/", filing.page, name="filing"),
    path("filing/letter/", cover_letter.page, name="cover-letter"),
    path("filing/zip/", filing.download, name="filing-zip"),
    path("reports/<int:serial>/v<int:number>/filing/", filing.record, name="record-filing"),
    path("deputies/", deputies.page, name="deputies"),
    path("deputies/<int:pk>/end/", deputies.end, name="end-deputy"),
]

site_patterns = [
    path("notices/", notices.notices, name="notices"),
    path("notices/<int:pk>/", notices.notice, name="notice"),
    path("role-requests/<int:pk>/", role_requests.page, name="role-request"),
    path("mail/", mail.unsent, name="unsent-mail"),
]
