"""What the senders of e-mail and of alerts share."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from threading import Thread
from typing import Any
from uuid import uuid4

from django.db import connection
from django.db.models import Q, QuerySet

from plants import clock

logger = logging.getLogger(__name__)

MOST_DOUBTS = 2
"""How often a message goes with no answer before it is given up. Each may have arrived."""


@contextmanager
def turn(row: QuerySet[Any], lasts: timedelta) -> Iterator[bool]:
    """Whether we got the `Turn` in `row`. After `lasts`, its holder is taken to have died."""
    me = uuid4()
    free = row.filter(Q(holder=None) | Q(until__lt=clock.now()))
    is_mine = bool(free.update(holder=me, until=clock.now() + lasts))
    try:
        yield is_mine
    finally:
        row.filter(holder=me).update(holder=None)


def in_background(name: str, job: Callable[[], object]) -> Thread:
    def run() -> None:
        try:
            job()
        except Exception:
            logger.exception("Sending %s failed. It will be tried again.", name)
        finally:
            connection.close()

    # Not a daemon, so that a process which is ending finishes its message.
    thread = Thread(target=run, name=name, daemon=False)
    thread.start()
    return thread
