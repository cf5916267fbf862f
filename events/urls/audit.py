"""The audit log, and verifying."""

from django.urls import path

from events.views import log, verify

urlpatterns = [
    path("log/", log.log, name="log"),
    path("log/export/", log.export, name="log-export"),
]
site_patterns = [
    path("verify/", verify.verify, name="verify"),
    path("verify/seal.cer", verify.certificate, name="seal-certificate"),
    path("verify/seal-<slug:sha256>.cer", verify.used_certificate, name="used-certificate"),
    path("verify/<str:code>/", verify.paper, name="verify-paper"),
]
