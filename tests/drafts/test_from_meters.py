from datetime import date
from decimal import Decimal

import pytest

from events.drafts import drafting, from_readings
from events.figures import sheets
from events.figures.workings import Workings
from events.models import MeterKind, Report
from events.monitoring.changes import built_on_old_readings, flag_reports
from events.monitoring.stacks import Stack
from events.signoff.moves import Refused
from plants.models import MeterGroup
from tests.factories import (
    DAY,
    approve,
    complete_values,
    correct,
    draft,
    edit,
    fresh,
    sheet_of,
    submit,
)
from tests.readings.meters import meter, steady

pytestmark = pytest.mark.usefixtures("preparer")


def drafted(plant, preparer):
    """The day's one draft, with all but its periods and flow filled in."""
    (version,) = from_readings.draft_day(preparer, plant, DAY)
    story = {k: v for k, v in complete_values().items() if k not in ("periods", "flow_reading")}
    return edit(version, **story)


def warnings(version):
    return " ".join(warning.text.en for warning in sheet_of(version).warnings)


def test_one_action_drafts_each_flare_that_burned(client, plant, preparer):
    plant.flares.create(code="A003")
    meter(plant, steady(4, 12, 2000) | steady(40, 45, 4000))
    meter(plant, {23: 700}, flare="A002", count=24, unit="kg/h", molar_mass=28)
    meter(plant, {}, flare="A003")
    client.force_login(preparer)
    for _ in range(2):
        client.post("/plants/E5600001/readings/draft/", {"day": "2026-03-04"})
    assert {
        report.flare_ids: (report.latest.periods, report.latest.flow_reading, report.latest.meter)
        for report in Report.objects.all()
    } == {
        "A001": ([[60, 180], [600, 675]], 9000, MeterKind.VOLUME),
        "A002": ([[1380, 1440]], 700, MeterKind.MASS),
    }


def test_a_shared_meter_gets_one_draft(plant, preparer):
    group = MeterGroup.objects.create(plant=plant, consent="同意函", consented_on=DAY)
    plant.flares.update(meter_group=group)
    meter(plant, steady(32, 48, 2000))
    assert sheet_of(drafted(plant, preparer)).flares == ["A001", "A002"]


def test_a_draft_without_a_flow_is_filled_in_and_a_typed_flow_is_left(plant, preparer):
    waiting, typed = draft(plant, flow_reading=None), draft(plant, flare="A002")
    for flare in ("A001", "A002"):
        meter(plant, steady(32, 48, 2000), flare=flare)
    from_readings.draft_day(preparer, plant, DAY)
    assert (fresh(waiting).flow_reading, fresh(typed).flow_reading) == (8000, 48000)
    assert "The meter read 8,000.00" in warnings(typed)


@pytest.mark.parametrize("cure", [{"flow_reading": Decimal(8500)}, {"flow_note": "校正期間無流量"}])
def test_gaps_need_a_substitute_flow_or_a_reason(plant, preparer, cure):
    meter(plant, steady(32, 48, 2000) | {40: ""})
    version = drafted(plant, preparer)
    assert (version.periods, version.flow_reading) == ([[480, 720]], 7500)
    assert [error.input for error in sheets.current(Workings(version))[1]] == ["flow_note"]
    with pytest.raises(Refused):
        submit(version)
    assert "without a sound reading: 1 (10:00–10:15)." in warnings(submit(edit(version, **cure)))


def test_a_changed_reading_flags_a_draft_until_it_takes_the_new_one(client, plant, preparer):
    meter(plant, steady(32, 48, 2000))
    version = drafted(plant, preparer)
    meter(plant, steady(32, 48, 3000))
    assert "have changed" in warnings(version)
    client.force_login(preparer)
    client.post(version.url("take-readings"))
    assert (fresh(version).flow_reading, warnings(version)) == (12000, "")


def test_a_changed_reading_flags_an_approved_report_and_leaves_it(client, plant, signers):
    meter(plant, steady(32, 48, 2000))
    version = approve(drafted(plant, signers[0]))
    assert not built_on_old_readings(plant)
    meter(plant, steady(32, 48, 3000))
    assert list(built_on_old_readings(plant)) == [version]
    client.force_login(signers[0])
    assert "drafted from have changed" in client.get(version.get_absolute_url()).text
    assert sheet_of(version).flow_nm3 == 8000


def test_a_later_report_warns_of_an_unreported_event_day(plant):
    meter(plant, steady(32, 48, 2000))
    assert "may be too low: 2026/3/4" in warnings(draft(plant, date(2026, 3, 9)))
    assert warnings(draft(plant, date(2026, 3, 1))) == ""


def test_a_draft_moved_to_another_flare_is_compared_with_that_meter(plant, preparer):
    meter(plant, steady(32, 48, 2000))
    version = drafted(plant, preparer)
    meter(plant, steady(32, 48, 3000), flare="A002")
    other = Stack((plant.flares.get(code="A002"),))
    drafting.save(preparer, version, {}, revision=version.revision, stack=other)
    assert "The meter read 12,000.00" in warnings(version)


def test_a_late_file_flags_a_signed_report_whose_flow_was_typed(client, plant, signers):
    version = approve(draft(plant))  # 48,000 Nm³
    meter(plant, steady(32, 40, 24500))
    assert not built_on_old_readings(plant)
    meter(plant, steady(32, 40, 24500) | steady(72, 88, 20000))
    assert list(built_on_old_readings(plant)) == [version]
    client.force_login(signers[0])
    assert "give another flow" in client.get(version.get_absolute_url()).text

    # Signers who were warned of this very figure are not told again.
    approve(correct(version, flow_reading=Decimal(50000)))
    flag_reports(plant)
    assert not built_on_old_readings(plant)
