"""The accounts that the demo's sign-in page lists, and their published password."""

from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from plants.models import Role

PASSWORD = "flare-demo"
BUSY, CALM = "Z9900101", "Z9900202"


class Account(NamedTuple):
    username: str
    name: str
    plant: str
    role: str
    description: Promise


ACCOUNTS = [
    Account("preparer", "陳示範", BUSY, Role.PREPARER, _("Fills in and submits reports")),
    Account("supervisor", "林範例", BUSY, Role.SUPERVISOR, _("Supervisor, signs second")),
    Account("manager", "張假設", BUSY, Role.MANAGER, _("Plant manager, signs third")),
    Account("executive", "李虛構", BUSY, Role.EXECUTIVE, _("Executive, gives final approval")),
    Account(
        "operator", "周測試", BUSY, Role.OPERATOR, _("Control room, logs flaring as it starts")
    ),
    Account("auditor", "吳樣本", BUSY, Role.READER, _("Reads everything, changes nothing")),
    Account("neighbour", "黃模擬", CALM, Role.PREPARER, _("Preparer at the second plant only")),
    Account("admin", "系統管理員", "", "", _("The installation's administrator")),
]
