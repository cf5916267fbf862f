from argparse import ArgumentParser
from typing import Any

from events.imports.history import HistoryImporter
from events.imports.importer import Scope
from events.management.options import plant_numbered
from events.management.records import RecordsCommand
from plants.models import Plant


class Command(RecordsCommand):
    help = "Record events that were filed before this system was used, from a table."
    importer = HistoryImporter

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        add = parser.add_argument
        add("--plant", metavar="NO", help="the plant, if the file has no column for it")
        add("--zone", help="the times' zone, such as UTC or +09, if it is not Taipei's")
        add("--next-day", action="store_true", help="22:00 to 03:00 under one date ends next day")
        add("--ignore-totals", action="store_true", help="import although a total disagrees")

    def answers(self, options: dict[str, Any]) -> dict[str, Any]:
        own = {name: options[name] for name in ("zone", "next_day", "ignore_totals")}
        return super().answers(options) | own

    def scope(self, options: dict[str, Any]) -> Scope:
        plant = plant_numbered(options["plant"]) if options["plant"] else None
        return (
            Scope(Plant.objects.filter(pk=plant.pk), plant=plant)
            if plant
            else super().scope(options)
        )
