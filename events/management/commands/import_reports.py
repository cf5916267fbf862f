from argparse import ArgumentParser
from typing import Any

from events.imports.reports import DRAFTS, PAST, ReportsImporter
from events.management.importing import ImportCommand


class Command(ImportCommand):
    help = "Import filled reports in the official Excel layout."
    importer = ReportsImporter

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--as",
            choices=(DRAFTS, PAST),
            default=DRAFTS,
            help="drafts to sign here (the default), or past events that were already filed",
        )

    def answers(self, options: dict[str, Any]) -> dict[str, Any]:
        return {"as": options["as"]}
