"""Tables whose times, flares or headings are spread over several cells."""

from datetime import date

import pytest

from events.imports.importer import Question
from events.models import Channel
from events.rules.messages import BadInput
from plants import clock
from tests.imports.files import saved, workbook
from tests.imports.test_readings_kinds import (
    CLOCKS,
    HOUR,
    RATES,
    SPLIT,
    WIDE,
    load,
    notes,
    table,
    volumes,
)

FLOW = "A001 (Nm3/h)"
MINUTES = [0, 15, 30, 45]
NIGHT = ["00:15", "00:30", "00:45"]


def day_across(head, hours, start="115/3/4", end="", foot=""):
    return f"{head},{','.join(map(str, hours))}{end}\n{start}{',250' * 24}{end and ',6000'}\n{foot}"


THE_HOUR = {
    "year, month and day": table(f"年,月,日,時間,{FLOW}", "115,3,4,{t},{v}"),
    "every part apart": table(
        f"Year,Month,Day,Hour,Min,Sec,{FLOW}", "2026,3,4,8,{t},0,{v}", MINUTES
    ),
    "year and month given once": table(
        f"年,月,日,時,分,{FLOW}", "{t},{v}", ["115,3,4,8,0", ",,,8,15", ",,,8,30", ",,,8,45"]
    ),
    "a day's total by its parts": "年,月,日,A001 (Nm3)\n115,3,4,6000\n合計,,,6000",
    "the month in the title": "115年3月 月報\n日,A001 (Nm3)\n4,6000\n合計,6000",
    "the year in the title": "115年度\n日期,A001 (Nm3)\n3月4日,6000",
    "month and day under their title": "115年3月\n日期,A001 (Nm3)\n3/4,6000",
    "hours ending": table(f"Date,Hour Ending,{FLOW}", "115/3/4,{t},{v}", range(1, 25), [250] * 24),
    "thousands in a footnote": table("時間,A001", values=[4, 6, 8, 6], foot="流量單位：千Nm3/hr"),
    "columns of fixed width": table(
        f"Time             {FLOW}\n{'-' * 16} {'-' * 12}", "2026-03-04 {t} {v:12}", foot="(4 rows)"
    ),
    "parts beside the whole": table(f"Year,Month,Day,Hour,{WIDE}", "2026,3,4,8,115/3/4 {t},{v}"),
    "a day of the week": table(f"Date,Day,Time,{FLOW}", "115/3/4,Wed,{t},{v}"),
    "an hour that is no time": table(f"{WIDE},Hour", "115/3/4 {t},{v},43.4"),
    "an aggregation above": table(f"Period,Hour\nPrinted,2026/3/9 8:12\n\n{WIDE}"),
    "a recorder's seconds": table(f"Date,Time,sec,{FLOW},", "2026/3/4,{t}:00,0.000,{v},7"),
    "least and most": table(
        "Time,A001,,\n,Min (Nm3/h),Max (Nm3/h),Avg (Nm3/h)", "115/3/4 {t},1,9999,{v}"
    ),
    "midnight as its date": table(SPLIT, "115/3/4,{t},{v}", ["2026/3/4", *NIGHT]),
    "midnight as day zero": table(SPLIT, "115/3/4,{t},{v}", ["1899/12/30", *NIGHT]),
    "only midnight has a date": table(WIDE, "{t},{v}", ["2026/3/4", *NIGHT]),
    "hours across": day_across("A001 單位：Nm3/h\n日期", range(24)),
    "hours 1 to 24 across": day_across("A001 單位：Nm3/h\n日期", range(1, 25), end=",日總量"),
    "named hours across": day_across(
        "A001 115年3月 單位：Nm3/h\n日", [f"{n}時" for n in range(1, 25)], "4", foot="製表：王"
    ),
    "a corner for both": day_across("A001 115年3月 單位：Nm3/h\n日＼時", range(1, 25), "4"),
    "a blank corner": day_across("A001 115年3月 單位：Nm3/h\n", range(24), "4"),
    "clocks across": f"燃燒塔,日期,單位,{','.join(CLOCKS)}\nA001,115/3/4,Nm3/h,4000,6000,8000,6000",
    "spans across": day_across(
        "A001 (Nm3/h)\nDate", [f"{n:02}-{n + 1:02}" for n in range(24)], foot="平均" + ",250" * 24
    ),
}


@pytest.mark.parametrize("data", THE_HOUR.values(), ids=THE_HOUR)
def test_each_layout_gives_the_same_volume(plant, data):
    load(plant, data)
    assert volumes() == HOUR


@pytest.mark.parametrize(
    "name", ["A001 高架燃燒塔", "A001(北區燃燒塔)", "A001 Olefins Flare", "A001 地面"]
)
def test_a_flares_description_does_not_hide_the_quantity(plant, name):
    head = f"時間,{name},,\n,廢氣流量,母火溫度,蒸汽量\n,Nm3/h,℃,kg/h"
    load(plant, table(head, "115/3/4 {t},{v},650,90"))
    assert volumes() == HOUR
    quantities = set(Channel.objects.values_list("quantity", flat=True))
    assert quantities == {"flow", "pilot-temperature", "steam"}


@pytest.mark.parametrize("name", ["A001 氮氣至燃燒塔 流量", "A001 Steam to flare flow"])
def test_another_gas_is_no_description_of_the_flare(plant, name):
    with pytest.raises(Question, match="Say what"):
        load(plant, table(f"時間,{name} (Nm3/h)"))


@pytest.mark.parametrize(
    ("head", "row", "tags"),
    [
        (
            ",Ch.,,CH01,CH02\n,Tag,,FI-11,FI-12\n,Unit,,Nm3/h,Nm3/h\nDate,Time,sec,,",
            "2026/3/4,{t},0.0,{v},40",
            ["FI-11", "FI-12"],
        ),
        (
            ",Tag,North,South\n,Unit,Nm3/h,Nm3/h\nDate,Time,,",
            "2026/3/4,{t},{v},40",
            ["North", "South"],
        ),
        (
            "FI-11/AI/PV.CV,,,FI-12/AI/PV.CV,\nTime,Value (Nm3/h),,Time,Value (Nm3/h)",
            "2026/3/4 {t},{v},,2026/3/4 {t},40",
            ["FI-11/AI/PV.CV", "FI-12/AI/PV.CV"],
        ),
        (
            ",North,South\nTime,Avg (Nm3/h),Avg (Nm3/h)",
            "2026/3/4 {t},{v},40",
            ["North", "South"],
        ),
        (
            ",Site.U1.FI11.PV,,Site.U1.FI12.PV,\nTime,Mean (Nm3/h),Max,Mean (Nm3/h),Max",
            "2026/3/4 {t},{v},9999,40,99",
            ["Site.U1.FI11.PV", "Site.U1.FI12.PV"],
        ),
    ],
)
def test_tags_above_the_headings_name_their_columns(plant, head, row, tags):
    load(plant, table(head, row), map=[f"{tags[0]}=A001", f"{tags[1]}=A002"])
    assert volumes() == HOUR | {("A002", 4): 40}


def test_a_flare_given_once_holds_for_the_rows_beneath(plant):
    first = table("燃燒塔,時間,流量(Nm3/h)", ",115/3/4 {t},{v}").replace("\n,", "\nA001,", 1)
    second = table("", ",115/3/4 {t},40").replace("\n,", "A002,", 1)
    assert "read as the one above" in notes(load(plant, first + second))
    assert volumes() == HOUR | {("A002", 4): 40}


def test_a_blank_among_repeated_flares_is_not_filled(plant):
    flares = ["A001", "A001", "", "A001"]
    with pytest.raises(BadInput, match="row 4"):
        load(plant, table("時間,流量(Nm3/h),燃燒塔", "115/3/4 {t},9,{v}", values=flares))


@pytest.mark.parametrize(("answer", "total"), [("each", 4000), ("once", 2000)])
def test_a_reading_merged_over_several_times_is_asked_about(plant, answer, total):
    rows = [[f"115/3/4 {each}", RATES[0]] for each in CLOCKS]
    book = workbook(Data=[WIDE.split(","), *rows])
    book["Data"].merge_cells("B2:B4")
    with pytest.raises(Question, match=r"row 2.*--merged each\|once"):
        load(plant, saved(book))
    load(plant, saved(book), merged=answer)
    assert volumes() == {("A001", 4): total}


def test_a_month_may_have_its_days_across(plant):
    head = f"A001 115年2月 單位：Nm3/h\n時,{','.join(map(str, range(1, 32)))}"
    figures = ",".join(map(str, range(1, 29)))
    load(plant, table(head, "{t},{v},,,", range(1, 25), [figures] * 24))
    assert volumes() == {("A001", day): 24 * day for day in range(1, 29)}


def test_hours_across_of_something_else_are_not_taken_for_the_flow(plant):
    with pytest.raises(Question):
        load(plant, day_across("A001 蒸汽流量紀錄表 單位：Nm3/h\n日期", range(24)))


def test_a_log_that_runs_through_midnight_proves_the_order_of_its_dates(plant):
    moments = ["3/4/2026 11:30 PM", "3/4/2026 11:45 PM", "3/5/2026 12:00 AM", "3/5/2026 12:15 AM"]
    assert "read as 2026/3/4" in notes(load(plant, table(WIDE, "{t},{v}", moments)))
    assert volumes() == {("A001", 4): 2500, ("A001", 5): 3500}


def test_an_order_that_would_be_in_the_future_is_ruled_out(plant, monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: date(2026, 3, 5))
    assert "read as 2026/3/4" in notes(load(plant, table(WIDE, "4/3/2026 {t},{v}")))
    assert volumes() == HOUR
