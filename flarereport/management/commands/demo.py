from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from events.management.base import PlainCommand
from events.models import FactorSet
from events.rules.messages import BadInput
from flarereport.demo import company, story
from plants.models import Installation, Plant, User


class Command(PlainCommand):
    help = "Load two made-up plants into a migrated, empty database."

    def handle(self, **options: Any) -> None:
        with transaction.atomic():
            if Installation.is_demo():
                self.stdout.write(_("This database already holds the demo."))
                return
            if any(model.objects.exists() for model in (Installation, User, Plant, FactorSet)):
                raise BadInput(
                    "This database holds real data, so the demo was not loaded. "
                    "Point FLAREREPORT_DATA_DIR at an empty folder."
                )
            story.load()
        self.stdout.write(
            _("The demo is loaded. Sign in as “preparer” with the password %(password)s")
            % {"password": company.PASSWORD}
        )
