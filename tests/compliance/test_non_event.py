import pytest
from django.urls import reverse

from events.audit.integrity import check_store
from plants.models import AuditEntry
from tests.compliance.test_facts import owed
from tests.factories import DAY, approve, draft, fresh, sign, submit
from tests.readings.meters import meter, steady


@pytest.fixture(autouse=True)
def _the_day_after(at, signers):
    at("2026-03-05 12:00")


@pytest.fixture
def look(client, plant, preparer):
    client.force_login(preparer)
    return lambda: client.get(reverse("non-event", args=[plant.control_no, DAY]))


@pytest.fixture
def mark(post, look, preparer):
    def confirm(page=None):
        shown = (page or look()).context["stake"].token
        return post(preparer, "non-event", DAY, reason="校正", shown=shown)

    return confirm


def test_it_shows_the_signatures_and_undoing_brings_back_draft_and_duties(
    post, plant, preparer, signers, look, mark
):
    version = sign(sign(submit(draft(plant))))
    before = set(owed(plant))
    assert all(signer.name in look().text for signer in signers[1:3])
    mark()
    assert (fresh(version).state, owed(plant)) == ("cancelled", {})
    post(preparer, "non-event", DAY, remove="")
    assert not plant.non_events.exists()
    assert (fresh(version).state, fresh(version).snapshot) == ("draft", None)
    assert set(owed(plant)) == before >= {"file", "notify"}
    entry = AuditEntry.objects.filter(model="events.version").latest("pk")
    assert (entry.actor, entry.changes) == (preparer, {"state": ["cancelled", "draft"]})
    approve(fresh(version))
    assert check_store().problems == []


@pytest.mark.parametrize("news", ["report", "signature", "flow"])
def test_a_stale_tab_cancels_nothing(plant, look, mark, news):
    version = submit(draft(plant))
    page = look()
    {
        "report": lambda: draft(plant, flare="A002"),
        "signature": lambda: sign(version),
        "flow": lambda: meter(plant, steady(32, 48, 9000)),
    }[news]()
    assert "has changed since" in mark(page).text
    assert (fresh(version).state, plant.non_events.count()) == ("review", 0)


def test_a_log_reopens_the_day_and_keeps_its_flare_on_undoing(
    post, plant, preparer, operator, mark
):
    first, second = draft(plant), draft(plant, flare="A002")
    mark()
    post(operator, "flaring-now", flares="A001", day="115/3/4", minute="20:00")
    assert {"notify", "file"} <= set(owed(plant))
    assert "stays cancelled" in post(preparer, "non-event", DAY, remove="").text
    assert (fresh(first).state, fresh(second).state) == ("cancelled", "draft")


def test_an_approved_report_stops_all_of_it(plant, mark):
    version = draft(plant)
    approve(draft(plant, flare="A002"))
    assert "Void it first" in mark().text
    assert fresh(version).state == "draft"
