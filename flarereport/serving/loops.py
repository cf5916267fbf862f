"""What `remind` and `watch` do, run inside the server, so that a small site needs no cron."""

import fcntl
import logging
import tempfile
import time
from collections.abc import Callable
from threading import Thread

from django.db import connection

from events.compliance import reminders
from events.live import following
from events.live.watching import Watcher
from events.models import Upload
from events.signoff import alerts, mail

logger = logging.getLogger(__name__)


def remind() -> None:
    alerts.send_soon()
    following.follow_all()
    reminders.raise_all()
    mail.send_soon()
    Upload.remove_expired()


def watch(watcher: Watcher) -> None:
    for trouble in watcher.next_round().troubles:
        logger.warning("%s", trouble)


class Loop:
    """Make it before the workers fork, and start it in each. One at a time gets its turn,
    unless the work is for each one's own memory."""

    def __init__(
        self, name: str, seconds: int, work: Callable[[], None], *, in_each: bool = False
    ) -> None:
        self.name, self.seconds, self.work, self.in_each = name, seconds, work, in_each
        self.turn = tempfile.TemporaryFile()  # noqa: SIM115  # Lives as long as the server.

    def start(self) -> None:
        if self.seconds > 0:
            Thread(target=self._run, name=self.name, daemon=True).start()

    def _run(self) -> None:
        # The lock goes when its process does, and then another worker takes over.
        if not self.in_each:
            fcntl.lockf(self.turn, fcntl.LOCK_EX)
        while True:
            try:
                self.work()
            except Exception:
                logger.exception("%s failed, and will be tried again.", self.name)
            finally:
                connection.close()
            time.sleep(self.seconds)
