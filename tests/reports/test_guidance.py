"""What the pages tell people, so that they need not go looking."""

from base64 import b64encode
from datetime import date

from events.compliance.duties import on_day
from events.compliance.outlook import Outlook
from events.signoff import workflow
from plants import clock
from plants.models import AuditEntry, Use
from tests.factories import DAY, approve, draft, edit, fresh, past_days, submit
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


def test_the_history_names_what_was_typed_over_a_lab_result(client, plant, preparer):
    version = draft(plant, composition=[{"species": "methane", "unit": "%", "text": "60"}])
    client.force_login(preparer)
    lab = b64encode(b"Species,Value (%)\nCH4,100").decode()
    for typed, is_edited in (("100", False), ("99", True)):
        save(client, version, {"lab-name": "lab.csv", "lab-content": lab, "rows-0-text": typed})
        note = AuditEntry.objects.filter(action="import").latest("pk").note
        assert note.startswith("lab.csv")
        assert note.endswith("after it was read: Methane (C1)") == is_edited


def test_a_time_outside_the_flaring_does_not_close_the_sampling(plant, preparer):
    version = draft(plant, continuous_monitor=False, sampled_minute=1210)

    def sampled_at():
        (duty,) = (each for each in on_day(Outlook(plant), DAY) if each.kind == "sample")
        return duty.done_at

    assert sampled_at() is None
    edit(version, sampled_minute=500)
    assert sampled_at() == clock.moment(DAY, 500)
