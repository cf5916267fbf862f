"""What the import commands share: files, --dry-run, and printing the outcome."""

from argparse import ArgumentParser
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any, ClassVar

from django.utils.translation import gettext as _

from events.documents.wording import say
from events.imports.importer import Importer, Outcome, Scope, finish
from events.management.base import PlainCommand
from plants.models import Plant


class ImportCommand(PlainCommand):
    """Set `importer`. Add flags in `add_arguments`, and map them in `answers` and `scope`."""

    importer: ClassVar[type[Importer]]

    def add_arguments(self, parser: ArgumentParser) -> None:
        several = self.importer.several_files
        parser.add_argument("files", metavar="FILE", type=Path, nargs="+" if several else 1)
        parser.add_argument("--dry-run", action="store_true", help="show it, and store nothing")
        if not several or self.importer.one_table_a_file:
            parser.add_argument("--sheet", default="", help="the sheet to read, if several fit")

    def answers(self, options: dict[str, Any]) -> dict[str, Any]:
        return {}

    def scope(self, options: dict[str, Any]) -> Scope:
        return Scope(Plant.objects.all())

    def handle(self, **options: Any) -> None:
        answers = {"sheet": options.get("sheet", ""), **self.answers(options)}
        importer = self.importer(self.scope(options), answers)
        with ExitStack() as stack:
            files: list[tuple[IO[bytes], str]] = [
                (stack.enter_context(path.open("rb")), path.name) for path in options["files"]
            ]
            outcome = finish(importer.run(files, dry_run=options["dry_run"]))
        self.print_outcome(outcome)
        if options["dry_run"]:
            self.stdout.write(_("This was a dry run. Nothing was stored."))

    def print_outcome(self, outcome: Outcome) -> None:
        for listing in outcome.listings:
            self.stdout.write(say(listing.title))
            for row in ([say(heading) for heading in listing.head], *listing.rows):
                self.stdout.write("  " + "\t".join(row))
            if listing.more:
                self.stdout.write("  " + _("Rows not shown: %(more)s") % {"more": listing.more})
        for note in outcome.notes:
            self.stdout.write(say(note))
        self.stdout.write(say(outcome.counts))
