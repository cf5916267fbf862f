"""Arguments that several commands take."""

from datetime import MAXYEAR

from events.rules.messages import BadInput
from plants.models import Plant
from plants.models.sites import canonical_id

FIRST_YEAR = 1912


def plant_numbered(control_no: str) -> Plant:
    if plant := Plant.objects.filter(control_no=canonical_id(control_no)).first():
        return plant
    raise BadInput("No plant has the control number %(number)s.", number=control_no)


def western_year(year: int) -> int:
    if not FIRST_YEAR <= year < MAXYEAR:
        raise BadInput("%(year)s is not a Western year. Write 2026, not 115.", year=year)
    return year
