import pytest

from events.imports import importer
from events.models import MeterDay, Source, Tag
from events.views import imports
from plants.models import AuditEntry
from tests.imports.mapping_page import MappingPage
from tests.imports.test_readings_kinds import volumes

HEADER = "Row with the headings"
SOURCES = "/plants/E5600001/imports/sources/"


@pytest.fixture(autouse=True)
def signed_in(client, preparer, plant):
    client.force_login(preparer)
    plant.reading_stamp = "start"
    plant.save()


def table(head, *values, day=4):
    """Three quarter hours, so a rate of 400 comes to 300."""
    return [head, *([f"113/3/{day} 8:{minute}", *values] for minute in ("00", "15", "30"))]


def role(heading):
    return f"What “{heading}” holds"


def mapped(client):
    page = MappingPage(client, PI=table(["Timestamp", "FI-9101.PV"], "400"))
    page.set("FI-9101.PV Flare", "A002").set("FI-9101.PV What it measures", "flow")
    return page.set("FI-9101.PV Unit", "Nm³/hr").refresh()


def test_a_column_that_needed_no_question_can_be_given_to_another_flare_or_left_out(client):
    page = MappingPage(client, r=table(["時間", "A001 (Nm3/h)", "A002 (Nm3/h)"], "400", "800"))
    page.set("A001 (Nm3/h) Flare", "A002").set("A002 (Nm3/h) What it measures", "-")
    page.refresh().refresh().confirm()
    assert volumes() == {("A002", 4): 300}


def test_a_stated_unit_is_not_offered_for_change(client):
    page = MappingPage(client, r=table(["時間", "A001 (Nm3/h)"], "400"))
    assert page.choices("A001 (Nm3/h) Unit")[0].value_options == [""]


def test_the_person_chooses_between_two_columns_of_times(client):
    rows = table(["時間", "Logged", "A001 (Nm3/h)"], "", "400")
    for row in rows[1:]:
        row[1] = row[0].replace("/4", "/5")
    MappingPage(client, r=rows).set(role("Logged"), "time").refresh().confirm()
    assert volumes() == {("A001", 5): 300}


def test_a_refusal_keeps_the_table_and_the_answers(client):
    page = mapped(client).set(role("Timestamp"), "-").refresh()
    assert "No column holds the readings' times" in page.text
    page.set(role("Timestamp"), "time").refresh().confirm()
    assert volumes() == {("A002", 4): 300}


def test_another_header_row_is_chosen_and_found_again_lower_down(client):
    def rows(day):
        return [["時間", "A001 (Nm3/h)"], *table(["When", "A002 (Nm3/h)"], "400", day=day)]

    MappingPage(client, r=rows(4)).set(HEADER, "2").refresh().confirm()
    assert MappingPage(client, r=[["March"], *rows(5)]).choices(HEADER)[0].value == "3"
    assert Source.objects.get().shape == ["table", "when", "a002(nm3/h)"]


def test_a_table_with_no_headings_is_read(client):
    page = MappingPage(client, r=table([], "400")[1:])
    assert page.questions == ["Choose the row that names the columns."]
    page.set(HEADER, "0").refresh()
    page.set("B Flare", "A001").set("B What it measures", "flow").set("B Unit", "Nm³/hr")
    page.refresh().confirm()
    assert volumes() == {("A001", 4): 300}


def test_a_question_stands_once_and_another_answer_does_not_accept_its_guess(client):
    page = MappingPage(client, r=table(["Timestamp", "X1", "X2"], "400", "800"))
    page.set("X1 What it measures", "-").refresh()
    assert page.questions == ["Say what “X2” is, or leave it out."]
    assert page.text.count("Say what") == 1


def test_a_flare_under_another_name_in_the_rows_stays_answered(client):
    page = MappingPage(client, r=table(["時間", "燃燒塔", "流量(Nm3/h)"], "NORTH", "400"))
    page.set("NORTH Flare", "A002").refresh().confirm()
    assert volumes() == {("A002", 4): 300}


def test_an_answer_changed_after_the_preview_stores_nothing(client):
    page = mapped(client).set("FI-9101.PV Flare", "A001").confirm()
    assert "Nothing was stored" in page.text
    assert not MeterDay.objects.exists()
    assert not Source.objects.exists()
    page.confirm()
    assert volumes() == {("A001", 4): 300}


def test_the_source_takes_the_name_given_and_the_next_file_names_it(client, plant):
    plant.sources.create(name="Taken")
    page = mapped(client).type("source_name", "Taken").confirm()
    assert page.questions == ["Another source is already named “Taken”."]
    page.type("source_name", "North PI").refresh().confirm()
    page = MappingPage(client, April=table(["Timestamp", "FI-9101.PV"], "800", day=5))
    assert "Source: North PI" in page.text
    page.confirm()
    assert volumes() == {("A002", 4): 300, ("A002", 5): 600}


def test_a_new_column_is_asked_about_and_the_old_answers_stay(client):
    mapped(client).confirm()
    rows = table(["Timestamp", "X7", "FI-9101.PV"], "1", "800", day=5)
    page = MappingPage(client, April=rows)
    assert "not quite those of the source “PI”" in page.text
    assert page.questions == ["Say what “X7” is, or leave it out."]
    page.set(role("X7"), "-").refresh().confirm()
    assert volumes() == {("A002", 4): 300, ("A002", 5): 600}
    assert not MappingPage(client, May=rows).questions


def test_one_files_time_zone_is_not_anothers(client):
    def evening(flare):
        return [["時間", f"{flare} (Nm3/h)"], *([f"113/3/4 20:{m}", "400"] for m in (15, 30, 45))]

    page = MappingPage(client, a=evening("A001"), b=evening("A002"))
    page.type("zone", "UTC").refresh().confirm()
    assert volumes() == {("A001", 5): 300, ("A002", 4): 300}


def test_a_saved_time_zone_can_be_emptied(client):
    mapped(client).type("zone", "UTC").refresh().confirm()
    page = MappingPage(client, r=table(["Timestamp", "FI-9101.PV"], "400", day=6))
    page.type("zone", "").refresh().confirm()
    assert "zone" not in Source.objects.get().answers


def test_confirming_in_place_leads_to_the_day(client):
    page = mapped(client)
    response = client.post(page.address, page.confirmation(), headers={"HX-Request": "true"})
    assert response["HX-Redirect"] == "/plants/E5600001/days/2024-03-04/"
    assert "saved as the source “PI”" in client.get(response["HX-Redirect"]).text


def test_a_large_upload_is_read_again_only_on_request(client, monkeypatch):
    assert mapped(client).tree.xpath("//form[@hx-post]")
    monkeypatch.setattr(imports, "MAX_LIVE_BYTES", 10)
    assert not mapped(client).tree.xpath("//form[@hx-post]")


def test_a_large_file_is_asked_about_from_its_start_and_then_read_whole(client, monkeypatch):
    monkeypatch.setattr(importer, "EARLY_BYTES", 150)
    times = [f"113/3/4 {hour}:00" for hour in range(20)]
    rows = [[time, tag, "100"] for tag in ("X1", "X2") for time in times]
    page = MappingPage(client, r=[["Time", "Tag", "Value (Nm3/h)"], *rows])
    for tag, flare in (("X1", "A001"), ("X2", "A002")):
        assert page.questions == [f"Say what “{tag}” is, or leave it out."]
        page.set(f"{tag} Flare", flare).set(f"{tag} What it measures", "flow").refresh()
    page.confirm()
    assert volumes() == {("A001", 4): 2000, ("A002", 4): 2000}


def test_a_status_first_met_late_in_a_large_file_is_asked_about(client, monkeypatch):
    monkeypatch.setattr(importer, "EARLY_BYTES", 100)
    rows = [[f"113/3/4 {hour}:00", "100", "Good" if hour < 20 else "Q7"] for hour in range(24)]
    page = MappingPage(client, r=[["Time", "A001", "Status"], *rows])
    page.set("A001 Unit", "Nm³/hr").refresh()
    assert page.questions == ["Say which statuses mark a valid reading. The file holds: Good, Q7."]
    page.refresh().confirm()
    assert volumes() == {("A001", 4): 2000}


def test_a_very_wide_file_stays_within_what_a_form_may_send(client):
    others = [f"Pressure {n} (kPa)" for n in range(990)]
    rows = table(["時間", "A001 (Nm3/h)", *others], "400", *["1"] * len(others))
    MappingPage(client, r=rows).confirm()
    assert volumes() == {("A001", 4): 300}


def test_a_preparer_changes_and_removes_a_source(client, plant):
    mapped(client).type("zone", "UTC").refresh().confirm()
    source, pk = Source.objects.get(), Tag.objects.get().pk
    address, flare = f"{SOURCES}{source.pk}/", plant.flares.get(code="A001")
    assert address in client.get(SOURCES).text
    change = {"name": "DCS", f"flare-{pk}": flare.pk, f"quantity-{pk}": "counter", "forget": "zone"}
    assert "can&#x27;t be taken in" in client.post(address, change | {f"unit-{pk}": "ppm"}).text
    assert client.post(address, change).status_code == 302
    assert Source.objects.values_list("name", "answers").get() == ("DCS", {"stamp": "start"})
    assert Tag.objects.values_list("flare", "quantity").get() == (flare.pk, "counter")
    entries = AuditEntry.objects.count()
    client.post(f"{address}remove/")
    assert not Source.objects.exists()
    assert AuditEntry.objects.count() == entries + 2


def test_a_role_chosen_twice_is_not_blamed_on_the_file(client):
    page = MappingPage(client, r=table(["時間", "Stack", "Area", "Flow"], "A001", "North", "400"))
    page.set(role("Stack"), "flare").set(role("Area"), "flare").refresh()
    assert "Column B (Stack) was given the same role" in page.text


def test_a_samples_number_is_not_proposed_as_a_reading(client):
    page = MappingPage(client, r=table(["時間", "SAMPLE_NUMBER", "A001 H2 (%)"], "881204", "40"))
    assert page.choices(role("SAMPLE_NUMBER"))[0].value == "-"
