"""Read FLAREREPORT_EMAIL_URL, and check that the e-mail settings fit together."""

from email.utils import parseaddr
from typing import Any

import environ
from django.conf import settings
from django.core import checks

from flarereport.config.environment import url_parts

STARTTLS_PORTS = (25, 587)


def smtp_settings(url: str) -> dict[str, Any]:
    """Django's EMAIL_ settings. A bad address gives none, and the check below explains."""
    if not (parts := url_parts(url, "smtp", "smtps", "smtp+tls", "smtp+ssl")):
        return {}
    if parts.scheme == "smtps" and parts.port not in STARTTLS_PORTS:
        url = url.replace("smtps", "smtp+ssl", 1)  # django-environ takes smtps for STARTTLS.
    return environ.Env.email_url_config(url, backend="events.signoff.smtp.EmailBackend")


@checks.register("mail")
def check_mail(**kwargs: Any) -> list[checks.CheckMessage]:
    if not settings.EMAIL_URL:
        if not settings.DEFAULT_FROM_EMAIL:
            return []
        return [
            checks.Warning(
                "FLAREREPORT_EMAIL_FROM is set but FLAREREPORT_EMAIL_URL is not: no mail is sent.",
                hint="Name the mail server, such as smtp://mail.example.com:25.",
                id="flarereport.W001",
            )
        ]
    problems: list[checks.CheckMessage] = []
    if not smtp_settings(settings.EMAIL_URL):
        problems.append(
            checks.Error(
                "FLAREREPORT_EMAIL_URL is not the address of an SMTP server.",
                hint="Write it as smtp://host:25 or smtp+tls://user:password@host:587, and "
                "percent-encode any punctuation in the user and the password.",
                id="flarereport.E001",
            )
        )
    sender = settings.DEFAULT_FROM_EMAIL
    if "@" not in parseaddr(sender)[1].strip("@") or len(sender.splitlines()) > 1:
        problems.append(
            checks.Error(
                "FLAREREPORT_EMAIL_URL is set, so FLAREREPORT_EMAIL_FROM must be an address.",
                hint="Give the sender, such as flarereport@example.com.",
                id="flarereport.E002",
            )
        )
    base = url_parts(settings.BASE_URL, "http", "https")
    if not base or base.path or base.query or base.fragment:
        problems.append(
            checks.Error(
                "FLAREREPORT_EMAIL_URL is set, so links need FLAREREPORT_BASE_URL.",
                hint="Give the address that people open, with no path, such as "
                "https://flare.example.com.",
                id="flarereport.E003",
            )
        )
    return problems
