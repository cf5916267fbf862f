from argparse import ArgumentParser
from typing import Any

from events.imports.importer import Scope
from events.imports.readings import ReadingsImporter, WouldReplace
from events.management.importing import ImportCommand
from events.management.options import plant_numbered
from events.rules.messages import BadInput
from plants.models import Plant


class Command(ImportCommand):
    help = "Import meter readings: 15-minute, hourly, or daily totals."
    importer = ReadingsImporter

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        add = parser.add_argument
        add("--stamp", choices=Plant.Stamp.values, help="the end of its interval that a time marks")
        add("--plant", metavar="NO", help="the plant, if the file has no column for it")
        add("--unit", help="nm3/h, nm3, kg/h or kg, if the file states none")
        add("--molar-mass", metavar="KG/KMOL", help="for readings in kilograms")
        add("--interval", choices=["15", "60"], help="minutes, if the times don't show it")
        add("--item", help="the item that is the flow, if the file has a column of items")
        add("--valid", action="append", metavar="STATUS", help="a valid status; repeat for more")
        add("--replace", action="store_true", help="let the file change stored readings")

    def answers(self, options: dict[str, Any]) -> dict[str, Any]:
        names = ("stamp", "unit", "molar_mass", "interval", "item", "valid")
        keep_stored = not (options["replace"] or options["dry_run"])
        return {name: options[name] for name in names} | {"keep_stored": keep_stored}

    def scope(self, options: dict[str, Any]) -> Scope:
        if not options["plant"]:
            return super().scope(options)
        plant = plant_numbered(options["plant"])
        return Scope(Plant.objects.filter(pk=plant.pk), plant=plant)

    def handle(self, **options: Any) -> None:
        try:
            super().handle(**options)
        except WouldReplace as refusal:
            self.print_outcome(refusal.outcome)
            raise BadInput(
                "Nothing was stored, because the file changes stored readings. Give --replace to "
                "accept the changes shown."
            ) from refusal
