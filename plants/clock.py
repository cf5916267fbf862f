"""The time, which the demo and the tests can set in order to act in the past."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time, timedelta

from django.utils import timezone

_pretended: ContextVar[datetime | None] = ContextVar("pretended", default=None)


def now() -> datetime:
    """Taipei time, whatever zone the server runs in."""
    return timezone.localtime(_pretended.get())


def today() -> date:
    return now().date()


def moment(day: date, minute: int = 0) -> datetime:
    return timezone.make_aware(datetime.combine(day, time()) + timedelta(minutes=minute))


@contextmanager
def set_to(when: datetime) -> Iterator[None]:
    token = _pretended.set(when)
    try:
        yield
    finally:
        _pretended.reset(token)
