"""Alerts to a plant's addresses: queued with the change that raised them, and sent in order."""

import logging
from datetime import timedelta
from functools import partial
from threading import Thread

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from events.documents.lazy import on_first_use
from events.documents.wording import say
from events.models import Alert, AlertAddress, AlertFault
from events.rules import printing, retries
from events.rules.messages import Message
from events.signoff import sending
from plants import clock
from plants.models import Plant

logger = logging.getLogger(__name__)
gateway = on_first_use("events.signoff.alerts_gateway")

TURN_LASTS = timedelta(minutes=1)
"""Longer than one alert can take."""
LATE_AFTER = timedelta(minutes=2)


def send(plant: Plant, key: str, message: Message, path: str) -> None:
    """Queue it for the addresses that have not had the occasion `key`. It leaves on commit."""
    addresses = AlertAddress.objects.filter(plant=plant).exclude(alerts__key=key)
    with translation.override(settings.LANGUAGE_CODE):
        new = [Alert(address=each, key=key, text=say(message), path=path) for each in addresses]
    if new:
        Alert.objects.bulk_create(new, ignore_conflicts=True)
        transaction.on_commit(send_soon, robust=True)


def send_soon() -> list[Thread]:
    """Start a thread for each address that has something due and no sender."""
    free = _due().exclude(address__holder__isnull=False, address__until__gte=clock.now())
    ids = set(free.values_list("address", flat=True))
    return [sending.in_background("alerts", partial(send_due, pk)) for pk in ids]


def send_due(address_id: int) -> None:
    """Whoever finds the turn taken can leave: its holder looks again after giving it up."""
    while _due().filter(address=address_id).exists():
        with sending.turn(AlertAddress.objects.filter(pk=address_id), TURN_LASTS) as is_mine:
            if not is_mine:
                return
            if alert := _due().filter(address=address_id).order_by("pk").first():
                _send(alert)


def send_test(address: AlertAddress) -> bool:
    """Send while the administrator waits. Success also restarts an address that had stopped."""
    with translation.override(settings.LANGUAGE_CODE):
        text = _("This is a test of flare alerts. Nothing needs to be done.")
    if not _deliver(address, f"{address.plant.name}\n{text}"):
        return False
    send_soon()
    return True


def failing(addresses: QuerySet[AlertAddress]) -> list[AlertAddress]:
    """Also those that will fail, so that a changed secret key is known before an alarm."""
    return [
        each for each in addresses.select_related("plant") if each.fault or not each.is_readable
    ]


def retry(addresses: list[AlertAddress]) -> None:
    AlertAddress.objects.filter(pk__in=[each.pk for each in addresses]).update(
        **AlertAddress.AFRESH
    )
    transaction.on_commit(send_soon, robust=True)


def _due() -> QuerySet[Alert]:
    """News ends a wait: it is too urgent to sit out an hour's back-off."""
    news = Alert.objects.filter(is_due=True, created_at__gt=F("address__failed_at"))
    news = news.filter(created_at__lte=clock.now())  # Another server's clock may be ahead.
    return Alert.objects.filter(
        Q(address__retry_at=None)
        | Q(address__retry_at__lte=clock.now())
        | Q(address__in=news.values("address")),
        is_due=True,
        address__is_stopped=False,
    )


def _send(alert: Alert) -> None:
    row, address = Alert.objects.filter(pk=alert.pk), alert.address
    is_stale = clock.now() > alert.created_at + retries.GIVE_UP_AFTER
    if is_stale or alert.doubts >= sending.MOST_DOUBTS:
        logger.warning("Alert %s to %s was given up.", alert, address)
        row.update(is_due=False)
        return
    # Counted beforehand, in case this process dies before it learns the answer.
    row.update(doubts=alert.doubts + 1)
    text = _words(alert)
    connection.close()  # Many slow addresses must not use up the database's connections.
    if _deliver(address, text):
        row.update(is_due=False)
    elif address.fault != AlertFault.UNCONFIRMED:
        row.update(doubts=alert.doubts)


def _words(alert: Alert) -> str:
    lines = [alert.address.plant.name, alert.text]
    with translation.override(settings.LANGUAGE_CODE):
        if clock.now() > alert.created_at + LATE_AFTER:
            at = printing.form_datetime(timezone.localtime(alert.created_at))
            lines.insert(1, _("Delayed. This was raised at %(at)s.") % {"at": at})
        if alert.doubts:
            lines.append(_("Sent again, in case it did not arrive."))
    if settings.BASE_URL:
        lines.append(settings.BASE_URL + alert.path)
    return "\n".join(lines)


def _deliver(address: AlertAddress, text: str) -> bool:
    # Not if the URL has been replaced meanwhile: the answer is about the old one.
    row = AlertAddress.objects.filter(pk=address.pk, encrypted_url=address.encrypted_url)
    url = address.read_url()
    failure = gateway.deliver(url, text) if url else (AlertFault.UNREADABLE, "")
    if not failure:
        row.update(**AlertAddress.AFRESH, delivered_at=clock.now())
        return True
    fault, detail = failure
    address.note_failure(fault, detail, stops=fault == AlertFault.REFUSED)
    row.update(**{name: getattr(address, name) for name in AlertAddress.AFRESH})
    logger.warning("An alert to %s at %s failed: %s %s", address, address.plant, fault, detail)
    return False
