from datetime import date

import pytest

from events.figures.drift import drift
from events.figures.workings import Workings
from events.models import State
from events.rules.hours import Totals
from events.signoff import workflow
from events.signoff.moves import Refused
from plants import clock
from tests.factories import approve, correct, draft, edit, fresh, sheet_of, sign, submit, void
from tests.reports.posting import run_batch

EARLIER, EARLIEST = date(2026, 2, 1), date(2026, 1, 1)
pytestmark = pytest.mark.usefixtures("signers")


def status(version):
    moved = drift(Workings(fresh(version)))
    return moved and ("stale" if moved.stale else "warned")


def test_an_unsubmitted_draft_only_warns_the_signers(client, plant, supervisor):
    version = submit(draft(plant))
    draft(plant, EARLIER)
    client.force_login(supervisor)
    page = client.get(version.get_absolute_url()).text
    assert "can still be signed" in page
    assert "2 → 4" in page
    assert sign(version).waiting_for == "manager"


def test_a_back_dated_submission_stops_the_signing(client, plant, supervisor):
    version = submit(draft(plant))
    submit(draft(plant, EARLIER))
    with pytest.raises(Refused, match="must resubmit"):
        sign(version)
    client.force_login(supervisor)
    assert 'id="sign"' not in client.get(version.get_absolute_url()).text


def test_submitting_warns_when_the_totals_lean_on_a_draft(plant):
    draft(plant, EARLIER)
    draft(plant, flare="A002")
    (warning,) = sheet_of(draft(plant)).warnings
    assert warning.text.en.endswith("may still change: 0001.")


def test_what_becomes_of_the_draft_that_was_leaned_on(plant, preparer):
    leaned_on = draft(plant, EARLIER)
    version = submit(draft(plant))
    submit(leaned_on)
    assert status(version) is None
    other = draft(plant, EARLIEST)
    assert status(version) == "warned"
    workflow.cancel(preparer, other, comment="誤建")

    workflow.withdraw(preparer, leaned_on, comment="")
    edit(leaned_on, periods=[[0, 600]])
    assert status(version) == "warned"
    workflow.cancel(preparer, leaned_on, comment="誤建")
    assert status(version) == "stale"


@pytest.mark.parametrize("change", [void, lambda version: correct(version, periods=[[0, 60]])])
def test_a_correction_or_voiding_counts_once_it_is_approved(plant, change):
    earlier = approve(draft(plant, EARLIER))
    version = submit(draft(plant))
    pending = submit(change(earlier))
    assert status(version) is None
    approve(pending)
    assert status(version) == "stale"


def test_the_preparer_resubmits_all_stale_reports_in_one_step(client, plant, preparer):
    stale = [sign(submit(draft(plant, flare=flare))) for flare in ("A001", "A002")]
    submit(draft(plant, EARLIER))
    client.force_login(preparer)
    assert "Went through (2)" in run_batch(client, "resubmit")
    assert [sheet_of(each).totals for each in stale] == [Totals(240, 2, 2), Totals(120, 1, 2)]
    assert {fresh(each).waiting_for for each in stale} == {"supervisor"}


def test_approved_reports_are_listed_and_corrected_in_one_step(client, plant, preparer):
    approve(draft(plant, EARLIEST))
    version = approve(draft(plant))
    approve(draft(plant, EARLIER))
    assert sheet_of(version).totals == Totals(240, 2, 2)

    client.force_login(preparer)
    with clock.set_to(clock.moment(version.report.day, 720)):  # Home watches two years.
        assert "totals have changed (1)" in client.get("/").text
    url = "/plants/E5600001/reports/changed-totals/"
    page = client.get(url)
    assert [row[0] for row in page.context["rows"]] == [version]
    assert "4 → 6" in page.text

    client.post(f"{url}correct/", {"chosen": [version.pk]})
    correction = fresh(version).report.latest
    assert (correction.state, sheet_of(correction).totals) == (State.DRAFT, Totals(360, 3, 3))
    approve(correction)
    assert client.get(url).context["rows"] == []
