"""Files as historians, control rooms and the ministry save them."""

import io
from decimal import Decimal

import pytest

from events.imports.importer import Question, Scope, finish
from events.imports.readings import ReadingsImporter
from events.models import Channel, Meter, MeterDay
from events.rules.messages import BadInput
from plants.models import Plant
from tests.imports.files import saved, workbook
from tests.imports.test_readings import texts

CLOCKS = ["08:00", "08:15", "08:30", "08:45"]
RATES = [4000, 6000, 8000, 6000]
HOUR = {("A001", 4): 6000}


def load(plant, *files, **answers):
    scope = Scope(Plant.objects.filter(pk=plant.pk), plant=plant)
    named = [
        (io.BytesIO(data.encode() if isinstance(data, str) else data), f"{number}.csv")
        for number, data in enumerate(files, 1)
    ]
    return finish(ReadingsImporter(scope, {"stamp": "start"} | answers).run(named, dry_run=False))


def volumes():
    """By meter and day of the month."""
    return {(str(each.meter), each.day.day): each.flow_nm3 for each in MeterDay.objects.all()}


def notes(outcome):
    return "\n".join(map(str, outcome.notes))


def table(head, row="2026-03-04 {t},{v}", times=CLOCKS, values=RATES, foot=""):
    rows = (row.format(t=t, v=v) for t, v in zip(times, values, strict=True))
    return "\n".join([head, *rows, foot])


WIDE = "時間,A001 (Nm3/h)"
SPLIT = "日期,時間,A001 (Nm3/h)"
THE_HOUR = {
    "month by name": table(WIDE, "04-Mar-26 {t}:00,{v}"),
    "month in Chinese": table(WIDE, "04-3月-26 {t}:00,{v}"),
    "month first": table(WIDE, '"Mar 4, 2026 {t} AM",{v}'),
    "closing UTC": table(WIDE, "2026-03-04 {t}:00 UTC,{v}", ["00:00", "00:15", "00:30", "00:45"]),
    "closing +08": table(WIDE, "2026-03-04T{t}:00+08,{v}"),
    "UTC in the heading": table(
        "Time (UTC),A001 (Nm3/h)", "2026-03-03 {t},{v}", ["16:00", "16:15", "16:30", "16:45"]
    ),
    "UTC in a footnote": table(
        WIDE, "2026-03-03 {t},{v}", ["16:00", "16:15", "16:30", "16:45"], foot="All times are UTC"
    ),
    "zone in a column": table(
        "Time,Time zone,A001 (Nm3/h)", "2026-03-03 23:{t},UTC,{v}", ["00", "15", "30", "45"]
    ),
    "a second early": table(WIDE, times=["07:59:59", "08:14:59", "08:30:00", "08:44:59"]),
    "seconds late": table(WIDE, times=["08:00:03", "08:15:11", "08:30:02", "08:45:20"]),
    "midnight as a bare date": table(WIDE, "2026/3/4{t},{v}", ["", " 0:15", " 0:30", " 0:45"]),
    "serials": table(WIDE, "46085.{t},{v}", ["33333", "34375", "35417", "36458"]),
    "run together": table(WIDE, "20260304{t},{v}", ["0800", "0815", "0830", "0845"]),
    "half day in a column": table("日期,上午/下午,時間,A001 (Nm3/h)", "115/3/4,下午,{t},{v}"),
    "date given once": table(SPLIT, "{t},{v}", ["115/3/4,08:00", ",08:15", ",08:30", ",08:45"]),
    "date in the title": table(f"燃燒塔日報 115年3月4日\n列印日期：115/3/5\n{WIDE}", "{t},{v}"),
    "date beside its label": table(
        f"日期,2026/3/4\n\n{WIDE}", "{t},{v}", foot="平均,6000\n製表：王"
    ),
    "spans": table(SPLIT, "115/3/4,{t},{v}", ["08:00~08:30", "08:30~08:45"], [8000, 8000]),
    "start and end": table(
        "開始時間,結束時間,A001 (Nm3/h)", "115/3/4 {t},{v}", ["8:00,115/3/4 8:20"], [18000]
    ),
    "hours 1 to 24": table(SPLIT, "115/3/4,{t},{v}", range(1, 25), [250] * 24),
    "0015 saved as 15": table(SPLIT, "1150304,{t},{v}", [0, 15, 30, 45]),
    "blank corner": table(",A001 (Nm3/h)"),
    "units row": table("時間,A001\n,Nm3/h"),
    "units row with a label": table("Tag,A001\nUnits,kNm3/h", values=[4, 6, 8, 6]),
    "unit in the title": table("單位：千標準立方公尺/小時\n時間,A001", values=[4, 6, 8, 6]),
    "unit in a footnote": table("時間,A001", values=[4, 6, 8, 6], foot="註：單位為 kNm3/h"),
    "unit in a column": table("時間,A001,UOM", "2026-03-04 {t},{v},kNm3/h", values=[4, 6, 8, 6]),
    "unit in each cell": table("時間,A001", "2026-03-04 {t},{v} Nm3/h"),
    "by the minute": table("時間,A001 (Nm3/min)", values=[100] * 4),
    "by the day": table("時間,A001 (Nm3/d)", values=[144000] * 4),
    "times a thousand": table("時間,A001 (x1000 Nm3/h)", values=[4, 6, 8, 6]),
    "flare in the title": table("A001 燃燒塔流量表\n時間,流量(Nm3/hr)"),
    "flare among other words": table("時間,高架燃燒塔 A001 Gas Rate [Nm3/h]"),
    "the official word": table("燃燒塔編號,監測時間,排放流率(Nm3/hr)", "A001,2026-03-04 {t},{v}"),
    "flare as the tag": table("Tag,Timestamp,Value,Unit", "A001,2026-03-04 {t},{v},Nm3/h"),
    "other things": table(f"序號,{WIDE},A001 壓力(kPa),備註", "7,2026-03-04 {t},{v},3,x"),
    "a total that agrees": table(f"{WIDE},合計(Nm3/h)", "2026-03-04 {t},{v},{v}"),
    "a counter beside it": table(f"{WIDE},A001 累計(Nm3)", "2026-03-04 {t},{v},1250000"),
    "half-hourly": table(WIDE, times=["08:00", "08:30", "09:00"], values=[4000] * 3),
    "off the quarter": table(WIDE, times=["08:07", "08:22", "08:37", "08:52"]),
    "every ten seconds": table(WIDE, times=[f"08:00:{s}0" for s in range(6)], values=[360_000] * 6),
    "a step that changes": table(
        WIDE, times=[*CLOCKS, "09:00", "10:00", "11:00", "12:00"], values=[1200] * 8
    ),
    "a missing row": table(WIDE, times=["08:00", "08:15", "09:00", "09:15"]),
    "a gap with no unit": table(
        "flare,time,value,unit",
        "A001,2026-03-04 {t},{v}",
        values=["Bad,", "8000,Nm3/h", "8000,Nm3/h", "8000,Nm3/h"],
    ),
    "a summary of 1000": table(WIDE, foot="Max,1000"),
    "hour and minute": table("日期,時,分,A001 (Nm3/h)", "115/3/4,8,{t},{v}", [0, 15, 30, 45]),
    "a weekday": table(WIDE, "Wed 04 Mar 2026 {t},{v}"),
    "unit as a remark": table("時間,A001,備註", "115/3/4 {t},{v},kNm3/h", values=[4, 6, 8, 6]),
    "ids and causes": table(f"{WIDE},製程,原因", "115/3/4 {t},{v},PM01,壓縮機故障"),
    "flare inside a tag": table("時間,FI-A001.PV (Nm3/h)"),
    "unit given twice": table(f"{WIDE}\n,(Nm3/hr)"),
    "newest first": table(WIDE, times=CLOCKS[::-1]),
}


@pytest.mark.parametrize("data", THE_HOUR.values(), ids=THE_HOUR)
def test_each_kind_of_file_gives_the_same_hour(plant, data):
    load(plant, data)
    assert volumes() == HOUR


@pytest.mark.parametrize(
    ("data", "asks", "answers"),
    [
        (table(WIDE, "3/4/2026 {t},{v}"), "--date-order", {"date_order": "mdy"}),
        (table(f"Time zone: EST\n{WIDE}"), "--zone", {"zone": "-5"}),
        (
            table("Time,FI-9101.PV,FI-9102.PV", "2026-03-04 {t},{v},9"),
            "FI-9101.PV=FLARE.*\n.*FI-9102.PV=-",
            {"map": ["fi-9101.pv=a001", "FI-9102.PV=-"], "unit": "nm3/h"},
        ),
        (
            table("NAME,IP_TREND_TIME,IP_TREND_VALUE", "FI-9101.PV,2026-03-04 {t},{v}"),
            "FI-9101.PV",
            {"map": ["FI-9101.PV=A001:flow:Nm3/h"]},
        ),
        (
            table("燃燒塔,時間,流量(Nm3/h)", "F-1,2026-03-04 {t},{v}"),
            "no flare “F-1”",
            {"map": ["F-1=A001"]},
        ),
        (table(f"{WIDE},A002 X7", "2026-03-04 {t},{v},9"), "A002 X7", {"map": ["A002 X7=-"]}),
        (table(f"{WIDE},狀態碼", "2026-03-04 {t},{v},0"), "--valid", {"valid": ["0"]}),
        (table("單位：桶\n時間,A001"), "桶", {"unit": "nm3/h"}),
        (
            table(f"數值 ×1000\n{WIDE}", values=[4, 6, 8, 6]),
            "×1000",
            {"map": ["A001=A001:flow:kNm3/h"]},
        ),
        (table("時間,A001 (t/h)", values=[7.5] * 4), "--molar-mass", {"molar_mass": "28"}),
        (
            table("時間,A001 (Nm3)", values=[1_250_000, 1_251_000, 1_254_000, 1_256_000]),
            "counter",
            {"map": ["A001=A001:counter"]},
        ),
        (
            table("時間,A001 (Nm3)", values=[1497, 1499, 1501, 1503]),
            "counter",
            {"map": ["A001=A001:flow"]},
        ),
        (
            table(WIDE, times=["08:00", "08:07", "08:20", "09:00"], values=[6000] * 3 + [0]),
            "--uneven",
            {"uneven": True},
        ),
        (
            table(WIDE, times=["08:00", "08:30"], values=[6000] * 2),
            "--interval",
            {"interval": "30"},
        ),
    ],
)
def test_what_could_change_a_figure_is_asked(plant, data, asks, answers):
    with pytest.raises(Question, match=asks):
        load(plant, data)
    assert not volumes()
    load(plant, data, **answers, save_source="mine")
    assert volumes() == HOUR
    again = load(plant, data, stamp="")
    assert (again.added, again.changed) == (0, 0)


def test_a_column_proves_the_order_of_its_dates(plant):
    load(plant, table(WIDE, "3/{t} 8:00,{v}", ["4/2026", "14/2026"], [1, 2]), interval="60")
    assert volumes() == {("A001", 4): 1, ("A001", 14): 2}


@pytest.mark.parametrize(
    ("unit", "answers", "nm3"),
    [
        ("Sm3/h", {"reference_temperature": "15"}, "5687.66"),  # 6,000 × 273.15 / 288.15
        ("SCFH", {"reference_temperature": "60F"}, "160.75"),  # 6,000 × 0.0283168 × 0.946119
        ("lb/h", {"molar_mass": "22.4"}, "2721.55"),
    ],
)
def test_other_units_are_converted(plant, unit, answers, nm3):
    load(plant, table(f"時間,A001 ({unit})"), reference_pressure="1 atm", **answers)
    assert round(volumes()["A001", 4], 2) == Decimal(nm3)


def test_daily_totals_take_the_unit_in_their_title(plant):
    load(plant, "單位：千立方公尺\n日期,A001\n115/3/4,12.5\n115/3/5,3\n")
    assert volumes() == {("A001", 4): 12_500, ("A001", 5): 3000}


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("Quality", "Good", "Bad"),
        ("Quality", "192", "24"),
        ("Confidence", "100", "0"),
        ("狀態碼", "EA11", "NA32"),
        ("", "正常", "校正中"),
    ],
)
def test_well_known_statuses_need_no_answer(plant, heading, good, bad):
    cells = [f"1000,{good}", f"30000,{bad}", f"9 x,{bad}", f"1000,{good}"]
    load(plant, table(f"{WIDE},{heading}", values=cells))
    assert volumes() == {("A001", 4): 500}


@pytest.mark.parametrize(
    "head",
    [
        "時間,A001 (Nm3/h),A001 狀態,A002 (Nm3/h),A002 狀態",
        "時間,A001 (Nm3/h),Status,A002 (Nm3/h),Status",
        "時間,A001 (Nm3/h),Status,A002 (Nm3/h),備註",
        ",A001,,A002,\n時間,流量(Nm3/h),狀態,流量(Nm3/h),狀態",
        "時間,A001,,A002,\n,流量(Nm3/h),狀態,流量(Nm3/h),狀態",
    ],
)
def test_a_status_belongs_to_its_own_flare(plant, head):
    load(plant, table(head, values=["400,NA10,40,NA10", "400,NA20,40,NA10"] * 2))
    assert volumes() == {("A001", 4): 200, ("A002", 4): 40}


def test_words_are_gaps_that_are_counted_and_named(plant):
    outcome = load(plant, table(WIDE, values=["Bad", 4000, "#DIV/0!", "Bad"]))
    assert (volumes(), MeterDay.objects.get().missing) == ({("A001", 4): 1000}, 95)
    assert "Bad ×2, #DIV/0! ×1" in notes(outcome)


def test_each_tag_may_have_its_own_times(plant):
    data = table(f"{WIDE},,A002 (Nm3/h)", "2026-03-04 {t},400,2026-03-05 {t},{v}")
    load(plant, data + "2026-03-04 09:00,400,,\n")
    assert volumes() == {("A001", 4): 500, ("A002", 5): 6000}


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Tag,Time,Value,Tag,Time,Value", "FI-101,115/3/4 {t},{v},FI-102,115/3/5 {t},40"),
        ("FI-101,,FI-102,\nTimestamp,Value,Timestamp,Value", "115/3/4 {t},{v},115/3/5 {t},40"),
        (",FI-101,,FI-102\n,Flare flow,,Flare flow", "115/3/4 {t},{v},115/3/5 {t},40"),
    ],
)
def test_tags_side_by_side_keep_their_own_values(plant, head, row):
    load(plant, table(head, row), map=["FI-101=A001", "FI-102=A002"], unit="nm3/h")
    assert volumes() == HOUR | {("A002", 5): 40}


def test_an_hourly_column_among_quarter_hours_is_hourly(plant):
    rows = [f"{n // 4}:{n % 4 * 15:02}" for n in range(20)]
    load(plant, table(f"{WIDE},A002 (Nm3/h)", times=rows, values=["4,7", "4,", "4,", "4,"] * 5))
    assert volumes() == {("A001", 4): 20, ("A002", 4): 35}


def test_a_clock_that_passes_midnight_under_one_date(plant):
    closing = table(SPLIT, "115/3/4,{t},{v}", ["23:15", "23:30", "23:45", "00:00"])
    load(plant, closing, stamp="end")
    assert volumes() == HOUR
    shift = table(SPLIT, "115/3/8,{t},{v}", ["23:30", "23:45", "00:00", "00:15"])
    with pytest.raises(Question, match=r"row 4.*--clock"):
        load(plant, shift)
    load(plant, shift, clock="next-day")
    assert volumes() == HOUR | {("A001", 8): 2500, ("A001", 9): 3500}


def test_an_interval_that_is_given_is_used_or_the_result_says_why_not(plant):
    hours = table(WIDE, times=[f"{hour}:00" for hour in range(8)], values=[400] * 8)
    assert "beyond the interval" in notes(load(plant, hours, interval="15"))
    assert volumes() == {("A001", 4): 800}
    assert "closer than the interval" in notes(load(plant, table(WIDE), interval="60"))
    assert volumes() == {("A001", 4): 6800}


@pytest.mark.parametrize("column", ["locationno", "Meter run"])
@pytest.mark.parametrize(("answer", "total"), [("add", 12_000), ("B", 6000)])
def test_a_column_that_tells_rows_apart_is_asked_about(plant, column, answer, total):
    data = table(
        f"flare,{column},time,flow (Nm3/h)", "A001,A,115/3/4 {t},{v}\nA001,B,115/3/4 {t},{v}"
    )
    with pytest.raises(Question, match=r"--locations add\|A\|B"):
        load(plant, data)
    load(plant, data, locations=answer)
    assert load(plant, data, locations=answer).added == 0
    assert sum(volumes().values()) == total


def test_other_plants_in_the_ministrys_data_are_counted_and_skipped(plant):
    row = "{0},A001,排放流率,2026-03-04 {{t}},{{v}},Nm3/hr,NA10,正常排放"
    head = "cno,flareno,itemdesc,m_time,m_val,unit,code2,code2desc"
    data = table(head, "\n".join(map(row.format, ["Z9900002", "E5600001"])))
    assert "skipped: 4, of Z9900002" in notes(load(plant, data, stamp=""))
    assert volumes() == HOUR


def test_a_counter_that_falls_misses_that_interval_and_files_join(plant):
    first = table("時間,A001 (Nm3)", values=[9000, 9300, 20, 120])
    second = table("時間,A001 (Nm3)", times=["09:00", "09:15", "09:30"], values=[170, "Bad", 177])
    outcome = load(plant, second, first, map=["A001=A001:counter"])
    assert volumes() == {("A001", 4): 300 + 100 + 50 + 7}
    assert "missing: 2026/3/4 8:30" in notes(outcome)
    assert "from 2026/3/4 8:00 to 2026/3/4 9:30." in notes(outcome)


def test_headings_name_every_quantity(plant):
    columns = {
        "A001 Ethylene (%)": ("ethylene", "38.5", "38.5"),
        "A001 H2S (ppm)": ("hydrogen-sulfide", "N.D.", "0"),
        "A001 總硫(ppb)": ("sulfur", "800", "0.800"),
        "A001 淨熱值 (kcal/Nm3)": ("heating-value", "10000", "41.8680000"),
        "A001 MW": ("molar-mass", "28", "28"),
        "A001 蒸汽流量(t/h)": ("steam", "1.5", "1500"),
        "A001 Pilot gas (Nm3/h)": ("pilot-gas", "3", "3"),
        "A001 母火溫度 A(℃)": ("pilot-temperature", "650", "650"),
        "A001 水封壓力(mmH2O)": ("seal-pressure", "-20", "-20"),
    }
    cells = ",".join(cell for _, cell, _ in columns.values())
    load(plant, table(f"時間,A001 (kg/h),{','.join(columns)}", values=[f"7500,{cells}"] * 4))
    assert volumes() == HOUR  # 7,500 kg × 22.4 / 28
    assert Channel.objects.count() == 10
    for quantity, _, kept in columns.values():
        assert texts(quantity) == [kept] * 4


def test_masses_need_a_molar_mass_unless_the_meter_or_a_whole_analysis_has_one(plant):
    data = table("時間,A001 (kg/h),A001 Methane (%)", "2026-03-04 {t},7500,5")
    with pytest.raises(Question, match="--molar-mass"):
        load(plant, data)
    Meter.objects.create(plant=plant, molar_mass=28).services.create(flare=plant.flares.first())
    load(plant, data)
    assert volumes() == HOUR


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (table(f"{WIDE},A001 CH4 (wt%)", "2026-03-04 {t},{v},5"), "wt%"),
        (table(f"成分為乾基\n{WIDE},A001 CH4 (%)", "2026-03-04 {t},{v},5"), "乾基"),
        (table(f"{WIDE},合計(Nm3/h)", "2026-03-04 {t},{v},99999"), "合計"),
        (table(WIDE) + table("時間,A002 (Nm3/h)"), r"row 6.*“時間” is not a date"),
        (table(WIDE, "{t},{v}"), "no date"),
        (table(WIDE, times=["12:30", "12:45", "1:00", "1:15"]), r"row 4.*12 to 1"),
        (table(WIDE, values=[1, 2, "4,000", 3]), r"row 4.*“4,000” is one number"),
        (table(WIDE) + ",5\n", "row 6"),
        (table("In thousands of Nm3/h\n時間,A001"), "thousand"),
        ("單位：百萬立方公尺\n日期,A001\n115/3/4,1", "百萬"),
        (table(f"{WIDE},類型", values=["1,實測", "9,校正"] * 2), "--valid"),
        (table(WIDE, values=[1_250_000, 1_250_300, 1_250_700, 1_251_000]), "counter"),
        ("日期,A001 (Nm3)\n115/3/4,1250000\n115/3/5,1262000", "counter"),
    ],
)
def test_nothing_that_could_change_a_figure_is_passed_over(plant, data, message):
    with pytest.raises(BadInput, match=message):
        load(plant, data)
    assert not volumes()


def test_files_that_disagree_are_named_with_their_rows(plant):
    with pytest.raises(BadInput, match=r"2.csv, row 4.* 8001 here, but 8000.*1.csv, row 4"):
        load(plant, table(WIDE), table(WIDE).replace("8000", "8001"))


def test_a_workbook_may_have_a_sheet_for_each_day(plant):
    rows = [["時間", "A001 (Nm3/h)"], *zip(CLOCKS, RATES, strict=True)]
    book = saved(workbook(**{"1150304": rows, "1150305": rows}))
    with pytest.raises(Question, match="--sheet"):
        load(plant, book)
    load(plant, book, sheet="1150304")
    assert volumes() == HOUR
    load(plant, book, sheet="*")
    assert volumes() == HOUR | {("A001", 5): 6000}


def test_a_source_follows_a_renamed_flare_and_asks_again_when_the_shape_changes(plant):
    data = table("Time,FI-9101.PV")
    load(plant, data, map=["FI-9101.PV=A001"], unit="nm3/h", save_source="PI")
    plant.flares.filter(code="A001").update(code="B001")
    load(plant, data.replace("03-04", "03-05"), stamp="")
    wider = table("Time,FI-9101.PV,TI-1", "2026-03-06 {t},{v},30")
    with pytest.raises(Question, match="--map"):
        load(plant, wider)
    with pytest.raises(BadInput, match=r"no source “IP”.*PI"):
        load(plant, wider, source="IP")
    load(plant, wider, source="PI")
    assert volumes() == {("B001", day): 6000 for day in (4, 5, 6)}


def test_a_source_asks_about_a_status_that_it_has_not_met(plant):
    def with_statuses(*statuses):
        return table(f"{WIDE},狀態", values=[f"400,{status}" for status in statuses])

    load(plant, with_statuses(*"0011"), valid=["0"], save_source="DCS")
    assert load(plant, with_statuses(*"0011")).unchanged == 4
    with pytest.raises(Question, match="0, 1, 2"):
        load(plant, with_statuses(*"0012"))
