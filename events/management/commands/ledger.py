from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from events.figures.ledger import Ledger
from events.management.base import PlainCommand
from events.management.options import plant_numbered, western_year
from events.monitoring.totals import year_totals
from events.rules.printing import exact, figure, rounded_hours


class Command(PlainCommand):
    help = "Print a plant's hours and event days in one year (fields 13 to 15)."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--plant", required=True, metavar="NO", help="its control number")
        parser.add_argument("--year", required=True, type=int)
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, **options: Any) -> None:
        plant = plant_numbered(options["plant"])
        ledger = Ledger(plant, western_year(options["year"]))
        totals = {flare.code: ledger.year_end([flare.pk]) for flare in plant.flares.all()}
        metered = year_totals(plant, ledger.year)
        result: dict[str, Any] = {
            "plant_days": ledger.year_end().plant_days,
            "flares": {
                code: {"hours": rounded_hours(each.minutes), "days": each.days}
                for code, each in totals.items()
            },
            "metered_days": {
                day.isoformat(): {"flow_nm3": total.flow_nm3, "over_threshold": total.is_over}
                for day, total in metered.items()
            },
        }
        if options["json"]:
            self.print_json(result)
            return
        self.stdout.write(f"{plant} {ledger.year}")
        self.stdout.write(_("Event days of the plant: %(days)s") % {"days": result["plant_days"]})
        for code, flare in result["flares"].items():
            values = {"flare": code, "hours": exact(flare["hours"]), "days": flare["days"]}
            self.stdout.write(_("%(flare)s: %(hours)s hours on %(days)s days") % values)
        for day, total in metered.items():
            verdict = _("Over the threshold") if total.is_over else _("Not over the threshold")
            self.stdout.write(f"{day} {figure(total.flow_nm3):>14} Nm³  {verdict}")
