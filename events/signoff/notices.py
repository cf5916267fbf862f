"""Who is told what. events.signoff.mail sends it on."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.conf import settings
from django.db import transaction

from events.documents.wording import Text
from events.models import Notice, Report, State, Version
from events.rules import printing
from events.rules.messages import Message
from events.signoff import mail, moves
from plants.access import Standing
from plants.models import AuditEntry, Deputy, Plant, User

_held: ContextVar[set[int] | None] = ContextVar("held", default=None)


def tell(
    users: Iterable[User],
    plant: Plant | None,
    key: str,
    message: Message,
    path: str,
    *,
    report: Report | None = None,
) -> list[Notice]:
    """Tell those who have not yet heard of the occasion `key`, and return their notices.

    With `report`, that report's next move overtakes the notices.
    """
    text = Text.of(message)
    shared = {"plant": plant, "report": report, "path": path}
    texts = {"text_zh": text.zh, "text_en": text.en}
    new = []
    for user in users:
        by_mail = bool(settings.EMAIL_URL and user.email)
        notice, created = Notice.objects.get_or_create(
            user=user, key=key, defaults={**shared, **texts, "mail_due": by_mail}
        )
        if created:
            new.append(notice)
    _post({notice.user_id for notice in new if notice.mail_due})
    return new


def holders(plant: Plant, role: str) -> set[User]:
    return {each.user for each in plant.memberships.filter(role=role).select_related("user")}


@contextmanager
def holding_mail() -> Iterator[set[int]]:
    """Send nothing within the block. Yields the ids of the people who have mail as a result."""
    user_ids: set[int] = set()
    token = _held.set(user_ids)
    try:
        yield user_ids
    finally:
        _held.reset(token)


@contextmanager
def gathered() -> Iterator[None]:
    """Hold e-mail back until the block ends, so that a batch sends each person one."""
    with holding_mail() as user_ids:
        yield
    _post(user_ids)


def announce(version: Version, entry: AuditEntry) -> None:
    """Tell whoever should hear of the move that `entry` records."""
    report = version.report
    Notice.objects.filter(report=report).settle()
    if version.state == State.REVIEW:
        _ask_signers(version)
        return
    if entry.action == AuditEntry.Action.RETURN and entry.actor:
        message = Message(
            "%(name)s returned %(report)s: %(reason)s",
            name=entry.actor.name,
            report=_title(version),
            reason=entry.note,
        )
    elif entry.action == AuditEntry.Action.APPROVE:
        message = Message("Approved, and ready to file: %(report)s.", report=_title(version))
    else:
        return
    assert version.submitter
    path = version.get_absolute_url()
    tell([version.submitter], report.plant, f"move:{entry.pk}", message, path, report=report)


def pass_on_remark(version: Version, entry: AuditEntry) -> None:
    """Tell the submitter what a signer said. No later move overtakes this."""
    assert version.submitter
    assert entry.actor
    message = Message(
        "%(name)s signed %(report)s with a remark: %(remark)s",
        name=entry.actor.name,
        report=_title(version),
        remark=entry.note,
    )
    path = version.get_absolute_url()
    tell([version.submitter], version.report.plant, f"remark:{entry.pk}", message, path)


@transaction.atomic
def catch_up(plant: Plant) -> list[Notice]:
    """Follow changes in who may sign, such as a deputy's first day, on the reports that wait."""
    plant.lock()
    waiting = Version.objects.filter(report__plant=plant, state=State.REVIEW)
    waiting = waiting.select_related("report__plant", "snapshot")
    return [notice for version in waiting for notice in _ask_signers(version)]


def _ask_signers(version: Version) -> list[Notice]:
    report, role = version.report, version.waiting_for
    plant = report.plant
    deputies = Deputy.acting(plant).filter(role=role).select_related("user")
    candidates = holders(plant, role) | {deputy.user for deputy in deputies}
    signers = [u for u in candidates if not moves.refusal("sign", Standing(u, plant), version)]
    key = f"sign:{version.snapshot_id}:{role}"
    Notice.objects.filter(report=report, key=key).exclude(user__in=signers).settle()
    message = Message("Waiting for your signature: %(report)s.", report=_title(version))
    return tell(signers, plant, key, message, version.get_absolute_url(), report=report)


def _title(version: Version) -> Message:
    report = version.report
    values = {"flares": report.flare_ids, "day": printing.form_date(report.day), "no": report}
    if version.voids:
        return Message("the voiding of report %(no)s (%(flares)s, %(day)s)", **values)
    if version.number > 1:
        return Message("the correction of report %(no)s (%(flares)s, %(day)s)", **values)
    return Message("report %(no)s (%(flares)s, %(day)s)", **values)


def _post(user_ids: set[int]) -> None:
    if (held := _held.get()) is not None:
        held.update(user_ids)
    elif user_ids:
        # After the commit, and robust, so that no fault in the mail can touch the move.
        transaction.on_commit(mail.send_soon, robust=True)
