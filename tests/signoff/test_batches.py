from datetime import timedelta

import pytest

from events.models import State, Version
from events.signoff import workflow
from tests.factories import DAY, PASSWORD, draft, edit, fresh, shown, submit
from tests.reports.posting import batch_choices, run_batch


@pytest.fixture
def drafts(plant, signers):
    return [draft(plant, DAY + timedelta(days)) for days in range(3)]


def states(versions):
    return [fresh(version).state for version in versions]


def test_four_passwords_approve_every_report(client, drafts, signers):
    for user, move in zip(signers, ["submit", "sign", "sign", "sign"], strict=True):
        client.force_login(user)
        page = run_batch(client, move)
        assert "Went through (3)" in page
        assert '<progress value="0.333">' in page
    assert states(drafts) == [State.APPROVED] * 3


def test_each_is_checked_on_its_own(client, drafts, preparer):
    client.force_login(preparer)
    chosen = batch_choices(client, "submit")
    edit(drafts[1], cause="看過之後才改的")
    page = run_batch(client, "submit", chosen)
    assert states(drafts) == [State.REVIEW, State.DRAFT, State.REVIEW]
    assert "Did not go through (1)" in page
    assert "changed since you opened it" in page


def test_a_draft_with_errors_is_listed_but_cannot_be_ticked(client, drafts, preparer):
    edit(drafts[0], cause="")
    client.force_login(preparer)
    assert len(batch_choices(client, "submit")) == 2


def test_a_wrong_password_signs_nothing_and_keeps_the_ticks(client, drafts, preparer):
    client.force_login(preparer)
    page = run_batch(client, "submit", batch_choices(client, "submit")[:2], password="wrong")
    assert (page.count(" checked>"), states(drafts)) == (2, [State.DRAFT] * 3)


def test_another_plants_report_is_out_of_reach(client, supervisor, other_plant, neighbour):
    theirs = submit(draft(other_plant))
    client.force_login(supervisor)
    page = run_batch(client, "sign", [f"{theirs.pk}:{shown(theirs)}"])
    assert "Went through (0)" in page
    assert other_plant.control_no not in page


def test_closing_the_page_does_not_stop_the_batch(transactional_db, client, drafts, preparer):
    client.force_login(preparer)
    data = {"chosen": batch_choices(client, "submit"), "password": PASSWORD}
    response = client.post("/plants/E5600001/reports/submit/", data)
    next(iter(response.streaming_content))
    response.close()
    assert states(drafts) == [State.REVIEW] * 3


def test_a_server_fault_ends_in_a_message(client, drafts, preparer, monkeypatch):
    client.force_login(preparer)
    monkeypatch.setattr(workflow, "announce", lambda *args: 1 / 0)
    assert "could not finish" in run_batch(client, "submit")
    assert not Version.objects.exclude(state=State.DRAFT).exists()
