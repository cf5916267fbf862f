from datetime import UTC, datetime, time
from io import BytesIO

import pytest
from openpyxl import Workbook, load_workbook

from events.documents.cells import write_cell
from events.documents.xlsx import SAME_LINE, render_xlsx
from tests.documents.samples import (
    APPROVED,
    FORM_LABELS,
    HASH,
    LINES,
    empty_draft,
    example,
    longest,
    row,
)


def opened(sheet, **options):
    return load_workbook(BytesIO(render_xlsx(sheet, LINES, **options))).worksheets


def filled(worksheet):
    return [cell for line in worksheet.iter_rows() for cell in line if cell.value is not None]


def right_of(worksheet, label, columns=1):
    return next(cell for cell in filled(worksheet) if cell.value == label).offset(0, columns)


@pytest.fixture(scope="module")
def table():
    return opened(example(), **APPROVED)[0]


def test_labels_are_the_forms(table):
    assert set(FORM_LABELS) <= {str(cell.value).replace("\n", " ") for cell in filled(table)}


@pytest.mark.parametrize(
    ("label", "columns", "value", "number_format"),
    [
        ("8、日期", 1, datetime(2026, 2, 10), "yyyy/m/d"),
        ("9、發生時間(起)", 1, time(0, 0), "h:mm"),
        ("10、發生時間(迄)", 1, time(23, 59), "h:mm"),
        ("12、合計發生時數", 1, 24, "0"),
        ("19、合計VOCs進廢氣排放量(kg/日)", 3, 27134.71, "#,##0.00"),
        ("Propane (C3)", 2, 2.5, "0.00"),
        ("23、SOx", 1, 20.57, "0.00"),
        ("4、負責人電話", 1, "05-0000000", "General"),
    ],
)
def test_values_keep_their_type_and_show_as_printed(table, label, columns, value, number_format):
    cell = right_of(table, label, columns)
    assert (cell.value, cell.number_format) == (value, number_format)


def test_it_prints_on_one_landscape_page_with_its_signers(table):
    setup = table.page_setup
    assert (setup.orientation, setup.paperSize, setup.fitToHeight) == ("landscape", 9, 1)
    assert table.sheet_properties.pageSetUpPr.fitToPage
    about = table.cell(table.max_row, 1).value
    assert [cell.value for cell in table[table.max_row - 1] if cell.value] == [
        "經營主管：張示範\n電子簽核 2026/3/4 03:05",
        "廠長：陳範例（代）\n代理人電子簽核 2026/3/4 02:05",
        "主管：林𠮷祥\n電子簽核 2026/3/4 01:05",
        "經辦：王堃峯\n電子簽核 2026/3/4 00:05",
    ]
    assert "P5800001-2026-0007　第 1 版" in about
    assert HASH in about


def test_a_preview_says_draft():
    assert opened(empty_draft())[0]["A1"].value == "廢氣燃燒塔使用事件報告書（草稿）"


@pytest.mark.parametrize(
    ("voids", "options", "marks"),
    [(False, {}, "草稿"), (True, APPROVED, "作廢"), (False, APPROVED, None)],
)
def test_every_sheet_has_a_footer(voids, options, marks):
    for worksheet in opened(example(voids=voids), **options):
        footer = worksheet.oddFooter
        assert "P5800001-2026-0007" in footer.left.text
        assert (footer.center.text, footer.right.text) == (marks, "第 &P 頁，共 &N 頁")


def test_the_trail_shows_long_text_whole():
    sheet = longest()
    trail = opened(sheet)[1]
    assert sheet.cause in "".join(str(cell.value) for cell in trail["C"])
    assert max(line.height or 0 for line in trail.row_dimensions.values()) < 409


def test_the_trail_has_steps_periods_and_inputs_unrounded():
    trail = opened(example(periods=[(60, 180), (600, 1440)]))[1]
    lines = {line[:5] for line in trail.iter_rows(values_only=True)}
    assert lines >= {
        ("24", "NOx 排放量", "流量 ÷ 1000 × 0.453", "48,000 ÷ 1000 × 0.453", 21.744),
        (1, time(1, 0), time(3, 0), None, None),
        (2, time(10, 0), time(23, 59), None, None),
        ("22", "廢氣分子量", 23.6224, None, None),
    }


def test_a_note_on_the_flow_prints_in_28_and_the_meter_is_in_the_trail():
    table, trail = opened(example(flow_note="以平均值補遺", meter="mass", flow_reading=50000))
    assert "第21項流量之說明：以平均值補遺" in right_of(table, "28、說明:", 0).offset(1, 0).value
    assert right_of(trail, "流量計種類").value == "質量流量計(kg)"
    assert right_of(trail, "流量計讀值").value == 50000


def test_long_content_continues_in_rows_that_excel_can_show():
    sheet = longest()
    table = opened(sheet)[0]
    text = "".join(
        ("" if line[8] == SAME_LINE else "\n") + str(line[0])
        for line in table.iter_rows(values_only=True)
    )
    assert sheet.cause in text
    assert right_of(table, "Species 100", 3).value == 100000.25
    assert max(line.height or 0 for line in table.row_dimensions.values()) < 409
    assert table.page_setup.fitToHeight == 0


def test_peoples_text_is_never_a_formula():
    sheet = example(
        site_name="=cmd|'/c calc'!A1",
        remarks="=1+1\x07",
        filler_name="#N/A",
        rows=[row("=H2", concentration="<0.5")],
    )
    table, trail = opened(sheet)
    assert not {cell.data_type for cell in filled(table) + filled(trail)} & {"f", "e"}
    assert right_of(table, "1、公私場所名稱").value == sheet.site_name
    assert right_of(table, "=H2", 2).value == "<0.5"
    assert right_of(trail, "其他說明").value == "=1+1\ufffd"


def test_a_moment_is_written_in_taipei_time():
    cell = write_cell(Workbook().active, 1, 1, datetime(2026, 3, 3, 16, 5, tzinfo=UTC))
    assert cell.value == datetime(2026, 3, 4, 0, 5)
