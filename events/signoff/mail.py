"""Send the e-mail that is due: one sender at a time, and never while a request waits."""

import logging
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import F, Q

from events.models import Letter, MailFault, MailRoute, MailTurn, Notice
from events.models.mail import Attempts
from events.rules import retries
from events.signoff import letters, sending, smtp
from events.signoff.sending import MOST_DOUBTS
from events.signoff.smtp import Failure
from plants import clock
from plants.models import User

logger = logging.getLogger(__name__)

TURN_LASTS = timedelta(minutes=15)
"""Longer than one message can take."""


@dataclass
class Outcome:
    sent: dict[User, int] = field(default_factory=dict)
    failed: dict[User, str] = field(default_factory=dict)


def send_due() -> Outcome:
    """Whoever finds the turn taken can leave: its holder looks again after giving it up."""
    outcome = Outcome()
    while settings.EMAIL_URL and _next(outcome):
        with _turn() as is_mine:
            if not is_mine:
                break
            if letter := _next(outcome):
                _send(letter, outcome)
    return outcome


def send_soon() -> None:
    if settings.EMAIL_URL:
        _in_background(_send_and_log)


def send_unstored(message: EmailMessage) -> None:
    """One try, for a message that holds a secret and so cannot wait in the database."""

    def send() -> None:
        for _ in range(TURN_LASTS.seconds):
            with _turn() as is_mine:
                if is_mine:
                    route = _route()
                    if route.is_stopped or _deliver(route, message):
                        logger.warning("E-mail to %s was not sent.", message.to[0])
                    break
            time.sleep(1)
        _send_and_log()

    _in_background(send)


def _send_and_log() -> None:
    for user, reason in send_due().failed.items():
        logger.warning("E-mail to %s failed: %s", user.username, reason)


def _in_background(job: Callable[[], None]) -> None:
    if isinstance(get_connection(), smtp.EmailBackend):
        sending.in_background("mail", job)
    else:  # No server to wait for
        job()


def _turn() -> AbstractContextManager[bool]:
    """Taking turns also means that a wrong password is tried by one process only."""
    MailTurn.objects.get_or_create(pk=1)
    return sending.turn(MailTurn.objects.all(), TURN_LASTS)


def _route() -> MailRoute:
    return MailRoute.objects.get_or_create(fingerprint=MailRoute.of_settings())[0]


def _next(outcome: Outcome) -> Letter | None:
    """A letter that may go now, which is unsaved if it is new."""
    due = Notice.objects.filter(mail_due=True)
    if not due.exists():
        return None
    due.exclude(pk__in=due.readable().exclude(user__email="").values("pk")).update(mail_due=False)
    if not (route := _route()).is_ready:
        return None
    held = Letter.objects.filter(address=F("user__email")).filter(
        Q(is_stopped=False, notices__mail_due=True) | Q(fault=MailFault.ADDRESS, route=route)
    )
    by_user = {letter.user_id: letter for letter in held.order_by("is_stopped")}
    for user in User.objects.filter(pk__in=due.values("user")).order_by("pk"):
        letter = by_user.get(user.pk) or Letter(user=user, address=user.email)
        if letter.is_ready and user not in outcome.failed:
            letter.route = route
            return letter
    return None


def _send(letter: Letter, outcome: Outcome) -> None:
    if letter.doubts >= MOST_DOUBTS:  # Its senders died.
        _fail(letter, Failure(MailFault.UNCONFIRMED, "-"), outcome)
        return
    # Counted beforehand, in case this process dies before it learns the answer.
    letter.doubts += 1
    letter.save()
    due = Notice.objects.filter(user=letter.user, mail_due=True)
    if letter.doubts == 1:  # One that may have arrived takes on nothing new under its Message-ID.
        due.update(letter=letter)
    carried = due.filter(letter=letter)
    if notices := list(carried.select_related("plant").order_by("pk")):
        if failure := _deliver(letter.route, letters.compose(letter, notices)):
            _fail(letter, failure, outcome)
            return
        carried.update(mail_due=False)
        outcome.sent[letter.user] = outcome.sent.get(letter.user, 0) + len(notices)
    letter.delete()


def _deliver(route: MailRoute, message: EmailMessage) -> Failure | None:
    message.connection, is_connected, failure = get_connection(), False, None
    try:
        message.connection.open()
        is_connected = True
        message.send()
    except (OSError, ValueError) as error:
        failure = smtp.explain(error, is_connected=is_connected)
    finally:
        with suppress(OSError):
            message.connection.close()
    if failure and failure.is_the_servers:
        _note(route, failure)
    elif route.fault:
        MailRoute(pk=route.pk, fingerprint=route.fingerprint).save()
    return failure


def _fail(letter: Letter, failure: Failure, outcome: Outcome) -> None:
    outcome.failed[letter.user] = str(failure)
    if failure.fault != MailFault.UNCONFIRMED:
        letter.doubts -= 1
    if failure.is_the_servers:
        letter.save()
        return
    is_stale = clock.now() > letter.created_at + retries.GIVE_UP_AFTER
    _note(letter, failure, gives_up=letter.doubts >= MOST_DOUBTS or is_stale)
    # What a refused address was owed stays due, for when the address or the settings are mended.
    if letter.is_stopped and failure.fault != MailFault.ADDRESS:
        letter.notices.update(mail_due=False)


def _note(tried: Attempts, failure: Failure, *, gives_up: bool = False) -> None:
    tried.note_failure(failure.fault, failure.detail, stops=failure.is_permanent or gives_up)
    tried.save()
