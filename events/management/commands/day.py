from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from events.compliance.day_figures import day_figures
from events.management.base import PlainCommand
from events.management.options import plant_numbered
from events.management.printing import figure_line, result_lines
from events.rules.parsing import parse_date
from events.tables.problems import locating


class Command(PlainCommand):
    help = "Print what a plant's readings say of one day: its flow, and each report's figures."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True, metavar="NO", help="its control number")
        parser.add_argument("--date", required=True, metavar="D", help="2026-03-04 or 115/3/4")
        parser.add_argument("--json", action="store_true", help="print unrounded figures as JSON")

    def handle(self, **options: Any) -> None:
        plant = plant_numbered(options["plant"])
        with locating("--date"):
            day = parse_date(options["date"])
        result = day_figures(plant, day)
        if options["json"]:
            self.print_json(result)
        else:
            self.stdout.write("\n".join([f"{plant} {day}", *_lines(result)]))


def _lines(result: dict[str, Any]) -> Iterator[str]:
    if result["flow_nm3"] is not None:
        yield figure_line(result["flow_nm3"], _("Flow (Nm³)"))
        yield figure_line(result["threshold_nm3"], _("Threshold (Art. 2)"))
        if result["crossed_at"]:
            yield f"{result['crossed_at']:>14}  {_('Crossed in the interval ending')}"
        yield _("Over the threshold") if result["over_threshold"] else _("Not over the threshold")
    yield from (f"! {sentence}" for sentence in result["warnings"])
    for code, flare in result["flares"].items():
        yield f"\n{code}"
        yield figure_line(flare["flow_nm3"], _("Flow (Nm³)"))
        yield figure_line(flare["hours"], _("Hours of flaring"))
        yield figure_line(flare["analysed_percent"], _("Flow analysed") + " (%)")
        yield from result_lines(flare)
