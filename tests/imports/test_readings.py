"""Reading each layout. What a second file does is in test_readings_again.py."""

import io
import random
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal

import pytest
from openpyxl import Workbook

from events.imports.importer import Question, Scope, finish
from events.imports.readings import ReadingsImporter, scanning
from events.models import ChannelDay, MeterDay
from events.monitoring import runs
from events.rules.messages import BadInput
from plants import clock
from plants.models import MeterGroup, Plant

HEAD = "燃燒塔編號,監測時間,流量(Nm3/hr)\n"
CLEAN = HEAD + "A001,2026-03-04 00:15,32\nA001,2026-03-04 00:30,1200.5\nA001,2026-03-05 00:00,8\n"
CLEAN_STORED = {("A001", 4): (96, {0: "32", 1: "1200.5", 95: "8"})}
OPEN_DATA = """cno,flareno,itemdesc,m_time,m_val,unit,code2desc
E5600001,A001,排放流率,2026-03-04 00:15:00,400,Nm3/hr,正常
E5600001,A001,溫度,2026-03-04 00:15:00,650,℃,正常
E5600001,A001,排放流率,2026-03-04 00:30:00,9000,Nm3/hr,校正
"""


def load(plant, data, **answers):
    scope = Scope(Plant.objects.filter(pk=plant.pk), plant=plant)
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    importer = ReadingsImporter(scope, {"stamp": "end"} | answers)
    return finish(importer.run([(file, "r.csv")], dry_run=False))


def stored():
    """By flare and day of the month: how many intervals, and the flow's figures by index."""
    found = {}
    for each in ChannelDay.objects.filter(channel__quantity="flow"):
        meter, kept = each.channel.meter, runs.unpack(each.runs)
        step = kept[0].step
        figures = {
            reading.start // step: f"{Decimal(number).normalize():f}"
            for reading in runs.readings_of(kept)
            if (number := reading.text.partition("|")[0])
        }
        code = None if meter.whole_plant else str(meter)[:4]
        found[code, each.day.day] = (runs.DAY // step, figures)
    return found


def texts(quantity="flow"):
    days = ChannelDay.objects.filter(channel__quantity=quantity).order_by("day", "channel")
    return [each.text for day in days for each in runs.readings_of(runs.unpack(day.runs))]


def hourly(flare, hours=range(1, 25), value=10):
    return "".join(f"{flare},2026-03-04 {hour}:00,{value}\n" for hour in hours)


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.encode("cp950"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN + "A001,2026-03-04 24:00,8.0\nA001,2026-03-04 00:15,-\n",
        "三月流量\n\n流量(Nm³/h),日期,時間,Flare\n３２,115/3/4,上午 12:15,ａ001\n\n"
        '"1,200.50",115年3月4日,0030,a001\n8,1150304,24:00,A001\n1240.5,,合計,\n',
        "時間,A001 流量(Nm3/hr),備註\n115/3/4 0:15,32,\n115/3/4 0:30,1200.5,x\n115/3/4 24:00,8,\n",
        CLEAN.replace("監測時間", "日期"),
        workbook(
            ["Date", "Time", "A001 (Nm3/hr)"],
            [date(2026, 3, 4), time(0, 15), 32.0],
            [date(2026, 3, 4), time(0, 30), 1200.5],
            [date(2026, 3, 5), time(0, 0), 8],
        ),
    ],
    ids=["clean", "cp950", "utf-16", "twice", "untidy", "wide", "times-under-date", "xlsx"],
)
def test_every_form_of_a_file_stores_the_same(plant, data):
    outcome = load(plant, data)
    assert stored() == CLEAN_STORED
    # (32 + 1200.5 + 8) / 4 = 310.125
    assert outcome.listings[-1].rows == [["E5600001", "2026/3/4", "310.13", "5,000", "No", "93"]]
    assert outcome.next_url == "/plants/E5600001/days/2026-03-04/"


def test_start_stamps_open_their_interval(plant):
    outcome = load(plant, CLEAN, stamp="start")
    assert stored() == {("A001", 4): (96, {1: "32", 2: "1200.5"}), ("A001", 5): (96, {0: "8"})}
    assert outcome.next_url == "/plants/E5600001/readings/"


def test_the_stamp_is_asked_once_and_remembered(plant):
    with pytest.raises(Question, match="--stamp"):
        load(plant, CLEAN, stamp="")
    load(plant, CLEAN)
    assert load(plant, CLEAN, stamp="").unchanged == 3


def test_gaps_and_negative_readings_are_not_zero(plant):
    cells = ["0", "", "-", "N/A", "-3", "40"]
    times = ["0:15", "0:30", "0:45", "1:00", "1:15", "1:30"]
    load(
        plant, HEAD + "".join(f"A001,115/3/4 {t},{c}\n" for t, c in zip(times, cells, strict=True))
    )
    day = MeterDay.objects.get()
    assert (day.flow_nm3, day.missing, texts()) == (10, 94, ["0", "|N/A", "-3|< 0", "40"])


def test_each_meter_has_its_own_interval(plant):
    load(plant, CLEAN + hourly("A002"))
    assert stored() == CLEAN_STORED | {("A002", 4): (24, dict.fromkeys(range(24), "10"))}


def test_a_few_readings_on_the_hour_need_another_sign_of_their_interval(plant):
    few = hourly("A002", [1, 2])
    with pytest.raises(Question, match="--interval"):
        load(plant, HEAD + few)
    load(plant, CLEAN + few)
    load(plant, HEAD + hourly("A002", [3]))
    assert stored()["A002", 4] == (96, {3: "10", 7: "10", 11: "10"})


def test_an_answered_interval_leaves_evident_ones_alone(plant):
    load(plant, CLEAN + hourly("A002", [1]), interval="60")
    assert stored() == CLEAN_STORED | {("A002", 4): (24, {0: "10"})}


def test_a_missing_unit_is_asked_and_a_mass_needs_its_molar_mass(plant):
    bare = CLEAN.replace("(Nm3/hr)", "")
    with pytest.raises(Question, match="--unit"):
        load(plant, bare)
    with pytest.raises(Question, match="--molar-mass"):
        load(plant, bare, unit="kg")
    load(plant, bare, unit="kg", molar_mass="28")
    assert MeterDay.objects.get().flow_nm3 == Decimal("992.4")  # 1240.5 kg × 22.4 / 28


def test_daily_totals_need_no_stamp_and_event_days_come_first(plant):
    data = "公私場所代號,監測日期,累計排放量\nE5600001,1150303,5000\ne5600001,1150304,5000.5\n"
    outcome = load(plant, data, stamp="")
    assert stored() == {(None, 3): (1, {0: "5000"}), (None, 4): (1, {0: "5000.5"})}
    assert [(row[1], row[4]) for row in outcome.listings[-1].rows] == [
        ("2026/3/4", "Yes"),
        ("2026/3/3", "No"),
    ]
    assert "read as Nm³" in str(outcome.notes[0])


def test_open_data_needs_an_unknown_item_and_unknown_statuses_confirmed(plant):
    with pytest.raises(Question, match=r"校正, 甲.*--valid.*\n.*“F值”.*--item"):
        load(plant, OPEN_DATA.replace("排放流率", "F值").replace("正常", "甲"))
    load(plant, OPEN_DATA, item="排放流率", valid=["正常"])
    day = MeterDay.objects.get()
    assert (day.flow_nm3, texts()) == (100, ["400", "9000|校正"])


def test_a_shared_meter_counts_once(plant):
    group = MeterGroup.objects.create(plant=plant, consent="1", consented_on=date(2020, 1, 1))
    plant.flares.update(meter_group=group)
    with pytest.raises(BadInput, match=r"row 5.*33 here, but 32.*row 2"):
        load(plant, CLEAN + "A002,2026-03-04 00:15,33\n")
    load(plant, CLEAN.replace("A001", "A002") + '"A001,A002",2026-03-04 00:15,32\n')
    assert stored() == CLEAN_STORED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (CLEAN + "A001,2026-03-04 24:00,9\n", r"row 5, column C.*9 here, but 8.*row 4"),
        (CLEAN + "A009,2026-03-04 01:00,9\n", r"row 5, column A.*no flare “A009”"),
        (CLEAN + '"A001,A002",2026-03-04 01:00,9\n', "not on one shared meter"),
        (CLEAN + "A001,2026-03-04 01:10,9\n", "uneven.*--uneven"),
        (CLEAN + "A001,2099-03-04 01:00,9\n", r"row 5.*future"),
        (CLEAN + "A001,2026-03-04 01:00,9 or so\n", r"row 5, column C.*not a number"),
        (CLEAN + "A001,2026-03-04 01:00,1e11\n", "too large"),
        (CLEAN.replace("Nm3/hr", "m3/hr"), "“m3/hr”.*--reference-temperature"),
        (CLEAN.replace("流量(Nm3/hr)", "累計排放量(Nm3)"), "running total"),
        (HEAD + hourly("A001", range(2, 25, 2)), "120 minutes apart"),
        (CLEAN.replace("Nm3/hr", "gal/hr"), r"row 2, column A.*gal/hr"),
        ("日期,A001(Nm3/hr)\n115/3/4,5\n", "is a rate"),
        ("時間,A001(Nm3),A009(Nm3)\n115/3/4 0:15,5,5\n", "no flare “A009”"),
        ("時間,流量(Nm3)\n115/3/4 0:15,5\n", "which flare"),
        ("時間,flare,flow,unit\n115/3/4 0:15,A001,5,kg\n115/3/4 0:30,A001,5,Nm3\n", "both in"),
        ("管制編號,日期,累計排放量\nP5800002,115/3/4,5\n", "not a plant"),
        (HEAD, "no readings"),
    ],
)
def test_a_doubtful_file_is_refused_whole(plant, other_plant, data, message):
    with pytest.raises(BadInput, match=message):
        load(plant, data)
    assert not stored()


def test_the_rest_of_today_may_be_listed_blank(plant):
    with clock.set_to(clock.moment(date(2026, 3, 4), 35)):
        load(plant, CLEAN.replace(",8\n", ",\n"))
    assert stored() == {("A001", 4): (96, {0: "32", 1: "1200.5"})}


def test_the_template_reads_as_a_day_of_gaps(plant):
    load(plant, ReadingsImporter.template(plant), stamp="start")
    assert [day.missing for day in MeterDay.objects.all()] == [96, 96]


def test_row_order_and_chunking_change_nothing(plant, monkeypatch):
    monkeypatch.setattr(scanning, "CHUNK_CELLS", 2)
    chance = random.Random(1)
    days = {day: {i: str(chance.randrange(999)) for i in range(96)} for day in range(1, 6)}
    rows = [
        f"A001,{datetime.combine(date(2026, 3, day), time(i // 4, i % 4 * 15))},{value}\n"
        for day, values in days.items()
        for i, value in values.items()
    ]
    chance.shuffle(rows)
    load(plant, HEAD + "".join(rows), stamp="start")
    assert stored() == {("A001", day): (96, values) for day, values in days.items()}


def test_a_damaged_file_is_refused_or_read_without_inventing_a_number(plant):
    chance = random.Random(2)
    read = 0
    for _ in range(300):
        text = list(chance.choice([CLEAN, OPEN_DATA]))
        text[chance.randrange(len(text))] = chance.choice(["", *',"\n-|:/ 0９e'])
        text = "".join(text)
        try:
            load(plant, text, item="排放流率", valid=["正常"], unit="nm3/h")
        except BadInput:
            continue
        read += 1
        numbers = set()
        for cell in text.replace("\n", ",").split(","):
            with suppress(ValueError):
                numbers.add(float(cell.replace(" ", "")))
        assert {float(v) for _, day in stored().values() for v in day.values()} <= numbers
        MeterDay.objects.all().delete()
        ChannelDay.objects.all().delete()
    assert read > 20


@pytest.mark.parametrize("heading", ["A001_FI-9101.PV", "A001.FT101", "a001 FQI_12A"])
def test_a_flares_column_may_carry_its_flow_instruments_tag(plant, heading):
    head = f"Timestamp,{heading} (Nm3/h),A002_TI-9102.PV (Nm3/h)\n"
    load(plant, head + "2026-03-04 00:15,32,650\n2026-03-04 00:30,8,650\n")
    assert stored() == {("A001", 4): (96, {0: "32", 1: "8"})}
