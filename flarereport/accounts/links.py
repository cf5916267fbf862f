"""Getting a password link to its person, and warning them when such links are led elsewhere."""

from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from events.signoff import mail
from plants.admin.base import administrator
from plants.models import AuditEntry, Invitation, User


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
    subject = "請設定您的密碼 / Choose your password"
    _send(person.email, subject, "invitation", invitation=invitation, url=url, maker=maker)
    return Link(invitation)


@receiver(post_save, sender=AuditEntry)
def tell_the_old_address(instance: AuditEntry, raw: bool, **kwargs: Any) -> None:
    """Whoever reads a person's mail can reset their password."""
    if raw or instance.plant_id or instance.model != User._meta.label_lower:
        return
    old, new = instance.changes.get("email", ["", ""])
    if old and settings.EMAIL_URL:
        subject = "您的電子郵件地址已變更 / Your e-mail address was changed"
        _send(old, subject, "address_changed", entry=instance, new=new)


def _send(to: str, subject: str, template: str, **context: Any) -> None:
    text = render_to_string(f"registration/{template}.txt", context)
    message = EmailMessage(f"[flarereport] {subject}", text, to=[to])
    transaction.on_commit(partial(mail.send_unstored, message), robust=True)
