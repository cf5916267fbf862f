"""Tell administrators of a seal that is about to fail, or has, and of missing timestamps."""

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse

from events.documents import seal
from events.documents.wording import say
from events.models import Notice, Sealing, Version
from events.rules.messages import Message
from events.signoff import notices
from plants import clock
from plants.models import AuditEntry, Plant, Role, User, record

NO_TIMESTAMP = Message(
    "Approved and sealed without a trusted timestamp, because the timestamp service failed. The "
    "approval is not affected, but its time is from the server's clock."
)
SERVICE_FAILS = Message(
    "The timestamp service failed, and a report was approved without a timestamp. The server's "
    "log has the cause. Check FLAREREPORT_TIMESTAMP_URL."
)


def seen_by(user: User) -> list[str]:
    if not (user.is_superuser or user.administered_plants().exists()):
        return []
    found = [message for _, message in _of_the_key()]
    if settings.TIMESTAMP_URL and (last := Sealing.objects.last()) and last.missed_timestamp:
        found.append(SERVICE_FAILS)
    return [say(message) for message in found]


@transaction.atomic
def remind(plant: Plant) -> list[Notice]:
    """Someone who administers several plants hears once, because the key names no plant."""
    return [
        notice
        for key, message in _of_the_key()
        for notice in notices.tell(_administrators(plant), plant, key, message, reverse("home"))
    ]


def note_missed_timestamp(version: Version) -> None:
    """Each report's log says so. Administrators hear once a day, however large the batch."""
    record(version, AuditEntry.Action.CHANGE, note=say(NO_TIMESTAMP))
    plant = version.report.plant
    key = f"timestamp:{plant.pk}:{clock.today()}"
    notices.tell(_administrators(plant), plant, key, SERVICE_FAILS, version.get_absolute_url())


def _of_the_key() -> list[tuple[str, Message]]:
    """What is wrong, with the occasion that a notice of it goes by."""
    if seal.is_yet_to_be_made():
        return []
    try:
        key = seal.current_key()
    except seal.SealError as cause:
        message = Message("No report can get its final approval. %(cause)s", cause=cause)
        return [(f"seal:unusable:{clock.today():%G-%V}", message)]
    if warning := key.expiry_warning():
        stage = min(days for days in seal.WARNING_DAYS if key.days_left <= days)
        return [(f"seal:{seal.fingerprint(key.certificate)}:{stage}", warning)]
    return []


def _administrators(plant: Plant) -> QuerySet[User]:
    of_the_plant = plant.memberships.filter(role=Role.ADMIN).values("user")
    return User.objects.filter(Q(is_superuser=True) | Q(pk__in=of_the_plant), is_active=True)
