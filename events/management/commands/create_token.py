from argparse import ArgumentParser
from typing import Any

from events.management.base import PlainCommand
from events.management.options import plant_numbered
from events.models import Token
from events.rules.messages import BadInput
from events.rules.parsing import clean_text


class Command(PlainCommand):
    help = "Print a new token for one plant's API. It is shown only this once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True, metavar="NO", help="its control number")
        parser.add_argument("--name", required=True, help="the program that will use it")
        parser.add_argument("--write", action="store_true", help="let it send readings too")

    def handle(self, **options: Any) -> None:
        plant, name = (
            plant_numbered(options["plant"]),
            " ".join(clean_text(options["name"]).split()),
        )
        if not 0 < len(name) <= Token.LONGEST_NAME:
            raise BadInput("Give a name of 1 to %(limit)s characters.", limit=Token.LONGEST_NAME)
        self.stdout.write(Token(plant=plant, name=name, can_write=options["write"]).issue())
