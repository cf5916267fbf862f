from datetime import date

import pytest
from django.core.management import CommandError, call_command

from events.compliance.duties import outstanding
from events.compliance.inbox import inbox
from events.compliance.outlook import Outlook
from events.models import ISSUED, Report, Signature, State, Version
from plants import clock
from plants.access import Standing
from plants.models import Plant, User


@pytest.mark.parametrize(
    ("today", "days"), [(date(2026, 12, 21), 28), (date(2027, 1, 2), 1), (date(2027, 2, 20), 28)]
)
def test_the_demo_has_every_state_whatever_today_is(db, client, today, days):
    with clock.set_to(clock.moment(today, 1)):
        call_command("demo")
        call_command("demo")
        assert set(Version.objects.values_list("state", flat=True)) == set(State)
        assert Report.objects.filter(counted__state__in=ISSUED).count() >= 6
        assert not Signature.objects.filter(signed_at__gt=clock.now()).exists()
        plant = Plant.objects.first()
        for username in ("supervisor", "manager", "executive"):
            assert inbox(Standing(User.objects.get(username=username), plant)).to_sign

        busy, calm = map(Outlook, Plant.objects.all())
        assert busy.year(today.year).days.value == days
        assert busy.year(today.year).unreported
        assert any(duty.is_overdue for duty in outstanding(busy))
        assert (outstanding(calm), busy.plans) == ([], [])

        assert "flare-demo" in client.get("/accounts/login/").text
        client.post("/accounts/login/", {"username": "admin", "password": "flare-demo"})
        for path in ("/", "/admin/", "/plants/Z9900101/reports/1/", "/nowhere/"):
            assert "This is a demo" in client.get(path).text


def test_the_demo_refuses_a_database_in_use(plant):
    with pytest.raises(CommandError, match="holds real data"):
        call_command("demo")


def test_a_real_installation_shows_no_demo_accounts(client, preparer):
    assert "flare-demo" not in client.get("/accounts/login/").text
