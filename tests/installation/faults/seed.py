"""Run in the site's own shell. Each trial has a plant to itself."""

from datetime import date

from django.core.management import call_command

from plants.models import LINES
from tests import factories
from tests.installation.faults.plants import BACK_DATED, PLANTS, SIGNED_LINES


def seed():
    call_command("migrate", verbosity=0)
    factories.make_user("root", is_superuser=True, is_staff=True)
    for trial, control_no in PLANTS.items():
        plant = factories.make_plant(control_no, trial)
        for role in LINES:
            factories.make_user(f"{trial}-{role}", plant, role)
        if trial == "late":
            for day, flare, minutes in BACK_DATED:
                factories.draft(plant, day, flare, periods=[[60, 60 + minutes]])
        elif trial in SIGNED_LINES:
            version = factories.submit(factories.draft(plant, date(2026, 3, 4)))
            for _line in range(SIGNED_LINES[trial] - 1):
                factories.sign(version)
