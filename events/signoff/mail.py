"""E-mail the notices that are due: one message a person, in Chinese and then English."""

import logging
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from uuid import uuid4

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import Q
from django.utils.text import Truncator

from events.models import Notice
from plants import clock
from plants.models import User

logger = logging.getLogger(__name__)

CLAIM_LASTS = timedelta(minutes=15)
"""After this, the sender is taken to have died, and another may send its notices."""


@dataclass
class Outcome:
    sent: dict[User, int] = field(default_factory=dict)
    failed: dict[User, str] = field(default_factory=dict)


def send_due(user_ids: Collection[int] | None = None) -> Outcome:
    """Send to these people, or to everyone. Whatever fails stays due."""
    outcome = Outcome()
    if not settings.EMAIL_URL:
        return outcome
    due = Notice.objects.filter(mail_due=True)
    if user_ids is not None:
        due = due.filter(user__in=user_ids)
    reachable = due.readable().exclude(user__email="")
    due.exclude(pk__in=reachable.values("pk")).update(mail_due=False)
    users = list(User.objects.filter(pk__in=due.values("user")))
    for index, user in enumerate(users):
        connection = get_connection()
        try:
            connection.open()
        except (OSError, ValueError) as error:
            # Trying the others would only wait out the same timeout again.
            outcome.failed |= dict.fromkeys(users[index:], str(error))
            break
        else:
            _send_to(user, EmailMessage(connection=connection), outcome)
        finally:
            with suppress(OSError):
                connection.close()
    return outcome


def send_or_log(user_ids: Collection[int] | None = None) -> None:
    for user, reason in send_due(user_ids).failed.items():
        logger.warning("E-mail to %s failed, and `remind` will retry: %s", user.username, reason)


def _send_to(user: User, message: EmailMessage, outcome: Outcome) -> None:
    """One UPDATE claims the notices, so rival senders get none and no lock is held meanwhile."""
    claim, now = uuid4(), clock.now()
    due = Notice.objects.filter(user=user, mail_due=True)
    free = Q(mail_claim=None) | Q(mail_claimed_at__lt=now - CLAIM_LASTS)
    due.filter(free).update(mail_claim=claim, mail_claimed_at=now)
    claimed = due.filter(mail_claim=claim)
    notices = list(claimed.select_related("plant").order_by("pk"))
    if not notices:
        return
    message.to, message.subject, message.body = [user.email], _subject(notices), _body(notices)
    message.extra_headers["Auto-Submitted"] = "auto-generated"
    try:
        message.send()
    except (OSError, ValueError) as error:  # SMTP's errors, and an address that cannot be used
        claimed.update(mail_claim=None)
        outcome.failed[user] = str(error)
    else:
        claimed.update(mail_due=False)
        outcome.sent[user] = len(notices)


def _subject(notices: Sequence[Notice]) -> str:
    if len(notices) > 1:
        return f"[flarereport] {len(notices)} 則通知 / {len(notices)} notices"
    return "[flarereport] " + Truncator(" ".join(notices[0].text_zh.split())).chars(80)


def _body(notices: Sequence[Notice]) -> str:
    def item(notice: Notice, text: str) -> str:
        return f"{notice.plant.name}\n{text}\n{settings.BASE_URL}{notice.path}\n"

    chinese = [item(notice, notice.text_zh) for notice in notices]
    english = [item(notice, notice.text_en) for notice in notices]
    return "\n".join([*chinese, "-" * 40 + "\n", *english])
