from argparse import ArgumentParser
from typing import Any

from axes.utils import reset
from django.utils.translation import gettext as _

from events.management.base import PlainCommand
from events.rules.messages import BadInput
from flarereport.accounts.second_factor import device_of, lift_throttle, set_device
from plants.models import User


class Command(PlainCommand):
    help = "Lift an account's lockout, and the wait after wrong one-time codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument(
            "--lost-phone", action="store_true", help="also turn its one-time codes off"
        )

    def handle(self, *, username: str, lost_phone: bool, **options: Any) -> None:
        if not (user := User.objects.filter(username=username).first()):
            raise BadInput("Nobody has the username %(name)s.", name=username)
        reset(username=username)
        lift_throttle(user)
        if lost_phone and device_of(user):
            set_device(user, None)
        self.stdout.write(_("%(name)s can sign in again.") % {"name": user})
