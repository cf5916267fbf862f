"""What the pages tell people, so that they need not go looking."""

from datetime import date

from events import workflow
from plants import clock
from plants.models import Use
from tests.factories import DAY, approve, draft, fresh, past_days, submit
from tests.reports.posting import save


def test_the_reason_for_a_return_shows_until_approval(client, plant, signers):
    version = workflow.send_back(signers[1], submit(draft(plant)), comment="請補充原因")
    client.force_login(signers[0])
    assert "Returned by" in client.get(version.url("edit")).text
    submit(version)
    assert "submitted again" in client.get(version.get_absolute_url()).text
    approve(version)
    assert "Returned by" not in client.get(version.get_absolute_url()).text


def test_the_occasion_follows_when_another_item_is_ticked(client, plant, preparer):
    version = draft(plant, usage_items=["2"], use=Use.EMERGENCY)
    client.force_login(preparer)
    save(client, version, {})
    assert fresh(version).use == Use.EMERGENCY
    save(client, version, {"usage_items": ["1"]})
    assert fresh(version).use == Use.STARTUP


def test_a_shortened_deadline_says_why(client, plant, preparer):
    client.force_login(preparer)
    with clock.set_to(clock.moment(DAY, 720)):
        draft(plant)
        assert "Only 3 days" not in client.get("/plants/E5600001/duties/").text
        past_days(plant, date(2026, 1, 1), 30)
        assert "Only 3 days" in client.get("/plants/E5600001/duties/").text
