"""Getting a password link to its person."""

from dataclasses import dataclass
from functools import partial
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from events.signoff import mail
from plants.admin.base import administrator
from plants.models import Invitation, User


@dataclass(frozen=True)
class Link:
    invitation: Invitation
    url: str = ""  # Only at the moment of handing it over

    @property
    def picture(self) -> str:
        return segno.make(self.url).svg_data_uri(scale=4, light="#fff")

    @property
    def is_local(self) -> bool:
        return urlsplit(self.url).hostname in ("localhost", "127.0.0.1", "::1")


def can_mail(person: User) -> bool:
    return bool(settings.EMAIL_URL and person.email)


def make_link(request: HttpRequest, person: User) -> Link:
    """By e-mail wherever that is possible, so that nobody else sees it."""
    maker = administrator(request)
    invitation, secret = Invitation.issue(person, shown_to=None if can_mail(person) else maker)
    path = reverse("invitation", args=[secret])
    url = settings.BASE_URL + path if settings.BASE_URL else request.build_absolute_uri(path)
    if invitation.shown_to:
        return Link(invitation, url)
    context = {"invitation": invitation, "url": url, "maker": maker}
    text = render_to_string("registration/invitation.txt", context)
    subject = "[flarereport] 請設定您的密碼 / Choose your password"
    message = EmailMessage(subject, text, to=[person.email])
    transaction.on_commit(partial(mail.send_unstored, message), robust=True)
    return Link(invitation)
