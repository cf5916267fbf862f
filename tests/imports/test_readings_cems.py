"""The files that plants send to the authority, and zips."""

import io
import random
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from events.imports.importer import Question
from events.imports.readings import series
from events.models import Channel, DataFile
from events.rules.messages import BadInput
from events.tables import limits
from tests.imports.test_readings import texts
from tests.imports.test_readings_kinds import load, notes, volumes


def cems(*rows, kind="FLR", plant="E5600001"):
    return ("\r\n".join([f"1000,{plant},{kind},V109", *rows]) + "\r\n\x04").encode()


def live(quarter, day=4):
    """100 Nm³/hr, in a start-up."""
    hour, part = divmod(quarter, 4)
    rows = [
        f"{code},A001,115030{day},{hour:02}{part * 15:02},100.00,CA10" for code in ("A980", "A981")
    ]
    return cems(*rows, *[f"A280,A001,115030{day},{hour:02}00,100.00,CA10"] * (part == 3))


DAILY = cems(
    *(f"A280,A001,1150304,{hour:02}00,100.00,NA10,,,0.00," for hour in range(23, -1, -1)),
    "A580,A001,1150304,100.00",
    kind="FLL",
)
GAS = cems(
    "A980,A001,1150304,0800,400.00,NA10",
    "9618,A001,1150304,0800,500.00,NA10",
    "2618,A001,1150304,0700,600.00,NA10",
    "9258,A001,1150304,0800,70.00,NA10",
    "9933,A001,1150304,0800,570.00,NA10",
    "A990A,A001,1150304,0800,650.00,NA10",
    "A990B,A001,1150304,0800,20.00,NA10",
)


def zipped(files):
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_live_and_daily_files_in_any_order_count_the_gas_once(plant):
    files = [*map(live, range(96)), DAILY]
    random.Random(1).shuffle(files)
    load(plant, *files[:60], stamp="")
    members = {f"day/FL{n}.Z99": data for n, data in enumerate(files[40:])}
    load(plant, zipped(members | {"__MACOSX/._FL1.Z99": b"\0"}), stamp="end")
    assert volumes() == {("A001", 4): 2400}
    assert DataFile.objects.count() == 97
    plant.refresh_from_db()
    assert plant.reading_stamp == ""


def test_a_status_is_judged_by_its_last_two_digits(plant):
    rows = zip(("00", "15", "30", "45"), ("GA11", "NA93", "NA20", "NA40"), strict=True)
    outcome = load(plant, cems(*(f"A980,A001,1150304,08{m},400.00,{status}" for m, status in rows)))
    assert volumes() == {("A001", 4): 200}
    assert "Substitute values, which are counted: 1" in notes(outcome)


@pytest.mark.parametrize("flag", ["9618=methane", "2618=A001:CH4", "9618=:甲烷"])
def test_a_class_is_asked_about_once_and_the_total_is_left_out(plant, flag):
    with pytest.raises(Question, match=r"^[^\n]*9618, the class C1[^\n]*$"):
        load(plant, GAS)
    assert "“9933” was not used" in notes(load(plant, GAS, map=[flag], save_source="CEMS"))
    assert (texts("methane"), texts("propylene")) == (["600.00", "500.00"], ["70.00"])
    assert set(Channel.objects.values_list("sensor", flat=True)) == {"", "A", "B"}
    assert load(plant, GAS).unchanged == 6


@pytest.mark.parametrize("delimiter", [b";", b"\t"])
def test_a_file_that_a_spreadsheet_saved_again_is_read(plant, delimiter):
    load(plant, live(0).replace(b",", delimiter))
    assert volumes() == {("A001", 4): 25}


def test_a_code_may_differ_by_flare(plant):
    both = cems(*(f"9635,{flare},1150304,0800,5.00,NA10" for flare in ("A001", "A002")))
    with pytest.raises(Question, match="9635"):
        load(plant, both, map=["9635=A001:ethane"])
    load(plant, both, map=["9635=A001:ethane", "9635=A002:ethylene"], save_source="CEMS")
    assert load(plant, both).unchanged == 2
    assert texts("ethane") == texts("ethylene") == ["5.00"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (GAS, "count its parts twice"),
        (live(0)[:-15], r"row 3.*cut short"),
        (live(0).replace(b"FLR", b"RAW"), "kind RAW"),
        (live(0).replace(b"E56", b"Z99"), "not a plant"),
        (live(0).replace(b"1150304", b"1151304"), "row 2.*no such day"),
        (zipped({"a.zip": zipped({"b": live(0)})}), "another zip"),
        (zipped({"a": live(0)})[:-30], "damaged"),
        (zipped({"a": live(0), "b": live(0).replace(b"100.", b"200.")}), "b, row 2.*a, row 2"),
    ],
    ids=range(8),
)
def test_a_doubtful_file_is_refused_whole(plant, data, message):
    with pytest.raises(BadInput, match=message):
        load(plant, data, map=["9618=methane", "9933=propane"])
    assert not volumes()
    assert not DataFile.objects.exists()


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (limits, "MAX_FILES", "up to 1 files"),
        (limits, "MAX_ZIP_BYTES", "unpacks to more"),
        (series, "MOST_SERIES", "more than 1 channels"),
    ],
)
def test_limits_are_stated(plant, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(BadInput, match=message):
        load(plant, zipped({"a": live(0), "b": live(1)}))
