from argparse import ArgumentParser
from typing import Any

from events.imports.ids import parse_id
from events.imports.sites import PlantsImporter
from events.management.records import RecordsCommand


class Command(RecordsCommand):
    help = "Add or update plants and their flares from a table with one flare a row."
    importer = PlantsImporter

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--kind",
            action="append",
            default=[],
            metavar="NO=KIND",
            help="a plant's kind, where the file says only that it is a refinery or a cracker",
        )

    def answers(self, options: dict[str, Any]) -> dict[str, Any]:
        flags = (flag.partition("=") for flag in options["kind"])
        return super().answers(options) | {f"kind-{parse_id(no)}": kind for no, _, kind in flags}
