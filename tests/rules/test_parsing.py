import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from events.rules.messages import BadInput
from events.rules.parsing import (
    clean_text,
    parse_concentration,
    parse_date,
    parse_datetime,
    parse_minute,
    parse_number,
)


@pytest.mark.parametrize("text", ["48000", " 48,000.0 ", "４８，０００", "4.8E+04", "48\u00a0000"])
def test_numbers(text):
    assert parse_number(text) == Decimal(48000)


@pytest.mark.parametrize(
    "text",
    [
        "ND",
        "n.d.",
        "ＮＤ",
        "<0.5",
        "＜ 0.5",
        "未檢出",
        "ND(<0.1)",
        "≦0.01",
        "<= 2",
        "ND(MDL=0.01)",
        "Nil",
        "Trace",
        "微量",
        "<QDL",
        "<QDL(0.05)",
        "低於偵測極限",
    ],
)
def test_below_the_detection_limit_counts_as_zero(text):
    assert parse_concentration(text) == 0


@pytest.mark.parametrize(
    "text",
    [
        *("115/3/4", "115.03.04", "115年3月4日", "民國115年3月4日", "中華民國 115 年 3 月 4 日"),
        *("1150304", "20260304", "2026-03-04", "2026/3/4", "１１５／３／４", "2026-03-04 0:00"),
    ],
)
def test_dates(text):
    assert parse_date(text) == date(2026, 3, 4)


@pytest.mark.parametrize(
    ("minute", "texts"),
    [
        (485, ["8:05", "0805", "805", "08:05:00", "８：０５", "上午 8:05", "8:05 am", "8時5分"]),
        (1205, ["下午 08:05:00", "8:05PM", "下午20:05"]),
        (5, ["上午 12:05", "12:05 AM", "0:05"]),
        (725, ["下午 12:05", "12:05"]),
        (1440, ["24:00", "2400", "24:00:00"]),
    ],
)
def test_times(minute, texts):
    assert {parse_minute(text) for text in texts} == {minute}


@pytest.mark.parametrize(
    "text",
    [
        *("115/3/5 0:00", "115/3/4 24:00", "2026/3/5 上午 12:00:00", "115年3月5日0時0分"),
        *("202603050000", "1150304 2400", "2026-03-05T00:00:00+08:00", "2026-03-04T11:00-05:00"),
    ],
)
def test_moments(text):
    assert parse_datetime(text) == datetime(2026, 3, 5)


@pytest.mark.parametrize(
    ("parse", "texts", "cause"),
    [
        (parse_number, ["-1", "−0.5"], "negative"),
        (parse_number, ["1,5", "0,485", "1.234,5", "12,34,567"], "ambiguous"),
        (parse_number, ["NaN", "inf", "10³", "①", "1_000", "1 2", "", "5%"], "not a number"),
        (parse_number, ["1e12", "1e999"], "too large"),
        (parse_number, ["1e-999"], "decimal places"),
        (parse_concentration, [">5", "<", "some", "≧5"], "not a number"),
        (parse_date, ["3/4/2026", "03/04/26"], "ambiguous"),
        (parse_date, ["26/3/4", "1899-03-04", "民國2026年3月4日"], "outside 1990 to 2100"),
        (parse_date, ["115/2/29", "2026-13-01"], "no such day"),
        (parse_date, ["3/4", "46085", "115/3/4 8:05", "115/3/456"], "not a date"),
        (parse_minute, ["8", "8:5", "8:60", "24:01", "24:00:01", "上午 13:00"], "not a time"),
        (parse_datetime, ["115/3/4"], "no time of day"),
    ],
)
def test_a_refusal_quotes_the_value_and_says_why(parse, texts, cause):
    for text in texts:
        with pytest.raises(BadInput, match=re.escape(f"“{text}”")) as refusal:
            parse(text)
        assert cause in str(refusal.value)


def test_free_text_loses_only_what_documents_cannot_hold():
    assert clean_text("\u2f29心，１０³\r\n𠮷\x00\x1b\ud800\uffff\tx\ry") == "小心，１０³\n𠮷\tx\ny"


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.text("0123456789/:-.,eE+<TZ 年月日上下午１³", max_size=20))
def test_any_text_is_read_or_refused(text):
    for parse in (parse_number, parse_concentration, parse_minute):
        with suppress(BadInput):
            assert parse(text) >= 0
    for parse in (parse_date, parse_datetime):
        with suppress(BadInput):
            assert 1989 <= parse(text).year <= 2101
