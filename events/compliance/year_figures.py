"""A year's hours and event days (fields 13 to 15) and its metered days, as JSON."""

from typing import Any

from events.figures.ledger import Ledger
from events.monitoring.totals import year_totals
from events.rules.printing import rounded_hours
from plants.models import Plant


def year_figures(plant: Plant, year: int) -> dict[str, Any]:
    ledger = Ledger(plant, year)
    totals = {flare.code: ledger.year_end([flare.pk]) for flare in plant.flares.all()}
    return {
        "plant_days": ledger.year_end().plant_days,
        "flares": {
            code: {"hours": rounded_hours(each.minutes), "days": each.days}
            for code, each in totals.items()
        },
        "metered_days": {
            day.isoformat(): {"flow_nm3": total.flow_nm3, "over_threshold": total.is_over}
            for day, total in year_totals(plant, year).items()
        },
    }
