"""Meters and shared meters, and what changing them does to readings and reports."""

from datetime import date, timedelta

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from events.drafts.from_readings import draft_day
from events.figures import sheets
from events.figures.workings import Workings
from events.models import Meter
from events.monitoring import runs, store
from events.monitoring.changes import built_on_old_readings
from events.monitoring.days import plant_day, plant_days
from events.monitoring.totals import year_totals
from plants.models import MeterGroup
from tests.admin.pages import errors, row_errors, save, submit, url
from tests.factories import DAY, approve, complete_values, draft, edit, fresh, sheet_of
from tests.readings.meters import meter, put, steady

NEXT = DAY + timedelta(1)


@pytest.fixture(autouse=True)
def _signed_in(client, plant_admin):
    client.force_login(plant_admin)


def share(client, plant, *codes, since="2025-01-01"):
    group = plant.meter_groups.first()
    flares = [flare.pk for flare in plant.flares.filter(code__in=codes)]
    typed = {"plant": plant.pk, "flares": flares, "consent": "同意函", "consented_on": since}
    address = url(group) if group else url(MeterGroup, "add")
    assert submit(client, address, **typed).status_code == 302
    return plant.meter_groups.get()


def load(plant, code, nm3, day=DAY):
    """All of it between 8:00 and 9:00, as a file that names this flare would give it."""
    lines = "\n".join(str(nm3 if hour == 8 else 0) for hour in range(24))
    run = runs.Run(runs.second_of(day), 3600, runs.NM3, 3600, lines)
    return put(plant, (store.Target(plant.flares.get(code=code)), run))


def totals(plant):
    return {day: total.flow_nm3 for day, total in year_totals(plant, 2026).items()}


def outlets(plant, day=DAY):
    return {str(each): each.flow_nm3 for each in plant_day(plant, day).outlets}


def signed(version):
    values = {k: v for k, v in complete_values().items() if k not in ("periods", "flow_reading")}
    return sheet_of(approve(edit(version, **values)))


def test_flares_grouped_after_their_readings_report_all_the_flow(client, plant, signers):
    meter(plant, steady(32, 48, 2000))
    meter(plant, steady(56, 72, 10000), flare="A002")
    share(client, plant, "A001", "A002")
    (version,) = draft_day(signers[0], plant, DAY)
    assert signed(version).flow_nm3 == 48000


@pytest.mark.parametrize("change", ["rename", "add a flare", "part"])
def test_a_shared_meter_counts_once_whatever_becomes_of_its_flares(client, plant, change):
    plant.flares.create(code="A003")
    group = share(client, plant, "A002", "A003")
    load(plant, "A003", 4000)
    if change == "rename":
        save(client, plant.flares.get(code="A002"), code="AR02")
    elif change == "part":
        client.post(url(group, "delete"), {"post": "yes"})
    else:
        share(client, plant, "A001", "A002", "A003")
    assert not load(plant, "A003", 4000).altered_days
    assert totals(plant) == {DAY: 4000}


def test_a_retired_flare_is_left_out_of_its_meters_report(client, plant, signers):
    share(client, plant, "A001", "A002")
    save(client, plant.flares.get(code="A001"), retired="on", efficiency_percent="90", since="")
    load(plant, "A002", 48000)
    (version,) = draft_day(signers[0], plant, DAY)
    assert float(signed(version).voc_kg) == pytest.approx(542.69, abs=0.005)
    assert version.report.flare_ids == "A002"


def test_no_report_is_shared_before_the_consent(client, plant, preparer):
    group = share(client, plant, "A001", "A002", since="2026-03-05")
    load(plant, "A001", 48000)
    assert [v.report.flare_ids for v in draft_day(preparer, plant, DAY)] == ["A001", "A002"]
    client.force_login(preparer)
    typed = {"stacks": "A001,A002+", "first_day": "115/1/10", "start": "8:00", "end": "9:00"}
    assert "each flare needs its own" in client.post("/plants/E5600001/reports/new/", typed).text
    # A draft can still get there, by a change of its day or of the consent's.
    sheet = sheets.current(Workings(draft(plant, date(2026, 1, 10), group)))[0]
    assert any("consent" in each.text.en for each in sheet.warnings)


def test_a_flare_that_joins_leaves_the_signed_reports_alone(client, plant, signers):
    share(client, plant, "A001", "A002")
    load(plant, "A001", 48000)
    signed(*draft_day(signers[0], plant, DAY))
    plant.flares.create(code="A003")
    share(client, plant, "A001", "A002", "A003")
    load(plant, "A003", 100, NEXT)
    assert not built_on_old_readings(plant)
    assert (outlets(plant), outlets(plant, NEXT)) == ({"A001,A002": 48000}, {"A001,A002,A003": 100})


@pytest.mark.parametrize("was_read", [True, False])
def test_a_late_file_from_before_the_sharing_overwrites_no_other_flare(client, plant, was_read):
    if was_read:
        load(plant, "A002", 1, date(2026, 1, 1))
    load(plant, "A001", 8000)
    share(client, plant, "A001", "A002", since="2026-04-01")
    load(plant, "A002", 500)
    assert outlets(plant) == {"A001": 8000, "A002": 500}


def test_flares_that_part_have_a_meter_each_from_then_on(client, plant):
    group = share(client, plant, "A001", "A002")
    load(plant, "A002", 8000)
    client.post(url(group, "delete"), {"post": "yes"})
    load(plant, "A002", 2, NEXT)
    load(plant, "A001", 1, NEXT)
    assert (outlets(plant), outlets(plant, NEXT)) == ({"A001,A002": 8000}, {"A001": 1, "A002": 2})


def test_meters_join_the_menu_with_the_first_readings(client, plant):
    share(client, plant, "A001", "A002")
    assert url(Meter, "changelist") not in client.get("/admin/").text
    load(plant, "A001", 1)
    load(plant, "A001", 1, NEXT)
    assert url(Meter, "changelist") in client.get("/admin/").text
    assert "Gas flow  · 2026/3/4–2026/3/5" in client.get(url(plant.meters.get())).text


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"services-0-last_day": "2026-03-03"}, "from 2026/3/4 through 2026/3/4 with no flare"),
        ({"services-0-DELETE": "on"}, "with no flare"),
        ({"services-0-flare": "A002"}, "The meter A002 already serves A002 on all days"),
        ({"services-TOTAL_FORMS": 2, "services-1-flare": "A001"}, "already serves A001"),
        ({"services-0-first_day": "2026-03-04", "services-0-last_day": "2026-03-03"}, "before"),
    ],
)
def test_services_that_overlap_or_strand_readings_are_refused(client, plant, typed, words):
    load(plant, "A001", 1)
    load(plant, "A002", 2)
    ids = dict(plant.flares.values_list("code", "pk"))
    typed = {name: ids.get(value, value) for name, value in typed.items()}
    assert words in row_errors(submit(client, url(plant.meters.first()), **typed))
    assert outlets(plant) == {"A001": 1, "A002": 2}


def test_a_meter_serves_no_flare_of_another_plant(client, plant, other_plant, superuser):
    client.force_login(superuser)
    rows = {"services-0-flare": other_plant.flares.first().pk}
    assert "another plant" in row_errors(submit(client, url(Meter, "add"), plant=plant.pk, **rows))


def test_only_a_meter_with_no_readings_changes_its_pipe_or_goes(client, plant):
    load(plant, "A001", 1)
    rows = {"services-0-flare": plant.flares.first().pk}
    submit(client, url(Meter, "add"), plant=plant.pk, pipe="2", **rows)
    read, unread = plant.meters.all()
    assert list(errors(submit(client, url(read), pipe="3"))) == ["pipe"]
    assert "already serves" in row_errors(submit(client, url(unread), pipe=""))
    for each in (read, unread):
        client.post(url(each, "delete"), {"post": "yes"})
    assert list(plant.meters.all()) == [read]


def test_readings_given_to_another_flare_flag_their_report(client, plant, preparer):
    load(plant, "A001", 8000)
    (version,) = draft_day(preparer, plant, DAY)
    save(client, plant.meters.get(), **{"services-0-flare": plant.flares.last().pk})
    assert outlets(plant) == {"A002": 8000}
    assert fresh(version).readings_have_changed


def test_a_meters_molar_mass_sums_its_days_again(client, plant):
    meter(plant, steady(0, 4, 2800), unit="kg/h")
    save(client, plant.meters.get(), molar_mass="28")
    assert totals(plant) == {DAY: 2240}  # 100 kmol


def test_the_meter_of_the_plants_totals_has_no_flares_to_set(client, plant):
    meter(plant, {0: 9000}, flare=None, unit="nm3", count=1)
    save(client, plant.meters.get(), name="Daily log")
    assert str(plant.meters.get()) == "Daily log"


FLARE, OFFSET = st.integers(0, 3), st.integers(0, 4)
ACTIONS = st.one_of(
    st.tuples(st.just("load"), FLARE, OFFSET),
    st.tuples(st.just("load"), OFFSET.map(lambda n: n % 4), OFFSET),
    st.tuples(st.just("share"), st.sets(FLARE, min_size=2), st.integers(-1, 5)),
    st.tuples(st.sampled_from(["part", "rename", "retire", "draft", "end"]), FLARE, OFFSET),
)


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(ACTIONS, min_size=8, max_size=14))
def test_no_administration_moves_doubles_or_drops_a_reading(client, plant, preparer, actions):
    with transaction.atomic():
        plant.flares.create(code="A003")
        plant.flares.create(code="A004")
        flares, files, expected = list(plant.flares.all()), {}, {}
        for step, (action, which, offset) in enumerate(actions):
            day = DAY + timedelta(offset)
            if action == "load":
                _load_new(plant, flares[which], day, 10_000 + step, files, expected)
            elif action == "share":
                share(client, plant, *(flares[n].code for n in which), since=day.isoformat())
            elif action == "draft":
                draft_day(preparer, plant, day)
            else:
                _administer(client, action, flares[which], day, step)
            for flare in flares:
                flare.refresh_from_db()
            for (flare, day), nm3 in files.items():
                assert not load(plant, flare.code, nm3, day).altered_days
            assert totals(plant) == expected
            for metered in plant_days(plant, list(expected)).values():
                placed = [each.pk for o in metered.outlets if o.flares for each in o.meter_days]
                assert sorted(placed) == sorted(each.pk for each in metered.meter_days)
        transaction.set_rollback(True)


def _load_new(plant, flare, day, nm3, files, expected):
    """A flare whose gas is already metered that day has no further file."""
    metered = plant_day(plant, day)
    if metered and any(flare in outlet.served for outlet in metered.outlets):
        return
    assert not load(plant, flare.code, nm3, day).changes
    files[flare, day] = nm3
    expected[day] = expected.get(day, 0) + nm3


def _administer(client, action, flare, day, step):
    """Some of these are rightly refused."""
    if action == "rename":
        save(client, flare, code=f"{'0Z'[step % 2]}{step}")
    elif action == "retire":
        save(client, flare, retired="" if flare.retired else "on")
    elif action == "part" and flare.meter_group:
        client.post(url(flare.meter_group, "delete"), {"post": "yes"})
    elif action == "end" and (service := flare.services.last()):
        services = list(service.meter.services.all())
        if not service.meter.days.filter(day__gt=day).exists() or len(services) == 1:
            typed = {f"services-{services.index(service)}-last_day": day.isoformat()}
            submit(client, url(service.meter), **typed)
