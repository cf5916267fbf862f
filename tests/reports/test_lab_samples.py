"""A lab's file through the lab box: its questions, the sample that is kept, and field 11's date."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from events.compliance.duties import on_day
from events.compliance.outlook import Outlook
from events.documents import layout
from events.drafts import drafting
from events.imports.reports import values
from events.models import LabSample, Source, Version
from events.monitoring.stacks import Stack
from plants import clock
from tests.factories import DAY, draft, edit, fresh, sheet_of
from tests.imports.reports_by_hand import run
from tests.imports.test_reports_own import exported
from tests.readings.meters import channel
from tests.readings.monitored_day import drafted, load
from tests.reports.posting import form_data

NEXT_DAY = DAY + timedelta(1)
FILL = "/plants/E5600001/reports/fill/?since={0}&until={0}"
NIGHT = "採樣時間,115/3/4 23:10\n成分,mol%\nH2,40\nCH4,60\n總硫,42 ppm\n分子量,10.4"


@pytest.fixture
def night(client, plant, preparer):
    client.force_login(preparer)
    stack = Stack((plant.flares.get(code="A001"),))
    return [
        drafting.start(preparer, stack, day, {"periods": [period], "flow_reading": 20000})
        for day, period in ((DAY, [1320, 1440]), (NEXT_DAY, [0, 180]))
    ]


def post(client, changes, page=None, day=DAY):
    url = FILL.format(day)
    data = form_data(page or client.get(url)) | {"copy_of": "", "follows_measures": ""} | changes
    if text := data.pop("text", ""):
        data["lab-file"] = SimpleUploadedFile("lab.csv", text.encode())
    return client.post(url, data)


def role_of(page, heading):
    return html.fromstring(page.text).xpath(f"//select[contains(@aria-label, '{heading}')]/@name")[
        0
    ]


def choice_for(page, label):
    [name] = html.fromstring(page.text).xpath(f"//label[normalize-space()='{label}']/@for")
    return name.removeprefix("id_")


def measured(version):
    return {row["species"]: row["text"] for row in fresh(version).composition if row["text"]}


def outside(version):
    return [w for w in sheet_of(version).warnings if w.input == "sampled_minute"]


def test_one_sample_serves_both_days_of_a_night(client, plant, night):
    post(client, {"text": NIGHT, "lab-use": "total_sulfur_ppm=42"})
    sample = LabSample.objects.get()
    assert (sample.day, sample.sampled_minute, sample.read()) == (DAY, 1390, NIGHT.encode())
    assert "2026/3/4 23:10 lab.csv" in client.get(night[1].url("edit")).text
    post(client, {"lab-choose": sample.pk}, day=NEXT_DAY)

    first, second = map(fresh, night)
    assert measured(first) == measured(second) == {"hydrogen": "40", "methane": "60"}
    assert (first.total_sulfur_ppm, first.measured_molar_mass) == (42, None)
    assert second.total_sulfur_ppm is None
    assert not first.evidence.exists()
    tables = [layout.official_table(sheet_of(each)) for each in night]
    printed = [cell.text for table in tables for cell in table if cell.field == "11"]
    assert printed == ["23:10", "2026/3/4 23:10"]
    inputs, _ = values.sampling(printed[1], NEXT_DAY)
    assert (inputs["sampled_day"], inputs["sampled_minute"]) == (DAY, 1390)
    assert not outside(second)
    (duty,) = (each for each in on_day(Outlook(plant), NEXT_DAY) if each.kind == "sample")
    assert duty.done_at == clock.moment(DAY, 1390)


@pytest.mark.parametrize(("days_before", "minute"), [(1, 60), (1, 1200), (2, 1390)])
def test_another_events_sample_warns_and_leaves_the_duty_open(plant, night, days_before, minute):
    edit(night[1], sampled_day=NEXT_DAY - timedelta(days_before), sampled_minute=minute)
    (warning,) = outside(night[1])
    assert f"2026/3/{5 - days_before}," in warning.text.en
    (duty,) = (each for each in on_day(Outlook(plant), NEXT_DAY) if each.kind == "sample")
    assert duty.done_at is None


def test_a_file_read_twice_is_one_sample_and_is_not_offered_a_week_on(client, plant, night):
    post(client, {"text": NIGHT})
    post(client, {"text": NIGHT}, day=NEXT_DAY)
    assert LabSample.objects.count() == 1
    assert "lab-choose" not in client.get(draft(plant, DAY + timedelta(7)).url("edit")).text


def test_a_layout_is_answered_once_and_only_where_it_is_in_doubt(client, night):
    asked = post(client, {"text": "成分,濃度(%)\nH2,50\nCH4,50\n註：以上為重量百分比"})
    assert measured(night[0]) == {}
    post(client, {"answer-basis": "mass"}, asked)
    # (50 ÷ 2.016) ÷ (50 ÷ 2.016 + 50 ÷ 16.043)
    assert measured(night[0])["hydrogen"].startswith("88.83")
    assert Source.objects.get().kind == "lab"
    url = "/plants/E5600001/lab/"
    for footnote, hydrogen in (("\n註：wt%", "88.83"), ("", "50 %")):
        page = client.post(url, {"lab-pasted": "成分,濃度(%)\nH2,50\nCH4,50" + footnote})
        assert f"<dd>{hydrogen}" in page.text


def test_a_column_can_be_given_another_role(client, night):
    asked = post(client, {"text": "Name,Result,Corrected\nH2,1,40\nCH4,2,60"})
    roles = {role_of(asked, "Result"): "-", role_of(asked, "Corrected"): "value"}
    post(client, roles | {"answer-unit": "%"}, asked)
    assert measured(night[0]) == {"hydrogen": "40", "methane": "60"}


def test_a_name_can_be_left_out_or_added_as_a_species(client, plant, night):
    asked = post(client, {"text": "Species,%\nH2,95\nSolvent X,4.9\nGhost,0.1"})
    solvent = choice_for(asked, "Solvent X")
    asked = post(client, {solvent: "+", choice_for(asked, "Ghost"): "-"}, asked)
    assert measured(night[0]) == {}
    facts = {"molar_mass": "88", "net_heat_kj_mol": "3100", "source": "SDS"}
    post(client, {f"{solvent}-{name}": value for name, value in facts.items()}, asked)
    assert measured(night[0]) == {"hydrogen": "95", plant.species.get().key: "4.9"}


def test_a_remembered_name_can_be_changed(client, plant, night):
    plant.species_aliases.create(spelling="HEAVIES", species="c5")
    page = client.post("/plants/E5600001/lab/", {"lab-pasted": "Name,%\nH2,95\nHeavies,5"})
    carried = {
        name: html.fromstring(page.text).xpath(f"//*[@name='{name}']/@value")
        for name in ("lab-content",)
    }
    post(client, carried | {choice_for(page, "Heavies"): "c6-plus"})
    assert measured(night[0]) == {"hydrogen": "95", "c6-plus": "5"}
    assert plant.species_aliases.get().species == "c6-plus"


@pytest.mark.parametrize(("ticked", "sulfur"), [({}, None), ({"lab-keep-monitor": "on"}, 80)])
def test_a_sample_displaces_the_monitors_figures_unless_they_are_kept(
    client, plant, preparer, ticked, sulfur
):
    load(plant)
    channel(plant, "sulfur", "ppm", [80] * 24)
    version = drafted(plant)
    client.force_login(preparer)
    opened = form_data(client.get(version.url("edit")))
    box = client.post(version.url("lab-rows"), opened | {"lab-pasted": "成分,%\nH2,100"})
    changes = {e.get("data-sets"): e.get("value") for e in html.fromstring(box.text).iter("data")}
    assert changes == {"continuous_monitor": "", "total_sulfur_ppm": ""}
    assert 'value="total_sulfur_ppm=80"' in box.text

    asked = post(client, {"text": "成分,%\nH2,100"} | ticked)
    post(client, {"replace": asked.context["consent"]}, asked)
    version = fresh(version)
    assert (version.continuous_monitor, version.total_sulfur_ppm) == (False, sulfur)


@pytest.mark.parametrize(
    ("given", "minute"), [({}, 1390), ({"sampled_minute": "0900"}, 540)], ids=["read", "typed"]
)
def test_one_save_gives_the_sample_only_to_the_flare_with_no_monitor(
    client, plant, preparer, given, minute
):
    load(plant)
    monitored = drafted(plant, cause="")
    unmonitored = draft(plant, flare="A002", composition=[], continuous_monitor=False, cause="")
    before = measured(monitored)
    client.force_login(preparer)
    post(client, {"text": NIGHT, "lab-keep": "on", "cause": "跳車"} | given)

    monitored, unmonitored = fresh(monitored), fresh(unmonitored)
    assert monitored.cause == unmonitored.cause == "跳車"
    assert (measured(monitored), monitored.continuous_monitor) == (before, True)
    assert measured(unmonitored) == {"hydrogen": "40", "methane": "60"}
    assert (monitored.sampled_minute, unmonitored.sampled_minute) == (None, minute)
    assert (monitored.evidence.count(), unmonitored.evidence.count()) == (0, 1)


def test_samples_are_offered_with_where_and_when_they_were_taken(client, night):
    rows = [
        f"{number},{point},2026/03/04 {time},{name},50,mol%"
        for number, point, time in ((71, "A001", "08:00"), (72, "A002", "14:00"))
        for name in ("H2", "CH4")
    ]
    head = "SAMPLE_NUMBER,SAMPLING_POINT,SAMPLED_DATE,NAME,FORMATTED_ENTRY,UNITS"
    assert "72 · A002 · 2026/03/04 14:00" in post(client, {"text": "\n".join([head, *rows])}).text


def test_our_workbook_reads_the_sampling_date_back(plant, preparer):
    sampling = {
        "continuous_monitor": False,
        "sampled_minute": 1390,
        "sampled_day": DAY - timedelta(1),
    }
    data, _ = exported(plant, **sampling)
    run(data)
    assert sampling.items() <= Version.objects.get().typed_values().items()
