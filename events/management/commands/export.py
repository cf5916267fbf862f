from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from events.management.base import PlainCommand
from events.management.options import plant_numbered, western_year
from events.models import ISSUED, Document


class Command(PlainCommand):
    help = "Write the stored PDF and xlsx of each approved report's current version to a folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--out", required=True, type=Path, metavar="DIR")
        parser.add_argument("--plant", metavar="NO", help="only this control number")
        parser.add_argument("--year", type=int, help="only events of this year")

    def handle(self, *, out: Path, plant: str | None, year: int | None, **options: Any) -> None:
        documents = Document.objects.filter(version__state__in=ISSUED)
        if plant is not None:
            documents = documents.filter(version__report__plant=plant_numbered(plant))
        if year is not None:
            documents = documents.filter(version__report__day__year=western_year(year))
        out = Path(out)
        out.mkdir(parents=True, exist_ok=True)
        count = 0
        for document in documents.iterator():
            (out / document.name).write_bytes(document.read())
            count += 1
        self.stdout.write(_("Files written to %(folder)s: %(n)s") % {"folder": out, "n": count})
