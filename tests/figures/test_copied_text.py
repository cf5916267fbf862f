"""A report of 2026/3/4, 8:00 to 10:00 on A001, copied to another day or flare."""

from datetime import date
from decimal import Decimal

import pytest

from events.drafts import drafting
from events.figures.checks import copied
from events.figures.workings import Workings
from events.monitoring.stacks import stacks
from plants.models import Use
from tests.factories import DAY, draft, edit, sheet_of, submit

LATER = date(2026, 4, 20)


@pytest.fixture
def copy(plant, preparer):
    def make(original, day=LATER, flare=0, period=(900, 960)):
        values = {"periods": [list(period)], "flow_reading": Decimal(9000)}
        return drafting.start(preparer, stacks(plant)[flare], day, values, copy_of=original)

    return make


def warnings(version, **texts):
    for name, text in texts.items():
        setattr(version, name, text)
    return [str(each.as_finding().text) for each in copied.check(Workings(version))]


def test_another_events_date_is_named_however_it_is_written(plant, copy):
    version = copy(draft(plant))
    for words in (
        *("115/3/4", "115.03.04", "115年3月4日", "115 年 3 月 4 日", "2026-03-04", "2026/3/4"),
        *("3/4", "03/04", "3月4日", "3/3", "114/12/25", "1月9日"),
    ):
        (warning,) = warnings(version, cause=f"因{words}壓縮機跳車")
        assert f"names {words}," in warning
    assert "names 3/4," in warnings(version, cause="３／４ 依計畫開車")[0]
    assert "names 1/9," in warnings(version, cause="於1/9跳車")[0]
    assert "names 3月4日," in warnings(version, cause="跳車", prevention="3月4日已檢修")[0]


def test_tags_ratios_plans_and_this_events_days_raise_no_alarm(plant, copy):
    version = copy(draft(plant))
    for text in (
        *("115/4/20 跳車", "4/19 夜間起", "4月21日修復", "PSV-115-3-4 起跳", "PSV 101-1-2 起跳"),
        *("P-3/4 跳車", "K3/4 跳車", "3/4 吋管線洩漏", '3/4" 閥', "閥開度 3/4", "約 1/2 的進料"),
        *("壓力 3.4 kg/cm2", "3-4 小時", "蒸汽比 8:30", "10.115.3.4 斷線", "A0011 與 FT-A001"),
        *("依 112/5/1 核定之使用計畫書", "預計 115/6/30 完成", "115年12月31日前更換", "13/45"),
    ):
        assert warnings(version, cause=text) == [], text


def test_a_time_or_a_flare_that_came_with_the_copy_is_named(plant, copy):
    version = copy(draft(plant, cause="08:05 跳車，排至A001"), flare=1)
    assert "names A001, 08:05," in warnings(version)[0]
    assert warnings(version, cause="15:05 跳車，排至 A001 與 A002") == []


def test_an_unchanged_cause_is_doubted_unless_the_event_is_the_same_or_routine(plant, copy):
    original = draft(plant, periods=[[1380, 1440]])
    version = copy(original)
    assert "word for word that of E5600001-0001, of 2026/3/4" in warnings(version)[0]
    assert warnings(version, use=Use.ROUTINE) == []
    assert warnings(copy(original, date(2026, 3, 5), period=(0, 60))) == []
    assert warnings(copy(original, DAY, flare=1, period=(1390, 1440))) == []


def test_signers_see_the_warning_and_a_report_that_is_no_copy_has_none(plant, copy):
    original = draft(plant, cause="1月9日起歲修，3月4日開車")
    assert warnings(original) == []
    signed = sheet_of(submit(edit(copy(original), continuous_monitor=True)))
    assert any("1月9日, 3月4日" in each.text.zh for each in signed.warnings)
