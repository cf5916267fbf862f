"""What an administrator is shown of e-mail and alerts that fail, and their way to try again."""

from dataclasses import dataclass

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Least

from events.models import AlertAddress, Letter, MailFault, MailRoute, Notice
from events.signoff import alerts, mail, sending
from plants.models import Membership, User


@dataclass(frozen=True)
class Trouble:
    route: MailRoute | None
    letters: list[Letter]
    addresses: list[AlertAddress]

    def __bool__(self) -> bool:
        return bool(self.route or self.letters or self.addresses)


def failing_route() -> MailRoute | None:
    return MailRoute.objects.filter(fingerprint=MailRoute.of_settings()).exclude(fault="").first()


def seen_by(user: User) -> Trouble:
    """A plant's administrator sees the server's trouble, and that of their own plants."""
    addresses = alerts.failing(AlertAddress.objects.filter(plant__in=user.administered_plants()))
    if not (settings.EMAIL_URL and (user.is_superuser or user.administered_plants().exists())):
        return Trouble(None, [], addresses)
    unread = Notice.objects.filter(letter=OuterRef("pk")).unread()
    barred = Q(fault=MailFault.ADDRESS, route__fingerprint=MailRoute.of_settings())
    letters = Letter.objects.filter(
        Exists(unread) | barred, address=F("user__email"), user__is_active=True
    ).exclude(fault="")
    if not user.is_superuser:
        people = Membership.objects.filter(plant__in=user.administered_plants())
        letters = letters.filter(user__in=people.values("user"))
    letters = letters.select_related("user").order_by("-failed_at")
    return Trouble(failing_route(), list(letters), addresses)


@transaction.atomic
def retry(trouble: Trouble, user: User) -> None:
    if user.is_superuser:
        alerts.retry(trouble.addresses)
    if trouble.route:
        MailRoute.objects.filter(pk=trouble.route.pk).update(**MailRoute.AFRESH)
    letters = Letter.objects.filter(pk__in=[each.pk for each in trouble.letters])
    letters.update(**Letter.AFRESH, doubts=Least("doubts", sending.MOST_DOUBTS - 1))
    Notice.objects.filter(letter__in=trouble.letters).unread().update(mail_due=True)
    transaction.on_commit(mail.send_soon, robust=True)
