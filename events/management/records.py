"""What the commands that import a table of records share: the flags that answer their questions."""

from argparse import ArgumentParser
from typing import Any, ClassVar

from events.imports.records import RecordImporter
from events.management.importing import ImportCommand
from events.rules.messages import BadInput
from events.rules.parsing import excerpt


class RecordsCommand(ImportCommand):
    importer: ClassVar[type[RecordImporter]]

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        for flag, metavar, text in (
            ("--map", "HEADING=ROLE", "what a column is, by heading or letter; - leaves it out"),
            ("--unit", "ROLE=UNIT", "the unit of a column of figures, such as voc=t"),
            ("--skip", "STATUS", "leave out the rows with this status"),
            ("--keep", "STATUS", "import the rows with this status"),
        ):
            parser.add_argument(flag, action="append", default=[], metavar=metavar, help=text)

    def answers(self, options: dict[str, Any]) -> dict[str, Any]:
        answers = {name: options[name] for name in ("map", "skip", "keep")}
        words = [role.word for role in self.importer.roles if role.measure]
        for flag in options["unit"]:
            word, _, unit = flag.partition("=")
            if word not in words or not unit:
                raise BadInput(
                    "“%(value)s” is not ROLE=UNIT. The roles are: %(roles)s.",
                    value=excerpt(flag),
                    roles=", ".join(words),
                )
            answers[f"unit-{word}"] = unit
        return answers
