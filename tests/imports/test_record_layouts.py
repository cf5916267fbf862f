"""Tables of past events, plants and plan items, as plants lay them out."""

import io
from datetime import date, time
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from events.compliance.triggers import Year
from events.figures.ledger import Ledger, Ledgers
from events.imports.history import HistoryImporter
from events.imports.importer import Question, Scope, finish
from events.imports.plans import ReductionImporter, UsageImporter
from events.models import PastEvent
from events.rules.hours import Totals
from plants.models import Flare, Plant
from tests.imports.files import saved, workbook

WHO, AT = "管制編號,燃燒塔編號", "E5600001,A001"
HEAD, ROW = f"{WHO},開始時間,結束時間", f"{AT},113/3/4 22:00,113/3/5 03:00"
LATER = f"{AT},113/3/6 08:00,113/3/6 09:00"
NIGHT = ("A001", "2024/3/4 22:00", "2024/3/5 3:00")
PLANTS = "管制編號,公司,廠,燃燒塔編號"


@pytest.fixture
def run(plant, tmp_path, capsys):
    def command(content, *flags, name="import_history"):
        file = tmp_path / "file.csv"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        call_command(name, file, *flags)
        return capsys.readouterr().out

    return command


def stored(*amounts):
    events = PastEvent.objects.order_by("start", "flare__code")
    return [
        (e.flare.code, e.start_text, e.end_text, *(getattr(e, a) for a in amounts)) for e in events
    ]


def merged(rows, *ranges):
    book = workbook(Data=rows)
    for cells in ranges:
        book.active.merge_cells(cells)
    return saved(book)


SPLIT = [*AT.split(","), date(2024, 3, 4), time(22), date(2024, 3, 5), time(3)]
UPPER = [*WHO.split(","), "開始", None, "結束", None]
LAYOUTS = {
    "merged heading": merged(
        [[*WHO.split(","), "開始時間", None, "結束時間"], SPLIT], "C1:D1", "E1:F1"
    ),
    "merged on two rows": merged(
        [["歷年事件"], UPPER, [None, None, *["日期", "時間"] * 2], SPLIT, ["註：略"]],
        *("A1:F1", "A2:A3", "B2:B3", "C2:D2", "E2:F2", "A5:F5"),
    ),
    "two rows": f"{WHO},開始,,結束,\n,,日期,時間,日期,時間\n{AT},113/3/4,22:00,113/3/5,3:00",
    "group above": f",,開始,,結束,\n{WHO},日期,時間,日期,時間\n{AT},113/3/4,2200,113/3/5,0300",
    "blank heading": f"{WHO},開始時間,,結束時間,\n{AT},113/3/4 0:00,22:00,113/3/5 0:00,3:00",
    "bare times": f"{WHO},開始日期,時間,結束日期,時間\n{AT},113/3/4,22:00,113/3/5,3:00",
    "from and to": f"{WHO},使用時間(起),使用時間(迄)\n{ROW}",
    "half days": f"{WHO},開始日期,上午/下午,開始時間,結束日期,上午/下午,結束時間\n"
    f"{AT},113/3/4,下午,10:00,113/3/5,上午,3:00",
    "half days after": f"{WHO},Start,,End,\n{AT},2024-03-04 10:00,PM,2024-03-05 03:00,AM",
    "year month day": f"{WHO},年,月,日,開始時間,結束時間\n{AT},113,3,4,22:00,翌日 03:00",
    "every part": f"{WHO},開始,,,,,結束,,,\n,,年,月,日,時,分,月,日,時,分\n"
    f"{AT},113,3,4,22,0,3,5,3,0",
    "year apart": f"年度,{HEAD}\n113,{AT},3/4 22:00,3/5 03:00",
    "a month beside": f"年度,月份,{HEAD},通報時間\n113,三月,{ROW},113/3/5 04:00",
    "serials": f"{HEAD}\n{AT},45355.91667,45356.125",
    "split serials": f"{WHO},開始日期,開始時間,結束日期,結束時間\n{AT},45355,0.916667,45356,0.125",
    "hours": f"{WHO},開始時間,使用時數\n{AT},113/3/4 22:00,5",
    "minutes": f"{WHO},開始時間,持續時間(分鐘)\n{AT},113/3/4 22:00,300",
    "spelt length": f"{WHO},開始時間,歷時\n{AT},113/3/4 22:00,5:00",
    "length beside an end": f"{HEAD},持續時間\n{ROW},5",
    "time used": f"{WHO},開始時間,使用時間(小時)\n{AT},113/3/4 22:00,5",
    "time used beside an end": f"{HEAD},排放時間(分)\n{ROW},300",
    "one cell": f"{WHO},起迄時間\n{AT},113/3/4 22:00~113/3/5 03:00",
    "one cell and a date": f"{WHO},年,月,日期,時間\n{AT},113,3,4,22:00～翌日3:00",
    "a cause": f"{HEAD},原因,操作狀態\n{ROW},儀錶誤報跳車,開車\n{ROW},重複起動,停車",
    "zone in title": f"Events (UTC)\n{HEAD}\n{AT},2024-03-04 14:00,2024-03-04 19:00",
    "zone in footnote": f"{HEAD}\n{AT},2024-03-04 14:00,2024-03-04 19:00\n時間均為 UTC",
    "zone in heading": f"{WHO},Start (UTC),End (UTC)\n{AT},2024-03-04 14:00,2024-03-04 19:00",
    "zone in column": f"{HEAD},時區\n{AT},2024-03-04 23:00,2024-03-05 04:00,+09:00",
    "zone in cell": f"{HEAD}\n{AT},2024-03-04 14:00 UTC,2024-03-04T19:00Z",
    "other matters": f"單位：環安課\n{HEAD},狀態,蒸氣流量,CO2排放量,單位\n"
    f"{ROW},已申報,5,9,製造課\n製表：王,審核：李",
}


@pytest.mark.parametrize("content", LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_gives_the_same_night(run, plant, content):
    run(content)
    assert stored() == [NIGHT]
    assert Ledger(plant, 2024).year_end([plant.flares.get(code="A001").pk]) == Totals(300, 2, 2)


def test_a_date_with_no_time_is_not_midnight(run):
    with pytest.raises(CommandError, match=r"column C.*no time of day"):
        run(merged([HEAD.split(","), [*SPLIT[:3], SPLIT[4]]]))
    with pytest.raises(CommandError, match="no time of day"):
        run(f"{HEAD}\n{AT},45355,45356")


@pytest.mark.parametrize(
    "content",
    [
        f"{HEAD}\n{ROW}\n{LATER.replace(',', ';')}",
        f"{HEAD}\n{ROW}\n第二廠\n,,113/3/6 08:00,113/3/6 09:00",
        f"{WHO},開始,,結束,\n{ROW[:21]},22:00,113/3/5,3:00\n{AT},113/3/6 0:00,,113/3/6,9:00",
    ],
)
def test_a_row_that_is_not_whole_is_refused_and_not_passed_over(run, content):
    with pytest.raises(CommandError, match=r"row [34], column"):
        run(content)


def test_a_title_that_names_another_plant_stops_the_import(run):
    table = f"燃燒塔,開始,結束\n{ROW[9:]}"
    with pytest.raises(CommandError, match="about P5800002"):
        run(f"管制編號：P5800002\n{table}", "--plant=E5600001")
    run(f"管制編號：E5600001\n{table}", "--plant=E5600001")
    assert stored() == [NIGHT]


def test_a_two_digit_year_is_of_the_republic(run):
    run(f"{HEAD}\n{AT},99/02/10 08:00,99/02/10 10:00")
    assert stored() == [("A001", "2010/2/10 8:00", "2010/2/10 10:00")]


@pytest.mark.parametrize("nothing", ["-", "—", "N/A", "n.a.", "無", "－"])
def test_a_dash_is_a_blank(run, nothing):
    run(f"{HEAD},廢氣流量,SOx\n{ROW},6000,{nothing}")
    assert stored("flow_nm3", "sox_kg") == [(*NIGHT, 6000, None)]


def test_an_event_of_no_length_is_a_day_with_no_hours(run, plant):
    assert "no length" in run(f"{HEAD},VOCs\n{AT},113/3/4 8:00,113/3/4 8:00,7")
    assert Ledger(plant, 2024).year_end([plant.flares.get(code="A001").pk]) == Totals(0, 1, 1)
    assert [each.release.voc_kg for each in Year(Ledgers(plant), 2024).past_days] == [7]
    with pytest.raises(CommandError, match="--next-day"):
        run(f"{HEAD}\n{AT},113/3/4 8:00,8:00")


def test_a_plant_and_flare_carry_down_but_a_figure_does_not(run, other_plant):
    run(f"{HEAD},VOCs\n{ROW},7\n,,113/3/6 08:00,113/3/6 09:00,")
    assert [(row[0], row[-1]) for row in stored("voc_kg")] == [("A001", 7), ("A001", None)]
    with pytest.raises(CommandError, match=r"row 3, column B.*empty"):
        run(f"{HEAD}\n{ROW}\nP5800002,,113/3/6 08:00,113/3/6 09:00")


def test_a_figure_merged_over_two_flares_counts_once(run):
    rows = [[*HEAD.split(","), "VOCs"], [*ROW.split(","), 7], [None, "A002"]]
    run(merged(rows, "A2:A3", "C2:C3", "D2:D3", "E2:E3"))
    assert stored("voc_kg") == [(*NIGHT, 7), ("A002", *NIGHT[1:], None)]


UNITS = {
    "title": f"事件一覽（流量單位：千立方公尺；排放量單位：公噸）\n"
    f"{HEAD},廢氣流量,VOCs\n{ROW},12.5,3",
    "footnote": f"{HEAD},廢氣流量,VOCs\n{ROW},12.5,3\n單位：kNm3、公噸",
    "a thousand": f"{HEAD},廢氣流量,VOCs\n{ROW},12.5,3000\n,,,,單位：千Nm3\n填表人,王",
    "another's unit": f"{HEAD},廢氣流量,VOCs,蒸氣用量,單位\n{ROW},12500,3000,3,公噸",
    "one gas": f"{HEAD},廢氣流量,VOCs\n{ROW},12500,3\n註：SOx 以公斤計，VOCs 以公噸計",
    "units row": f"{HEAD},廢氣流量,VOCs\n,,,,(千Nm3),公噸\n{ROW},12.5,3",
    "unit twice": f"{HEAD},廢氣流量(kNm3),VOCs (t)\n,,,,-,t\n{ROW},12.5,3",
    "group": f"{HEAD},流量,排放量(公噸),\n,,,,,SOx,VOCs\n{ROW},12500,,3",
    "columns": f"{HEAD},廢氣流量,單位,VOCs,單位\n{ROW},12.5,kNm3,3,t",
    "remark": f"{HEAD},廢氣流量,VOCs,備註\n{ROW},12500,3,單位：公噸",
    "cells": f"{HEAD},廢氣流量,VOCs\n{ROW},1.25 萬Nm3,3公噸",
    "a threshold": f"超過 15 千立方公尺之事件\n{HEAD},廢氣流量,VOCs\n{ROW},12500,3000",
    "heading first": f"單位：公噸\n{HEAD},廢氣流量(Nm3),VOCs(kg)\n{ROW},12500,3000",
}


@pytest.mark.parametrize("content", UNITS.values(), ids=UNITS)
def test_a_unit_is_read_wherever_it_is_stated(run, content):
    run(content)
    assert stored("flow_nm3", "voc_kg") == [(*NIGHT, 12500, 3000)]


@pytest.mark.parametrize(
    ("content", "words", "flags", "flows"),
    [
        (f"單位：Sm3\n{HEAD},流量\n{ROW},5", "Sm3.*--unit flow=", ["--unit=flow=Nm3"], [5]),
        (f"{HEAD},流量\n{ROW},5\n註：以25℃為基準", "25℃", ["--unit=flow=Nm3"], [5]),
        (f"{HEAD},流量(m3)\n{ROW},5", "m3", ["--unit=flow=Nm3"], [5]),
        (f"單位：公噸\n{HEAD},流量\n{ROW},5", "公噸", ["--map=流量=-"], [None]),
        (f"{HEAD},排氣體積\n{ROW},5", '--map "排氣體積=flow"', ["--map=排氣體積=flow"], [5]),
        (f"{HEAD},送塔氣體積(kNm3)\n{ROW},5", "has figures", ["--map=E=flow"], [5000]),
        (f"{HEAD},THC\n{ROW},5", "THC=voc", ["--map=THC=-"], [None]),
        (f"{HEAD},流量,flow\n{ROW},5,6", "mean the same.*F=-", ["--map=F=-"], [5]),
        (f"{HEAD},流量,狀態\n{ROW},5,\n{LATER},6,作廢", "作廢.*--skip", ["--skip=作廢"], [5]),
        (f"{HEAD},流量,備註\n{ROW},5,\n{LATER},6,已取消", "--keep", ["--keep=已取消"], [5, 6]),
        (f"{HEAD},流量,作廢\n{ROW},5,否\n{LATER},6,是", "rows: 3", ["--skip=是"], [5]),
        (f"{HEAD},流量\n{ROW},5\n合計,,,,50", "total is 50.* 5\\.", ["--ignore-totals"], [5]),
        (f"{WHO},開始時間,歷時\n{AT},113/3/4 8:00,5", "unit", ["--unit=duration=h"], [None]),
        (f"管制編號,對象,開始,結束\n{ROW}", "HEADING=flare", ["--map=對象=flare"], [None]),
        (f"{HEAD},數值,單位\n{ROW},5,kNm3", "數值=flow", ["--map=數值=flow"], [5000]),
        (f"{WHO},開始(台北),結束(UTC)\n{ROW}", "--zone", ["--zone=+08"], [None]),
        (f"時區：美東\n{HEAD}\n{ROW}", "--zone", ["--zone=-05"], [None]),
    ],
)
def test_a_doubt_is_refused_and_names_the_flag_that_answers(run, content, words, flags, flows):
    with pytest.raises(CommandError, match=words):
        run(content)
    assert stored() == []
    run(content, *flags)
    assert [row[-1] for row in stored("flow_nm3")] == flows


def test_subtotals_that_agree_but_for_rounding_are_passed_over(run):
    run(f"{HEAD},流量\n{ROW},5.4\nA001小計,,,,5\n{LATER},6.4\n小計,,,,6.4\n113年合計,,,,12")
    assert len(stored()) == 2


@pytest.mark.parametrize("flag", ["--map=無此欄=flow", "--map=流量=steam", "--unit=t"])
def test_a_flag_that_fits_nothing_is_refused(run, flag):
    with pytest.raises(CommandError, match=r"No column is headed|The roles are"):
        run(f"{HEAD},流量\n{ROW},5", flag)


@pytest.mark.parametrize(
    ("times", "change"),
    [
        ("113/3/4 22:00,113/3/5 04:00", "2024/3/5 3:00\t2024/3/5 4:00"),
        ("113/3/4 21:00,113/3/5 03:00", "2024/3/4 22:00\t2024/3/4 21:00"),
    ],
)
def test_a_mended_event_replaces_the_stored_one(run, times, change):
    run(f"{HEAD},VOCs\n{ROW},7")
    assert change in run(f"{HEAD},VOCs\n{AT},{times},7")
    assert [row[-1] for row in stored("voc_kg")] == [7]


@pytest.mark.parametrize(
    "rows", [f"{AT},113/3/4 23:00,113/3/5 04:00", f"{ROW}\n{AT},113/3/4 22:00,113/3/5 04:00"]
)
def test_any_other_overlap_is_warned_of(run, rows):
    assert "overlap" not in run(f"{HEAD}\n{ROW}\n{AT},113/3/5 06:00,113/3/5 07:00")
    assert "overlap another at the same flare: 1" in run(f"{HEAD}\n{rows}")
    assert len(stored()) == 3


def test_answers_are_saved_so_that_the_next_file_asks_nothing(plant, preparer):
    def importer(text, answers):
        made = HistoryImporter(Scope(Plant.objects.all(), preparer, plant, True), answers)
        return made, made.run([(io.BytesIO(text.encode()), "三月.csv")], dry_run=False)

    head = "設備,開始,結束,排氣體積"
    march = f"{head}\nA001,113/3/4 8:00,113/3/4 9:00,5"
    first, steps = importer(march, {})
    with pytest.raises(Question):
        finish(steps)
    columns = first.interview.shapes[0].table.columns
    finish(importer(march, {columns[0][0]: "flare", columns[3][0]: "flow_nm3"})[1])
    finish(importer(f"{head}\nA002,113/4/4 8:00,113/4/4 9:00,6", {})[1])
    assert [(row[0], row[-1]) for row in stored("flow_nm3")] == [("A001", 5), ("A002", 6)]
    assert plant.sources.get().kind == "history"


def test_a_plant_given_once_has_all_the_flares_beneath_it(run):
    rows = "Z9900001,甲,一廠,A001,90,99\n,,,A002,-,\n註：直徑單位為公分"
    run(f"{PLANTS},頂端直徑,效率\n{rows}", name="import_plants")
    flares = Flare.objects.filter(plant__control_no="Z9900001")
    assert list(flares.values_list("code", "tip_diameter_m", "efficiency_percent")) == [
        ("A001", Decimal("0.9"), 99),
        ("A002", None, 98),
    ]


@pytest.mark.parametrize(
    ("shown_as", "phone"), [("0000-000000", "0900-000000"), ("General", "0900000000")]
)
def test_a_phone_number_keeps_its_zero(run, shown_as, phone):
    book = workbook(
        Data=[[*PLANTS.split(","), "電話"], ["Z9900001", "甲", "一廠", "A001", 900000000]]
    )
    book.active["E2"].number_format = shown_as
    run(saved(book), name="import_plants")
    assert Plant.objects.get(control_no="Z9900001").responsible_phone == phone


def test_a_plans_tables_take_units_dashes_and_serials(plant):
    def load(importer, text):
        made = importer(Scope(Plant.objects.all(), plant=plant), {"plan": "2020-01-01"})
        finish(made.run([(io.BytesIO(text.encode()), "plan.csv")], dry_run=False))

    load(UsageImporter, "項次,使用時機,廢氣量,每批次時間\n,,(kNm3/hr),(hr)\n8,歲修,12,-")
    load(ReductionImporter, "項次,改善方式,改善完成日期,實際完成日期\n8,回收,45355,N/A")
    item, measure = (
        getattr(plant.plans.get(), name).get(number="8")
        for name in ("usageitems", "reductionitems")
    )
    assert (item.flow_nm3_per_hour, item.batch_hours) == (12000, None)
    assert (measure.due_on, measure.completed_on) == (date(2024, 3, 4), None)


@pytest.mark.parametrize(
    ("head", "day"),
    [
        ("發生日期,起,迄", "113.03.04"),
        ("日期,點火時間,熄火時間", "2024.3.4"),
        ("事件時間,開始,結束", "113年3月4日"),
    ],
)
def test_the_cells_tell_a_date_from_a_time(run, head, day):
    run(f"{WHO},{head}\n{AT},{day},8:30,12:00")
    assert stored() == [("A001", "2024/3/4 8:30", "2024/3/4 12:00")]


def test_an_end_before_the_start_under_one_date_is_asked_about(run):
    text = f"{WHO},日期,起,迄\n{AT},113/3/4,22:00,03:00\n{AT},113/3/6,8:00,9:00"
    with pytest.raises(CommandError, match=r"start: 2\. .*--next-day"):
        run(text)
    assert "ending on the next day: 2" in run(text, "--next-day")
    assert stored() == [NIGHT, ("A001", "2024/3/6 8:00", "2024/3/6 9:00")]


@pytest.mark.parametrize(
    ("heading", "amount", "value"),
    [
        ("排放量(Nm3)", "flow_nm3", 2),
        ("燃燒廢氣總量(千Nm3)", "flow_nm3", 2000),
        ("Flared Volume [Nm3]", "flow_nm3", 2),
        ("SO2估算排放量(公噸)", "sox_kg", 2000),
    ],
)
def test_key_words_and_a_fitting_unit_give_a_column_its_role(run, heading, amount, value):
    assert "was read as" in run(f"{HEAD},{heading}\n{ROW},2")
    assert stored(amount) == [(*NIGHT, value)]


@pytest.mark.parametrize(
    "headings",
    [
        "回收廢氣量(Nm3),人數",
        "排放量(kg),人數",
        "排放量(Nm3/hr),人數",
        "排放量(Nm3),處理量(Nm3)",
        "VOC產生量(kg),人數",
    ],
)
def test_key_words_do_not_settle_what_may_be_another_figure(run, headings):
    with pytest.raises(CommandError, match="not clear what they are"):
        run(f"{HEAD},{headings}\n{ROW},2,3")


def test_a_register_of_flares_is_read_under_its_own_headings(run):
    head = "列管編號,公司,廠,行業別,設備編號,消煙方式,水封槽直徑(m),燃燒嘴口徑(cm)"
    text = f"{head}\nK7100001,範例,一廠,輕油裂解,A201,空氣輔助式,3,45"
    run(text, "--map", "G=-", name="import_plants")
    flare = Flare.objects.get(code="A201")
    assert (flare.plant.kind, flare.assist) == ("cracker", "air")
    assert flare.tip_diameter_m == Decimal("0.45")


def test_the_forms_daily_unit_gives_the_amount_of_a_days_only_event(run):
    run(f"{HEAD},廢氣流量(Nm3/日),SOx(kg/日)\n{AT},113/3/6 18:00,113/3/6 24:00,500,2")
    assert [event[3:] for event in stored("flow_nm3", "sox_kg")] == [(500, 2)]


@pytest.mark.parametrize(
    "rows", [[ROW], [LATER, f"{AT},113/3/6 10:00,113/3/6 11:00"]], ids=["night", "two"]
)
def test_a_daily_figure_that_may_not_be_the_events_is_asked_about(run, rows):
    text = f"{HEAD},廢氣流量(Nm3/日)\n" + "".join(f"{row},500\n" for row in rows)
    with pytest.raises(CommandError, match=r"per day.*--unit flow="):
        run(text)
    run(text, "--unit", "flow=Nm3")
    assert {event[3] for event in stored("flow_nm3")} == {500}


def test_a_new_plant_is_named_from_its_premises(run):
    run(
        "管制編號,公私場所名稱,燃燒塔編號\nK7100001,範例股份有限公司一廠,A001", name="import_plants"
    )
    plant = Plant.objects.get(control_no="K7100001")
    assert (plant.company, plant.name) == ("範例股份有限公司", "一廠")
