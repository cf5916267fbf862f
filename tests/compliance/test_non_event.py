from tests.factories import DAY, approve, draft, fresh


def test_it_cancels_the_drafts_and_can_be_removed(post, plant, preparer):
    version = draft(plant)
    assert not post(preparer, "non-event", DAY, reason="校正").context["duties"]
    assert fresh(version).state == "cancelled"
    post(preparer, "non-event", DAY, remove="")
    assert not plant.non_events.exists()


def test_an_approved_report_stops_all_of_it(post, plant, signers):
    version = draft(plant)
    approve(draft(plant, flare="A002"))
    assert "Void it first" in post(signers[0], "non-event", DAY, reason="校正").text
    assert fresh(version).state == "draft"
