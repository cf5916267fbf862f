from datetime import date, timedelta

import pytest
from django.core.management import CommandError, call_command

from events.compliance.duties import outstanding
from events.compliance.inbox import inbox
from events.compliance.outlook import Outlook
from events.figures.checks import check
from events.figures.workings import Workings
from events.models import ISSUED, Report, Signature, State, Version
from events.monitoring.days import plant_day
from events.monitoring.idle import proposal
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
        _check_the_readings(plant, today)

        assert "flare-demo" in client.get("/accounts/login/").text
        client.post("/accounts/login/", {"username": "admin", "password": "flare-demo"})
        for path in ("/", "/admin/", "/plants/Z9900101/reports/1/", "/nowhere/"):
            assert "This is a demo" in client.get(path).text


def _check_the_readings(plant, today):
    """Reports of the last two weeks rest on the meters, and carry no accidental warning."""
    recent = plant.reports.filter(day__gte=today - timedelta(14)).order_by("serial")
    versions = [report.latest for report in recent]
    assert [((today - each.report.day).days, each.report.flare_ids) for each in versions] == [
        *[(12, "A001"), (11, "A001"), (11, "A002"), (6, "A001"), (6, "A003,A004")],
        *[(4, "A002"), (2, "A001")],
    ]
    for version in versions:
        work = Workings(version)
        assert work.is_flow_metered
        assert work.extract.files
        assert work.is_monitor_used == (version.report.flare_ids == "A001")
        assert not version.readings_have_changed
    *signed, draft = versions
    assert [problem for each in signed for problem in check(Workings(each))] == []
    # It lacks a measure, and the report that was sent back comes before it.
    assert {problem.input for problem in check(Workings(draft))} <= {"prevention", ""}

    before, after = versions[:2]
    assert (before.periods, after.periods) == ([[21 * 60, 24 * 60]], [[0, 6 * 60]])
    assert float(before.flow_nm3 + after.flow_nm3) == pytest.approx(104_000 + 32 * 48, abs=60)
    assert 75 < after.extract.analysed_percent < 100

    yesterday = plant_day(plant, today - timedelta(1))
    assert [str(outlet) for outlet in yesterday.burning] == ["A001", "A002"]
    assert plant_day(plant, today - timedelta(3)).outlets[0].missing == 2
    assert [each.sources.count() for each in Plant.objects.all()] == [1, 1]
    (purged,) = plant_day(Plant.objects.last(), today - timedelta(1)).outlets
    assert 11 < proposal(purged) < 20


def test_the_demo_refuses_a_database_in_use(plant):
    with pytest.raises(CommandError, match="holds real data"):
        call_command("demo")


def test_a_real_installation_shows_no_demo_accounts(client, preparer):
    assert "flare-demo" not in client.get("/accounts/login/").text
