from datetime import date
from decimal import Decimal

import pytest

from events.drafts import drafting
from events.models import FactorSet, State
from events.rules.hours import Totals
from events.signoff import workflow
from events.signoff.moves import Refused
from plants import clock
from plants.models import Plant, UsageItem
from tests.factories import DAY, approve, correct, draft, edit, fresh, sheet_of, submit, void
from tests.reports.posting import save

LATER = date(2026, 3, 9)


@pytest.fixture
def approved(plant, signers):
    return approve(draft(plant))


def files(version):
    return {file.name: file.read() for file in version.documents.all()}


def test_an_approved_report_cannot_be_edited_or_cancelled(approved, preparer):
    with pytest.raises(Refused, match="Approved"):
        edit(approved, cause="改")
    with pytest.raises(Refused, match="Approved"):
        workflow.cancel(preparer, approved, comment="不要了")


def test_the_old_version_counts_until_the_correction_is_approved(approved, plant):
    issued, later = files(approved), draft(plant, LATER)
    correction = submit(correct(approved, periods=[[0, 600]]))
    assert sheet_of(correction).totals == Totals(600, 1, 1)
    assert sheet_of(later).totals.minutes == 120 + 120

    approve(correction)
    assert sheet_of(later).totals.minutes == 600 + 120
    assert (fresh(approved).state, files(approved)) == (State.SUPERSEDED, issued)


def test_signers_see_the_reason_and_what_differs(client, approved, supervisor):
    correction = submit(correct(approved, cause="新的原因", total_sulfur_ppm=Decimal(300)))
    client.force_login(supervisor)
    page = client.get(correction.report.get_absolute_url())
    assert "流量誤植" in page.text
    assert page.context["brief"].corrected == [
        ("18. Cause", "歲修後開車", "新的原因"),
        ("23. SOx", "20.57", "41.14"),
        ("28. Total sulfur (ppm)", "", "300"),
    ]


def test_a_superseded_version_says_so_and_still_downloads(client, approved, reader):
    approve(correct(approved, cause="更正"))
    client.force_login(reader)
    assert "has superseded this one" in client.get(approved.get_absolute_url()).text
    assert client.get(approved.url("document", "pdf")).getvalue() in files(approved).values()


def test_a_correction_keeps_the_day_the_flare_and_the_evidence(client, plant, signers):
    version = draft(plant)
    drafting.attach(signers[0], version, [("紀錄.txt", b"log")])
    correction = correct(approve(version))
    client.force_login(signers[0])
    assert save(client, correction, {"day": "115/3/5", "stack": "A002"}).status_code == 302
    sheet = sheet_of(correction)
    assert (sheet.day, sheet.flares, sheet.evidence[0].name) == (DAY, ["A001"], "紀錄.txt")


def test_one_correction_at_a_time_and_a_cancelled_one_leaves_the_original(approved, preparer):
    correction = correct(approved)
    with pytest.raises(Refused, match="already under way"):
        void(approved)
    workflow.cancel(preparer, correction, comment="不需更正")
    assert fresh(approved).report.latest == approved
    assert correct(approved).number == 3


@pytest.mark.parametrize("move", [workflow.correct, workflow.void, workflow.cancel])
def test_a_reason_is_required(approved, preparer, move):
    with pytest.raises(Refused, match="Give the reason"):
        move(preparer, approved, comment=" ")


def test_voiding_takes_four_signatures_and_then_frees_the_day(approved, plant):
    later, request = draft(plant, LATER), submit(void(approved))
    assert sheet_of(later).totals.plant_days == 2
    request = approve(request)
    assert request.snapshot.signatures.count() == 4
    assert (fresh(approved).state, request.state) == (State.VOID, State.VOID)
    assert sheet_of(later).totals.plant_days == 1
    assert draft(plant).report.day == DAY


def test_the_filing_of_a_voiding_notice_is_recorded(approved, preparer):
    notice = approve(void(approved))
    filing = {"filed_on": clock.today(), "number": "環字第 1 號"}
    with pytest.raises(Refused, match="File the voiding notice"):
        workflow.record_filing(preparer, approved, **filing)
    filed = workflow.record_filing(preparer, notice, **filing)
    assert (filed.state, filed.filing_number) == (State.VOID, "環字第 1 號")


def test_later_changes_to_plant_plan_or_factors_leave_what_was_signed(approved):
    issued, sheet = files(approved), sheet_of(approved)
    Plant.objects.update(name="改名廠", responsible_name="新負責人")
    UsageItem.objects.update(description="改寫")
    FactorSet.objects.create(effective_from=date(2020, 1, 1), source="新係數", nox_base=9)
    assert (files(approved), sheet_of(approved)) == (issued, sheet)
