"""What `remind` does, run regularly inside the server, so that a small site needs no cron."""

import fcntl
import logging
import tempfile
import time
from threading import Thread

from django.db import connection

from events.compliance import reminders
from events.live import following
from events.models import Upload
from events.signoff import alerts, mail

logger = logging.getLogger(__name__)


class ReminderLoop:
    """Make it before the workers fork, and start it in each. One at a time gets its turn."""

    def __init__(self, seconds: int) -> None:
        self.seconds = seconds
        self.turn = tempfile.TemporaryFile()  # noqa: SIM115  # Lives as long as the server.

    def start(self) -> None:
        if self.seconds > 0:
            Thread(target=self._run, name="reminders", daemon=True).start()

    def _run(self) -> None:
        # The lock goes when its process does, and then another worker takes over.
        fcntl.lockf(self.turn, fcntl.LOCK_EX)
        while True:
            try:
                alerts.send_soon()
                following.follow_all()
                reminders.raise_all()
                mail.send_soon()
                Upload.remove_expired()
            except Exception:
                logger.exception("Reminders failed. They will be tried again.")
            finally:
                connection.close()
            time.sleep(self.seconds)
