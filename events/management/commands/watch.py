import time
from argparse import ArgumentParser
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db import InterfaceError, OperationalError, connection
from django.utils.translation import gettext as _

from events.documents.wording import say
from events.imports.importer import Outcome
from events.live.watching import ROUND_SECONDS, Round, Watcher
from events.management.base import PlainCommand
from events.models import Replacement, WatchedFile


class Command(PlainCommand):
    help = "Import the readings that appear under DIR/<control number>/, until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)
        parser.add_argument("--once", action="store_true", help="import what is there, and stop")

    def handle(self, *args: Any, folder: Path, once: bool, **options: Any) -> None:
        watcher = Watcher(folder, is_lasting=not once)
        if once:
            self._print(done := watcher.round())
            self._sum_up(done)
            return
        with suppress(KeyboardInterrupt):
            while True:
                try:
                    self._print(watcher.next_round())
                except (OperationalError, InterfaceError) as error:
                    self.stderr.write(
                        _("The database reported an error: %(reason)s") % {"reason": error}
                    )
                    connection.close()
                time.sleep(ROUND_SECONDS)

    def _print(self, done: Round) -> None:
        for trouble in done.troubles:
            self.stderr.write(trouble)
        for row, receipt in done.files:
            counts = Outcome(receipt.added, receipt.changed, receipt.unchanged).counts
            said = [say(each) for each in (counts, *receipt.notes)]
            if row.cause_en:
                said = [*said * (row.state == row.State.UNENDED), str(row.cause)]
            self.stdout.write(f"{row.plant.control_no}/{row.name}: {' '.join(said)}")
        self.stdout.flush()

    def _sum_up(self, done: Round) -> None:
        states = Counter(row.state for row, _receipt in done.files)
        summary = _(
            "Files imported: %(taken)s. Not finished yet: %(unfinished)s. Waiting for a person: "
            "%(files)s files and %(readings)s readings."
        )
        counts = {
            "taken": states[WatchedFile.State.TAKEN],
            "unfinished": states[WatchedFile.State.UNENDED] + done.restless,
            "files": WatchedFile.objects.waiting().count(),
            "readings": Replacement.objects.filter(state=Replacement.State.WAITING).count(),
        }
        self.stdout.write(summary % counts)
