"""Filled reports with formats, merges and words outside their fields."""

import re
from datetime import date
from io import BytesIO

import pytest
from django.utils import translation
from openpyxl import load_workbook

from events.documents.wording import say
from events.models import PastEvent, Version
from events.rules.messages import BadInput
from tests.imports.reports_by_hand import cells, notes, run, saved, workbook
from tests.imports.test_reports_own import exported

pytestmark = pytest.mark.usefixtures("plant")


def test_formats_merges_and_escapes():
    typed = cells(B10=46085, A22="跳車_x000D_\n洩壓", D7=None, E7=0.85)
    del typed["D5"], typed["D6"]
    book = load_workbook(BytesIO(workbook(typed, merged=["D4:D6", "A1:H1", "C2:E2", "A22:B24"])))
    sheet = book.active
    sheet["B10"].number_format = "[$-404]e/m/d"
    sheet["E7"].number_format = '0.0" ppm"'
    sheet["E23"].number_format = '#,##0" Nm3/日"'
    sheet.row_dimensions[6].hidden = True
    assert "Hidden rows were read like the others: 6." in notes(run(saved(book)))
    version = Version.objects.get()
    assert (version.report.day, version.cause) == (date(2026, 3, 4), "跳車\n洩壓")
    assert version.flow_reading == 48000
    assert [row["text"] + row["unit"] for row in version.composition] == [
        *("50%", "40%", "10%", "0.85ppm")
    ]


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("drafts", {"D1": "濃度單位：wt%"}),
        ("drafts", {"D1": "單位：ppm"}),
        ("drafts", {"E3": "濃度(wt%)"}),
        ("drafts", {"C9": "註：以重量百分比表示"}),
        ("drafts", {"A27": "註：成分為乾基"}),
        ("drafts", {"G23": "廢氣流量以千立方公尺計。"}),
        ("drafts", {"K1": "流量單位：kNm³"}),
        ("drafts", {"K1": "時間為 UTC"}),
        ("past", {"H3": "排放量(公噸/日)"}),
    ],
)
def test_another_unit_or_basis_is_refused_wherever_it_is_stated(kind, changes):
    with pytest.raises(BadInput, match="unit or basis other than the form's") as refusal:
        run(workbook(cells(**changes)), kind)
    with translation.override("zh-hant"):
        assert not re.search("[a-z]{2} [a-z]{2}", say(refusal.value))
    assert not Version.objects.exists()
    assert not PastEvent.objects.exists()


@pytest.mark.parametrize(
    "changes",
    [
        {"A22": "跳車，最大流量 5,000 Nm3/hr，約排放 3 噸。"},
        {"K1": "流量單位：Nm3/日", "K2": "表單編號 EP-103", "K9": 12.5},
        {"E3": "濃度(%)"},
    ],
)
def test_words_that_change_no_figure_stop_nothing(changes):
    run(workbook(cells(**changes)))
    assert len(Version.objects.get().composition) == 4


@pytest.mark.parametrize("changes", [{"C24": None, "E24": 12000}, {"E3": "含量"}])
def test_a_spare_figure_among_the_figures_is_refused(changes):
    with pytest.raises(BadInput, match="among the figures but belongs to no field"):
        run(workbook(cells(**changes)))


def test_the_question_is_put_in_chinese():
    with pytest.raises(BadInput) as question:
        run(workbook(cells()), kind="")
    with translation.override("zh-hant"):
        assert not re.search("[a-z]", say(question.value))


@pytest.mark.usefixtures("preparer")
def test_our_own_text_that_looks_like_an_escape_reads_back_exactly(plant):
    data, inputs = exported(plant, cause="跳車_x000D_")
    assert "edited" not in notes(run(data))
    assert Version.objects.get().typed_values() == inputs
