import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from events.models import Channel, ChannelDay, DataFile
from events.monitoring.runs import unpack
from plants import clock
from plants.models import AuditEntry, MeterGroup
from tests.api.calling import counts, reading, refusals
from tests.factories import DAY


def stored(quantity="flow"):
    row = ChannelDay.objects.get(channel__quantity=quantity, day=DAY)
    return [text for run in unpack(row.runs) for text in run.readings.split("\n")]


def everything():
    return list(ChannelDay.objects.values()), DataFile.objects.count(), AuditEntry.objects.count()


def save_source(tmp_path, name, heading, *flags, cells="100"):
    path = tmp_path / "export.csv"
    rows = [f"2026-03-01 00:{minute},{cells}" for minute in ("00", "15", "30")]
    path.write_text("\n".join([f"Time,{heading}", *rows]))
    options = ["--plant", "E5600001", "--stamp", "start", "--save-source", name]
    call_command("import_readings", str(path), *options, *flags)


def test_a_post_is_stored_in_the_tokens_name_and_a_second_changes_nothing(api):
    body = [reading("08:15", 62_000), reading("08:00"), reading("08:00")]
    assert counts(api.post(*body)) == [2, 0, 0, 0]
    day = api.get("days/2026-03-04").json()
    assert (day["flow_nm3"], day["crossed_at"]) == (16_500, "08:30")
    assert "historian" in AuditEntry.objects.get(action="import").actor_name
    before = everything()
    assert counts(api.post(*body)) == [0, 0, 2, 0]
    assert everything() == before


def test_any_offset_unit_and_length_give_the_same_day(api):
    body = [
        reading(start="2026-03-03T16:00:00.0000000Z"),  # Midnight in Taipei: 1,000
        reading(start="2026-03-03T12:00-05:00", minutes=60, value=2, unit="kNm³/hr"),  # 2,000
        reading("03:00", "300", "ａ002", unit="Nm3", minutes=0.5),
        reading("23:30", 100, minutes=60),  # Half of it is the next day's.
    ]
    counts(api.post(*body))
    assert api.flow() == 3350


def test_numbers_keep_their_digits_and_what_is_no_number_is_never_zero(api):
    values = ["1234.12345678901234567890", "1E3", "null", '"I/O Timeout"', "NaN", "-0.5", "0"]
    items = [
        json.dumps(reading(f"0{hour}:00", "@", minutes=60)).replace('"@"', value)
        for hour, value in enumerate(values)
    ]
    counts(api.send('{"readings": [' + ",".join(items) + "]}"))
    assert stored() == [values[0], "1000", "", "|I/O Timeout", "|NaN", "-0.5|< 0", "0"]


def test_quantities_and_species_are_named_as_for_map(api):
    body = [
        reading(tag="A001:乙烯", value="N.D.", unit="%"),
        reading(tag="A001:heating-value", value=10_000, unit="kcal/Nm3"),
        reading(tag="A001:seal-pressure", value=-5, unit="mmH2O"),
    ]
    counts(api.post(*body))
    assert [float(*stored(q)) for q in ("ethylene", "heating-value", "seal-pressure")] == [
        *(0, 41.868, -5)
    ]


def test_a_bad_status_rules_a_reading_out_and_an_unknown_one_is_asked_about(api):
    body = [reading(status="Good"), reading("08:15", status="校正"), reading("08:30", status=7)]
    assert "“valid”" in refusals(api.post(*body))["readings[2].status"]
    counts(api.post(*body[:2]))
    counts(api.post(body[2], valid=[1]))
    assert api.flow() == 1000
    counts(api.post(body[2], valid=[7]))
    assert api.flow() == 2000


@pytest.mark.parametrize(
    ("changes", "item", "cause"),
    [
        ({"tag": "A009"}, "tag", "A001, A002"),
        ({"tag": "flow"}, "tag", "not a flare's id"),
        ({"tag": "A001:smoke"}, "tag", "not a species"),
        ({"start": "2026-03-04T09:00"}, "start", "offset"),
        ({"start": "0001-01-01T00:00Z"}, "start", "offset"),
        ({"start": "2099-03-04T09:00Z"}, "start", "future"),
        ({"start": "2026-03-04T08:10+08:00"}, "start", "before readings[0] ends"),
        ({"minutes": 0}, "minutes", "from a second"),
        ({"minutes": 1440}, "minutes", "midnight"),
        ({"minutes": 1441}, "minutes", "1440"),
        ({"value": 1e9}, "value", "too large"),
        ({"value": "1,5"}, "value", "ambiguous"),
        ({"value": True}, "value", "string"),
        ({"unit": "%"}, "unit", "can't be taken"),
        ({"tag": "A002:counter"}, "unit", "can't be taken"),
        ({"staus": "Bad"}, "staus", "not permitted"),
    ],
)
def test_a_bad_item_is_named_with_its_cause_and_nothing_is_stored(api, changes, item, cause):
    before = everything()
    found = refusals(api.post(reading(), reading("09:00") | changes))
    assert cause in found[f"readings[1].{item}"]
    assert everything() == before


def test_the_running_quarter_is_taken_but_not_the_next_nor_the_rest_of_the_day(api):
    with clock.set_to(clock.moment(DAY, 8 * 60 + 5)):
        assert "future" in refusals(api.post(reading("08:15")))["readings[0]"]
        assert "future" in refusals(api.post(reading(minutes=600)))["readings[0].start"]
        assert counts(api.post(reading(), reading("08:15", None))) == [1, 0, 0, 0]


@pytest.mark.parametrize("changes", [{}, {"minutes": 60}, {"tag": "a001"}, {"tag": "A002"}])
def test_two_values_for_one_meter_and_time_name_both_items(api, plant, changes):
    group = MeterGroup.objects.create(plant=plant, consent="函", consented_on=date(2025, 1, 1))
    plant.flares.update(meter_group=group)
    found = refusals(api.post(reading(), reading(value=5000) | changes))
    assert "readings[0]" in found["readings[1]"]
    assert not Channel.objects.exists()
    counts(api.post(reading(), reading(tag="A002")))
    assert api.flow() == 1000


def test_a_retired_flares_gas_still_counts(api, plant):
    plant.flares.filter(code="A002").update(retired=True)
    counts(api.post(reading(tag="A002")))
    assert api.flow() == 1000


def test_a_counter_is_joined_from_post_to_post(api):
    for time, count in [("08:00", 1_250_000), ("08:15", 1_250_300), ("08:30", 1_251_000)] * 2:
        counts(api.post(reading(time, count, "A001:counter", unit="Nm3")))
    assert api.flow() == 1000


def test_a_corrected_count_is_refused_alone_and_taken_with_its_neighbour(api):
    def count(time, figure):
        return reading(time, figure, "A001:counter", unit="Nm3")

    counts(api.post(count("08:00", 1_250_000), count("08:15", 1_250_900)))
    assert "1250900" in str(refusals(api.post(count("08:15", 1_250_300)))).replace(",", "")
    counts(api.post(count("08:00", 1_250_000), count("08:15", 1_250_300)))
    counts(api.post(count("08:30", 1_251_000)))
    assert api.flow() == 1000


def test_what_looks_like_a_counter_is_asked_about(api):
    body = reading(value=1_250_000, unit="Nm3")
    assert "A001:counter" in refusals(api.post(body))["readings[0].tag"]
    counts(api.post(body | {"tag": "A001:flow"}))
    assert api.flow() == 1_250_000


def test_a_mass_or_a_standard_volume_needs_its_conditions(api):
    assert "molar_mass" in refusals(api.post(reading(unit="kg/h")))
    assert "reference_temperature" in refusals(api.post(reading(unit="Sm3/h")))
    counts(api.post(reading(unit="Sm3/h"), reference_temperature=15, reference_pressure="1atm"))
    assert api.flow() == pytest.approx(1000 * 273.15 / 288.15)
    counts(api.post(reading(tag="A002", unit="kg/h"), molar_mass=28))
    assert api.flow() == pytest.approx(1000 * 273.15 / 288.15 + 1000 / 28 * 22.4, rel=1e-3)


def test_a_sources_tags_keep_their_pipes_however_they_are_spelled(api, tmp_path):
    flags = ["--map", "FI-101=A001", "--map", "FI-102=A001", "--map", "FI-103=-"]
    heading = "FI-101 (Nm3/h),FI-102 (Nm3/h),FI-103 (Nm3/h)"
    save_source(tmp_path, "PI", heading, *flags, "--locations", "add", cells="1,2,3")
    counts(api.post(reading(tag="fi-102", value=400)))
    response = api.post(reading(tag="FI-101"), reading(tag="FI-103"))
    assert "“FI-103” was not used." in response.json()["notes"]
    assert api.flow() == 1100


def test_sources_that_disagree_about_a_tag_are_not_chosen_between(api, tmp_path):
    save_source(tmp_path, "old", "FI-101 (Nm3/h)", "--map", "FI-101=A001")
    save_source(tmp_path, "new", "FI-101 [Nm3/hr]", "--map", "FI-101=A002")
    assert "old" in refusals(api.post(reading(tag="FI-101")))["readings[0].tag"]
    assert "new, old" in refusals(api.post(reading(tag="FI-101"), source="x"))["source"]
    counts(api.post(reading(tag="FI-101", value=80_000), source="new"))
    assert list(api.get("days/2026-03-04").json()["flares"]) == ["A002"]


def export(heading, name="export.csv", hour="08"):
    rows = [f"2026-03-04 {hour}:{minute},4000" for minute in ("00", "15", "30")]
    return SimpleUploadedFile(name, "\n".join([f"Time,{heading}", *rows]).encode())


def test_a_files_question_says_how_to_answer_and_a_source_answers_it(api, tmp_path):
    heading = "FI-101 (Nm3/h)"
    cause = refusals(api.upload(file=export(heading)))["files"]
    assert "FI-101" in cause
    assert "/plants/E5600001/imports/readings/" in cause
    assert not DataFile.objects.exists()
    save_source(tmp_path, "PI", heading, "--map", "FI-101=A001")
    both = {"a": export(heading), "b": [export(heading, "later.csv", "09")]}
    assert counts(api.upload(**both, source="PI")) == [6, 0, 0, 0]
    assert counts(api.upload(files=export(heading))) == [0, 0, 3, 0]
    assert api.flow() == 6000


def test_one_bad_file_stores_none(api, tmp_path):
    save_source(tmp_path, "PI", "A001 (Nm3/h)")
    bad = SimpleUploadedFile("bad.csv", b"Time,A001 (Nm3/h)\n2026-03-04 09:00,1e12")
    [item] = refusals(api.upload(files=[export("A001 (Nm3/h)"), bad]))
    assert "bad.csv, row 2" in item
    assert api.flow() is None
