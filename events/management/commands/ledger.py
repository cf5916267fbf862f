from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from events.compliance.year_figures import year_figures
from events.management.base import PlainCommand
from events.management.options import plant_numbered, western_year
from events.rules.printing import exact, figure


class Command(PlainCommand):
    help = "Print a plant's hours and event days in one year (fields 13 to 15)."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True, metavar="NO", help="its control number")
        parser.add_argument("--year", required=True, type=int)
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, **options: Any) -> None:
        plant = plant_numbered(options["plant"])
        year = western_year(options["year"])
        result = year_figures(plant, year)
        if options["json"]:
            self.print_json(result)
            return
        self.stdout.write(f"{plant} {year}")
        self.stdout.write(_("Event days of the plant: %(days)s") % {"days": result["plant_days"]})
        for code, flare in result["flares"].items():
            values = {"flare": code, "hours": exact(flare["hours"]), "days": flare["days"]}
            self.stdout.write(_("%(flare)s: %(hours)s hours on %(days)s days") % values)
        for day, total in result["metered_days"].items():
            verdict = (
                _("Over the threshold") if total["over_threshold"] else _("Not over the threshold")
            )
            self.stdout.write(f"{day} {figure(total['flow_nm3']):>14} Nm³  {verdict}")
