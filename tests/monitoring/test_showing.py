"""The day's page, the `day` command, and the way from a figure to its file."""

import json
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from events.documents.intervals import INTERVALS_SHEET
from events.documents.xlsx import TRAIL_SHEET, render_xlsx
from events.drafts import from_readings
from events.models import Meter, Service
from events.monitoring import runs, store
from events.monitoring.files import PackedFile
from events.monitoring.runs import Layer, Run, second_of
from plants.models import Membership, MeterGroup, Role
from tests.factories import DAY, approve, complete_values, draft, edit, fresh, sheet_of
from tests.readings.meters import channel, meter, put, steady

PAGE = "/plants/E5600001/days/2026-03-04/"
BYTES = "時間,A001\r\n".encode("cp950") + bytes(range(256))


def hourly(idle, event):
    return [idle] * 8 + event + [idle] * 12


@pytest.fixture
def event(plant):
    """A001 burns from 8:00 to 12:00, and its analyser is out for one of those hours."""
    channel(plant, "flow", "nm3/h", hourly(10, [2000, 4000, 3000, 1000]))
    channel(plant, "ethylene", "%", hourly(0, [20, 50, "|校正中", 30]))
    channel(plant, "nitrogen", "%", hourly(100, [80, 50, "|校正中", 70]))
    channel(plant, "flow", "nm3/h", [9] * 24, flare="A002")


# 2,700 Nm³ of ethylene in 7,000 analysed while flaring; 3,000 more take that mean; 200 are purge.
ETHYLENE_NM3 = 2700 + 3000 * 2700 / 7000


@pytest.fixture
def levels(plant):
    plant.flares.update(idle_nm3_per_hour=20)


def day_json(capsys, day="2026-03-04"):
    call_command("day", "--plant=E5600001", f"--date={day}", "--json")
    return json.loads(capsys.readouterr().out)


def test_the_command_gives_the_figures_of_the_flares_that_burned(plant, levels, event, capsys):
    plant.flares.get(code="A001").change_settings({"efficiency_percent": 99}, date(2026, 3, 5))
    result = day_json(capsys, "115/3/4")
    assert (result["flow_nm3"], result["over_threshold"]) == (10416, True)
    assert (result["crossed_at"], list(result["flares"])) == ("10:00", ["A001"])
    flare, kg = result["flares"]["A001"], ETHYLENE_NM3 * 28.054 / 22.4
    assert (flare["flow_nm3"], flare["hours"]) == (10200, 4)
    assert flare["analysed_percent"] == pytest.approx(7200 / 102)
    assert (flare["voc_inlet_kg"], flare["voc_kg"]) == pytest.approx((kg, kg * 0.02), rel=1e-4)
    assert "29.4% of the flow had no analysis" in flare["warnings"][0]
    assert not plant.reports.exists()

    call_command("day", "--plant=E5600001", "--date=2026-03-04")
    assert "10,200.00" in capsys.readouterr().out


def test_a_day_with_no_readings_is_not_called_calm(client, plant, reader, capsys):
    client.force_login(reader)
    assert "has no readings" not in client.get(PAGE).text  # A plant that only types
    meter(plant, {}, date(2026, 3, 5))
    assert "has no readings" in client.get(PAGE).text
    result = day_json(capsys)
    assert (result["flow_nm3"], result["over_threshold"], result["flares"]) == (None, None, {})
    assert result["warnings"] == ["This day has no readings."]
    with pytest.raises(CommandError, match="--date"):
        day_json(capsys, "2026-02-30")


def test_a_day_under_the_threshold_needs_no_report(plant, capsys):
    meter(plant, {3: 400})
    result = day_json(capsys)
    assert (result["over_threshold"], result["crossed_at"], result["flares"]) == (False, None, {})


def test_figures_that_the_monitor_cannot_give_are_null(plant, capsys):
    meter(plant, {95: 24000})
    result = day_json(capsys)
    assert result["crossed_at"] == "24:00"
    assert {result["flares"]["A001"][key] for key in ("voc_kg", "nox_kg", "molar_mass")} == {None}

    channel(plant, "propane", "ppm", [22400] * 24)
    flare = day_json(capsys)["flares"]["A001"]
    assert flare["voc_inlet_kg"] == pytest.approx(6 * 44.097, rel=1e-4)
    assert (flare["molar_mass"], "no molar mass" in flare["warnings"][0]) == (None, True)
    channel(plant, "molar-mass", runs.KG_PER_KMOL, [27] * 24)
    assert day_json(capsys)["flares"]["A001"]["molar_mass"] == 27


def test_the_page_tells_the_event_on_one_scale(client, plant, reader, levels, event):
    plant.flares.update(assist="steam")
    client.force_login(reader)
    page = client.get(PAGE)
    for text in ("8:00–12:00", "70.6%", "Idle: no report needed", "Needs a report", "by 10:00"):
        assert text in page.text
    (_, burned), (_, quiet) = page.context["flows"]
    assert (burned.top, quiet.top * 4, quiet.is_low, quiet.limit) == (5000, 5000, True, 20)
    assert "H480V600H540V200H600V400H660V800H720" in dict(burned.paths)["trace"]
    [gas] = page.context["gases"]
    assert (gas.heat.limit, dict(gas.heat.paths)["gap"]) == (12, "M600 0H660V1000H600Z")


def test_an_idle_flares_channels_are_not_loaded(client, plant, reader, levels, event):
    channel(plant, "ethylene", "%", [0] * 24, flare="A002")
    client.force_login(reader)
    with CaptureQueriesContext(connection) as queries:
        client.get(PAGE)
    assert sum('"events_channel"."sensor"' in each["sql"] for each in queries) == 1


def test_the_gas_of_a_lesser_flare_is_a_click_away(client, plant, reader):
    plant.flares.create(code="A003")
    for flare, rate in (("A001", 100), ("A002", 200), ("A003", 300)):
        channel(plant, "flow", "nm3/h", [rate] * 24, flare=flare)
        channel(plant, "methane", "%", [100] * 24, flare=flare)
    client.force_login(reader)
    for query, shown in (("", ["A002", "A003"]), ("?gas=A001", ["A001", "A003"])):
        page = client.get(PAGE + query)
        assert [str(gas.line.outlet) for gas in page.context["gases"]] == shown
        assert ("?gas=A001#" in page.text) == (not query)


def test_a_plants_daily_total_has_no_times(client, plant, preparer, capsys):
    meter(plant, {0: 6000}, flare=None, unit="nm3", count=1)
    meter(plant, {0: 5500}, unit="nm3", count=1)
    client.force_login(preparer)
    page = client.get(PAGE)
    assert (page.context["flows"], "serves no flare" in page.text) == ([], False)
    result = day_json(capsys)
    assert (result["flow_nm3"], result["crossed_at"]) == (6000, None)
    assert result["flares"]["A001"]["hours"] is None


def test_the_page_says_when_levels_are_set_aside(client, plant, reader):
    plant.flares.update(idle_nm3_per_hour=300)
    meter(plant, steady(0, 96, 250))
    client.force_login(reader)
    assert "idle levels are set aside" in client.get(PAGE).text


def test_a_meter_with_no_consent_or_no_flare_is_named(client, plant, reader, capsys):
    group = MeterGroup.objects.create(plant=plant, consent="1", consented_on=date(2026, 6, 1))
    plant.flares.update(meter_group=group)
    meter(plant, steady(32, 48, 2000))
    client.force_login(reader)
    assert "A001,A002 share a meter" in client.get(PAGE).text
    assert list(day_json(capsys)["flares"]) == ["A001,A002"]
    Service.objects.all().delete()
    Meter.objects.update(name="FT-101")
    assert "FT-101 serves no flare" in client.get(PAGE).text


def test_a_level_is_offered_confirmed_and_taken_by_the_drafts(client, plant, preparer, event):
    first, second = from_readings.draft_day(preparer, plant, DAY)
    client.force_login(preparer)
    page = client.get(PAGE)
    assert "For 20 hours of this day it read a steady 10.00 Nm³/hr" in page.text
    assert not plant.flares.exclude(idle_nm3_per_hour=None)

    given = {field.html_name: field.value() for _, field in page.context["offers"]}
    page = client.post(f"{PAGE}idle/", given, follow=True)
    assert [flare.idle_nm3_per_hour for flare in plant.flares.all()] == [11, Decimal("9.9")]
    assert (fresh(first).periods, f"{PAGE}take/" in page.text) == ([[0, 1440]], True)
    assert "has one by now" in client.post(f"{PAGE}idle/", given).text

    page = client.post(f"{PAGE}take/", follow=True)
    assert (fresh(first).periods, fresh(second).periods) == ([[480, 720]], [])
    assert (f"{PAGE}take/" in page.text, second.url("cancel") in page.text) == (False, True)


@pytest.mark.parametrize("level", ["-1", "many", "1.23456", "99999999999", ""])
def test_a_bad_level_is_refused(client, plant, plant_admin, event, level):
    client.force_login(plant_admin)
    page = client.post(f"{PAGE}idle/", {f"level-{plant.flares.first().pk}": level})
    assert page.context["form"].errors
    assert not plant.flares.exclude(idle_nm3_per_hour=None)


def test_a_level_from_a_later_date_leaves_the_day_alone(client, plant, preparer, event):
    client.force_login(preparer)
    flare = plant.flares.first()
    page = client.post(f"{PAGE}idle/", {f"level-{flare.pk}": 20, "since": "115/3/5"}, follow=True)
    assert "starts after this day" in page.text
    assert plant.flares.first().settings_on(DAY).idle_nm3_per_hour is None


def test_every_reading_shows_with_what_became_of_it(client, plant, reader):
    flare, start = plant.flares.first(), second_of(DAY)
    flow = store.Target(flare, "flow")
    put(
        plant,
        (flow, Run(start, 900, runs.NM3, 3600, "11\n12~\n13\n14")),
        (flow, Run(start, 3600, runs.NM3, 3600, "12.5", layer=Layer.LIVE_HOURS)),
        (store.Target(flare, "pilot-temperature"), Run(start + 5, 1, runs.CELSIUS, 0, "812")),
    )
    client.force_login(reader)
    page = client.get(f"{PAGE}meters/{plant.meters.get().pk}/").text
    for text in ("12 (substitute)", "12.5 (not used)", "0:00:05–0:00:06", "812", "1:00–24:00"):
        assert text in page


@pytest.fixture
def file(plant, levels, event):
    """A001's flow comes from it."""
    kept = PackedFile(BytesIO(BYTES), '三月 "flow".csv').keep(plant)
    values = "\n".join(map(str, hourly(10, [2000, 4000, 3000, 1000])))
    batch = store.Batch()
    batch.add(
        store.Target(plant.flares.first(), "flow"),
        Run(second_of(DAY), 3600, runs.NM3, 3600, values, file=1),
    )
    plant.meters.first().channels.get(quantity="flow").days.all().delete()
    with transaction.atomic():
        store.write(plant, batch, {1: kept.pk})
    return kept


@pytest.fixture
def signed(plant, signers, file):
    [version] = from_readings.draft_day(signers[0], plant, DAY)
    known = ("periods", "composition", "flow_reading")
    typed = {name: value for name, value in complete_values().items() if name not in known}
    return approve(edit(version, analysis_note="分析儀校正", **typed))


def test_a_signed_figure_leads_to_its_quarter_hours_and_the_bytes(client, plant, reader, signed):
    client.force_login(reader)
    # Fields 12 and 19 to 23, and two species.
    assert client.get(signed.get_absolute_url()).text.count(signed.url("intervals")) == 8
    channel(plant, "flow", "nm3/h", [7777] * 24)
    page = client.get(signed.url("intervals"))
    assert (page.context["totals"][0], "have changed" in page.text) == (10200, True)
    (file,) = page.context["files"]
    url = f"/plants/E5600001/readings/files/{file.sha256}/"
    assert url in page.text
    response = client.get(url)
    assert b"".join(response.streaming_content) == BYTES
    assert response["Content-Disposition"].startswith("attachment")


def test_a_typed_report_has_no_quarter_hours(client, plant, preparer):
    version = draft(plant)
    client.force_login(preparer)
    assert version.url("intervals") not in client.get(version.get_absolute_url()).text
    assert len(load_workbook(BytesIO(render_xlsx(sheet_of(version), []))).sheetnames) == 2


def test_a_file_of_several_plants_takes_access_to_all(client, reader, other_plant, file):
    url = f"/plants/E5600001/readings/files/{file.sha256}/"
    client.force_login(reader)
    assert url in client.get(PAGE).text
    PackedFile(BytesIO(BYTES), "all.csv").keep(other_plant)
    assert (client.get(url).status_code, url in client.get(PAGE).text) == (403, False)
    Membership.objects.create(plant=other_plant, user=reader, role=Role.READER)
    assert client.get(url).status_code == 200


def test_the_workbook_lets_an_auditor_redo_section_three(signed, file, tmp_path, capsys):
    content = signed.documents.get(kind="xlsx").read()
    rows = list(load_workbook(BytesIO(content))[INTERVALS_SHEET].values)
    under = {row[0]: row for row in rows[98:] if row[0]}
    whole, analysed = under["合計"][1], under["合計"][8]
    product = sum((row[7] or 0) * row[8] for row in rows[2:98])
    mean = (product + (whole - analysed) * under["未分析流量的補值"][7]) / whole
    assert (mean, under["流量加權平均"][7]) == pytest.approx([ETHYLENE_NM3 / 102] * 2)
    notes = str(rows[103:])
    assert (file.sha256 in notes, "20 Nm³/hr" in notes) == (True, True)

    (path := tmp_path / "report.xlsx").write_bytes(content)
    call_command("import_reports", str(path), "--as=drafts", "--dry-run")
    said = capsys.readouterr().out
    assert (TRAIL_SHEET in said, INTERVALS_SHEET in said) == (True, False)
