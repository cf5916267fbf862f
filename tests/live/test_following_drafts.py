from datetime import timedelta

import pytest

from events.compliance import flaring
from events.compliance.inbox import inbox
from events.figures import sheets
from events.figures.workings import Workings
from events.models import Version
from events.monitoring.stacks import Stack
from events.signoff import workflow
from flarereport.demo import simulation
from plants.access import Standing
from plants.clock import moment
from plants.models import AuditEntry
from tests.factories import DAY, edit, fresh, sheet_of
from tests.live.feeding import at, deliver, tick
from tests.reports.posting import open_form


@pytest.fixture
def draft(plant, phone, preparer):
    deliver(plant, 8, {"A001": 24000, "A001:methane": 90, "A001:ethylene": 10})
    return Version.objects.get()


def more(plant):
    deliver(plant, 8.25, {"A001": 24000, "A001:methane": 70, "A001:ethylene": 30})


def text_of(version, species):
    return next(row["text"] for row in version.composition if row["species"] == species)


def test_it_follows_with_no_author_until_someone_saves_it(plant, draft, preparer):
    entries = AuditEntry.objects.filter(subject=draft.audit_subject).order_by("pk")
    at_first = entries.count()
    more(plant)
    draft = fresh(draft)
    assert (draft.flow_nm3, draft.periods, draft.authors.count()) == (12000, [[480, 510]], 0)
    assert (entries.count(), draft.readings_have_changed) == (at_first, False)
    with at(8.6):
        assert inbox(Standing(preparer, plant)).to_finish == [draft]
        draft = edit(draft, cause="跳車")
        warnings = " ".join(each.text.en for each in sheet_of(draft).warnings)
    assert "The day is not over" in warnings
    assert "still flaring at the last reading, 8:30" in warnings
    assert (draft.filler_name, draft.filler_phone) == (preparer.name, preparer.phone)
    system, person = entries[at_first:]
    assert (system.actor, float(system.changes["flow_reading"][1])) == (None, 12000)
    assert (person.actor, "flow_reading" in person.changes) == (preparer, False)

    deliver(plant, 8.5, {"A001": 24000})
    assert (fresh(draft).flow_nm3, fresh(draft).readings_have_changed) == (12000, True)


@pytest.mark.parametrize(("typed", "flow"), [({}, 12000), ({"flow_reading": "7777"}, 7777)])
def test_an_open_tab_saves_its_typing_with_the_latest_of_the_rest(
    client, plant, draft, preparer, typed, flow
):
    client.force_login(preparer)
    tab = open_form(client, draft)
    more(plant)
    assert client.post(draft.url("edit"), tab | {"cause": "跳車"} | typed).status_code == 302
    draft = fresh(draft)
    assert (draft.cause, draft.flow_reading, draft.periods) == ("跳車", flow, [[480, 510]])
    assert (text_of(draft, "ethylene"), draft.follows_readings) == ("20.00", False)


def test_an_analysis_that_was_altered_in_the_tab_is_not_mixed_with_a_later_one(
    client, plant, draft, preparer
):
    client.force_login(preparer)
    tab = open_form(client, draft)
    more(plant)
    client.post(draft.url("edit"), {k: ["88"] if v == ["90.00"] else v for k, v in tab.items()})
    assert [text_of(fresh(draft), each) for each in ("methane", "ethylene")] == ["88", "10.00"]


def test_it_goes_with_its_crossing_and_returns_with_the_next(plant, draft):
    deliver(plant, 8, {"A001": 2400}, when=8.3)
    assert fresh(draft).state == "cancelled"
    more(plant)
    assert list(Version.objects.values_list("state", "flow_nm3")) == [("draft", 6600)]


def test_one_that_a_person_cancelled_is_not_reopened(plant, draft, preparer):
    workflow.cancel(preparer, draft, comment="誤報")
    more(plant)
    tick(8.6)
    assert [each.state for each in Version.objects.all()] == ["cancelled"]


def test_the_control_rooms_log_follows_too_and_keeps_its_start(plant, phone, operator):
    with at(8):
        flaring.start(operator, plant, [Stack((plant.flares.first(),))], moment(DAY, 470))
    deliver(plant, 8, {"A001": 24000})
    assert list(Version.objects.values_list("periods", "flow_nm3")) == [([[470, None]], 6000)]


def test_a_simulated_night_gives_a_draft_for_each_flare_and_day_that_burned(plant, phone):
    plant.flares.update(idle_nm3_per_hour=50)
    flares, volumes = simulation.pair(DAY), {}
    for quarter in range(90, 100):
        start, values = moment(DAY, quarter * 15), {}
        for flare in flares:
            (reading,) = flare.readings(start, start + simulation.QUARTER, simulation.QUARTER)
            values[flare.code] = rate = round(reading.values["flow"])
            key = flare.code, start.date()
            volumes[key] = volumes.get(key, 0) + rate / 4
        deliver(plant, quarter / 4, values)
    del volumes["A002", DAY + timedelta(1)]  # It only idled.
    drafts = Version.objects.all()
    assert {(v.report.flare_ids, v.report.day): v.flow_nm3 for v in drafts} == volumes
    assert sum(each.startswith("Over the threshold by") for each in phone()) == 2


def test_hours_still_to_come_are_not_called_faulty_readings(draft):
    def complaint():
        errors = sheets.current(Workings(fresh(draft)))[1]
        return next(each.text.en for each in errors if each.input == "flow_note")

    with at(9):
        assert complaint().startswith("The day's readings are not all in.")
    with at(25):
        assert complaint().startswith("Intervals without a sound reading: 95 (")
