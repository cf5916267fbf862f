from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from events.documents import fonts, seal
from events.management.base import PlainCommand
from flarereport import backup
from flarereport.backup.keys import COMPANY_SEAL


class Command(PlainCommand):
    help = "Write every record, document and key to one file. The server may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--replace", action="store_true", help="replace an earlier backup")

    def handle(self, *, file: str, replace: bool, **options: Any) -> None:
        manifest = backup.save(Path(file), replace=replace)
        done = _("Saved %(rows)s rows and the keys to %(path)s. Keep it private.")
        self.stdout.write(done % {"rows": f"{manifest.rows:,}", "path": file})
        if fonts.added():
            advice = _("The fonts in %(path)s are not in the backup. Keep a copy of them too.")
            self.stdout.write(advice % {"path": fonts.added()[0].parent})
        documents = manifest.tables.get("events_document")
        if documents and documents.rows and not {seal.OWN_FILE, COMPANY_SEAL} & set(manifest.keys):
            self.stderr.write(
                _("No seal key was found, so the backup has none. Check FLAREREPORT_DATA_DIR.")
            )
