from argparse import ArgumentParser
from typing import Any

from events.imports.importer import Scope
from events.imports.readings import ReadingsImporter, WouldReplace
from events.management.importing import ImportCommand
from events.management.options import plant_numbered
from events.rules.messages import BadInput
from plants.models import Plant


class Command(ImportCommand):
    help = "Import meter readings: tables at any step, CEMS files, or a zip of them."
    importer = ReadingsImporter

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        add = parser.add_argument
        add("--stamp", choices=Plant.Stamp.values, help="the end of its interval that a time marks")
        add("--plant", metavar="NO", help="the plant, if the file has no column for it")
        add(
            "--map",
            action="append",
            metavar="TAG=FLARE[:QUANTITY[:UNIT]]",
            help="what a heading, tag or code is; TAG=QUANTITY at any flare; TAG=- to leave out",
        )
        add("--source", metavar="NAME", help="use these saved answers")
        add("--save-source", metavar="NAME", help="save the answers, for the next such file")
        add("--unit", help="such as nm3/h, nm3, kg/h or kg, if the file states none")
        add("--molar-mass", metavar="KG/KMOL", help="for readings in kilograms")
        add("--reference-temperature", metavar="°C", help="of Sm³, SCF or m³; or such as 60F")
        add("--reference-pressure", metavar="KPA", help="of Sm³, SCF or m³, absolute; or 1atm")
        add("--interval", metavar="MINUTES", help="how long each reading lasts")
        add("--uneven", action="store_true", help="each reading holds until the next")
        add("--zone", help="the times' zone, such as UTC or +09, if it is not Taipei's")
        add("--date-order", choices=["mdy", "dmy", "ymd"], help="for dates such as 3/4/2026")
        add("--clock", choices=["next-day", "as-written"], help="if it passes 24:00 under one date")
        add("--merged", choices=["each", "once"], help="for a reading merged over several rows")
        add("--locations", metavar="add|NAME", help="add a flare's locations, or use only this one")
        add("--item", help="the item that is the flow, if the file has a column of items")
        add("--valid", action="append", metavar="STATUS", help="a valid status; repeat for more")
        add("--replace", action="store_true", help="let the file change stored readings")

    def answers(self, options: dict[str, Any]) -> dict[str, Any]:
        names = (
            *("stamp", "map", "source", "save_source", "unit", "molar_mass", "interval", "uneven"),
            *("reference_temperature", "reference_pressure", "zone", "date_order", "clock"),
            *("locations", "item", "valid", "merged"),
        )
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
