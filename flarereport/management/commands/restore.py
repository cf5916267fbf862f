from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from events.management.base import PlainCommand
from flarereport import backup
from flarereport.backup.keys import COMPANY_SEAL


class Command(PlainCommand):
    help = "Load a backup into an empty database, and its keys into the data folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE")

    def handle(self, *, file: str, **options: Any) -> None:
        manifest, kept = backup.restore(Path(file))
        made_at = f"{timezone.localtime(manifest.made_at):%Y-%m-%d %H:%M}"
        done = _("Restored %(rows)s rows and the keys, as they were at %(time)s.")
        self.stdout.write(done % {"rows": f"{manifest.rows:,}", "time": made_at})
        for path in kept:
            moved = _("A different key was in the data folder. It is kept as %(path)s.")
            self.stdout.write(moved % {"path": path})
        if COMPANY_SEAL in manifest.keys and not settings.SEAL_FILE:
            advice = _(
                "To go on sealing with the company's certificate, set FLAREREPORT_SEAL_FILE to "
                "%(path)s, and FLAREREPORT_SEAL_PASSWORD to its password."
            )
            self.stdout.write(advice % {"path": settings.DATA_DIR / COMPANY_SEAL})
