"""The words of a letter: all of a person's notices, in Chinese and then English."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils.encoding import punycode
from django.utils.text import Truncator

from events.models import Letter, Notice


def compose(letter: Letter, notices: Sequence[Notice]) -> EmailMessage:
    host = punycode(urlsplit(settings.BASE_URL).hostname or "localhost")
    headers = {"Auto-Submitted": "auto-generated", "Message-ID": f"<{letter.pk.hex}@{host}>"}
    return EmailMessage(_subject(notices), _body(notices), to=[letter.address], headers=headers)


def to_address(address: str, notices: Sequence[Notice]) -> EmailMessage:
    """A copy for an address that is no longer the person's."""
    headers = {"Auto-Submitted": "auto-generated"}
    return EmailMessage(_subject(notices), _body(notices), to=[address], headers=headers)


def _subject(notices: Sequence[Notice]) -> str:
    if len(notices) > 1:
        return f"[flarereport] {len(notices)} 則通知 / {len(notices)} notices"
    return "[flarereport] " + Truncator(" ".join(notices[0].text_zh.split())).chars(80)


def _body(notices: Sequence[Notice]) -> str:
    def item(notice: Notice, text: str) -> str:
        heading = f"{notice.plant.name}\n" if notice.plant else ""
        return f"{heading}{text}\n{settings.BASE_URL}{notice.path}\n"

    chinese = [item(notice, notice.text_zh) for notice in notices]
    english = [item(notice, notice.text_en) for notice in notices]
    return "\n".join([*chinese, "-" * 40 + "\n", *english])
