"""Cells as a person sees them. What each format shows is from ECMA-376 §18.8.30 and §18.8.31."""

import io
from datetime import date, datetime, time
from email.message import EmailMessage
from xml.sax.saxutils import quoteattr

import pytest
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH

from events.rules.messages import BadInput
from events.rules.parsing import parse_date
from events.tables.grids import is_copy, read_sheets
from tests.imports.files import as_ods, as_xls, as_xlsx, saved, with_built_in, workbook, zipped

DAY = 46085  # 2026-03-04
SHOWN = [
    (0.85, '0.0" ppm"', "0.85 ppm"),
    (0.8, r"0.0\ \p\p\m", "0.8 ppm"),
    (4000, "#,##0 Nm3/h", "4000 Nm3/h"),
    (4000, 'General" kg/h"', "4000 kg/h"),
    (0.5, '"<"0.00', "<0.5"),
    (0.004, '[<0.01]"<0.01";0.00', "<0.01"),
    (0.04, '[<0.01]"<0.01";0.00', "0.04"),
    (900000000, "0000-000000", "0900-000000"),
    (71234567, r"[<=9999999]###\-####;\(0#\)\ ###\-####", "(07) 123-4567"),
    (15, "0000", "0015"),
    (805, '00":"00', "08:05"),
    (1, '"A"000', "A001"),
    (0.07125, "0.0%", "7.125%"),
    (12540, '#,##0.0," kNm3"', "12.54 kNm3"),
    (1234.5678, "#,##0.00_ ", "1234.5678"),
    (0.000015, "0.00E+00", "0.000015"),
    (1.5, "# ?/?", "1.5"),
    (0, '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "0"),
    (-5, "#,##0_);[Red](#,##0)", "-5"),
    (-5, '0" ppm"', "-5 ppm"),
    (5, ";;;", "5"),
    (DAY, "[$-404]e/m/d;@", "2026-03-04"),
    (DAY, '[$-404]ggge"年"m"月"d"日"', "2026-03-04"),
    (DAY, "yyyy/m/d h:mm", "2026-03-04 0:00"),
    (DAY + 0.34375, "yyyy/m/d", "2026-03-04 8:15"),
    (DAY + 0.99999999, "m/d h:mm:ss.000", "2026-03-05 0:00"),
    (0, "h:mm", "0:00"),
    (1, '上午/下午hh"時"mm"分"', "24:00"),
    (1.5, "[h]:mm", "36:00"),
]


def sheet_of(data):
    return read_sheets(io.BytesIO(data), "f")[0]


def grid(data):
    return list(sheet_of(data).rows())


def xml_2003(table, styles="", encoding="utf-8"):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0" encoding="{encoding}"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Styles>{styles}</Styles><Worksheet ss:Name="表"><Table>{table}</Table></Worksheet>'
        "</Workbook>"
    ).encode(encoding)


def formatted_xlsx(cells):
    book = workbook(Data=[[value] for value, _ in cells])
    for (cell,), (_, code) in zip(book["Data"].rows, cells, strict=True):
        cell.number_format = code
    return saved(book)


def formatted_xls(cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, (value, code) in enumerate(cells):
        sheet.write(row, 0, value, xlwt.easyxf(num_format_str=code))
    return saved(book)


def formatted_xml(cells):
    styles = "".join(
        f'<Style ss:ID="s{n}"><NumberFormat ss:Format={quoteattr(code)}/></Style>'
        for n, (_, code) in enumerate(cells)
    )
    table = "".join(
        f'<Row><Cell ss:StyleID="s{n}"><Data ss:Type="Number">{value}</Data></Cell></Row>'
        for n, (value, _) in enumerate(cells)
    )
    return xml_2003(table, styles)


@pytest.mark.parametrize("write", [formatted_xlsx, formatted_xls, formatted_xml])
def test_a_format_is_part_of_the_cell_but_rounds_nothing(write):
    assert grid(write([case[:2] for case in SHOWN])) == [[case[2]] for case in SHOWN]


@pytest.mark.parametrize(
    ("kind", "value", "shown", "read"),
    [
        ("float", 0.85, "0.9 ppm", "0.85 ppm"),
        ("float", 900000000, "0900-000000", "0900-000000"),
        ("float", 12540, "12.5 kNm3", "12.54 kNm3"),
        ("float", 1234.56, "1.234,6", "1234.56"),
        ("float", 0, "-", "0"),
        ("float", 1, "A001", "A001"),
        ("float", 48000, "###", "48000"),
        ("percentage", 0.07125, "7.1%", "7.125%"),
        ("date", "2026-03-04", "民國115年3月4日", "2026-03-04"),
        ("date", "2026-03-04", "2026/3/4 00:00", "2026-03-04 0:00"),
    ],
)
def test_ods_joins_what_is_shown_to_what_is_stored(kind, value, shown, read):
    stored = "date-value" if kind == "date" else "value"
    row = (
        f'<table:table-row><table:table-cell office:value-type="{kind}" office:{stored}="{value}">'
        f"<text:p>{shown}</text:p></table:table-cell></table:table-row>"
    )
    assert grid(as_ods([], row)) == [[read]]


@pytest.mark.parametrize(
    ("numbers", "value", "read"),
    [
        ((27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), DAY, "2026-03-04"),
        ((32, 33, 34, 35, 52, 53, 55, 56), 0.34375, "8:15"),
    ],
)
def test_taiwans_built_in_dates(numbers, value, read):
    assert [grid(with_built_in([[value]], A1=n)) for n in numbers] == [[[read]]] * len(numbers)


def test_the_1904_system():
    book = workbook(Data=[[date(2026, 3, 4), datetime(2026, 3, 4), time(8, 5)]])
    book.epoch = MAC_EPOCH
    assert grid(saved(book)) == [["2026-03-04", "2026-03-04 0:00", "8:05"]]


def test_a_two_digit_year_that_can_only_be_roc_and_a_weekday():
    assert {parse_date(text) for text in ("99/02/10", "99年2月10日(三)")} == {date(2010, 2, 10)}


def test_escapes_are_decoded():
    assert grid(as_xlsx([["跳車_x000D_\n洩壓", "FI_x0020_1"]])) == [["跳車\n洩壓", "FI 1"]]


MERGED = [
    ["三月流量"],
    ["日期", "A001", None, "備註"],
    [None, "流量", "狀態"],
    ["115/3/4", 48000, "正常", "跳車"],
    [None, None, "校正"],
]
AREAS = [(0, 0, 0, 3), (1, 2, 0, 0), (1, 1, 1, 2), (1, 2, 3, 4), (3, 4, 0, 0), (3, 4, 1, 1)]


def merged_xlsx():
    book = workbook(Data=MERGED)
    for top, bottom, left, right in AREAS:
        book["Data"].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book["Data"].row_dimensions[5].hidden = book["Data"].column_dimensions["C"].hidden = True
    return saved(book)


def merged_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for area in AREAS:
        sheet.merge(*area)
    for r, row in enumerate(MERGED):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.row(4).hidden = sheet.col(2).hidden = True
    return saved(book)


def merged_html():
    return (
        "<table><tr><td colspan=4>三月流量<tr><th rowspan=2>日期<th colspan=2>A001"
        "<th rowspan=2 colspan=2>備註<tr><th>流量<th style='display:none'>狀態"
        "<tr><td rowspan=2>115/3/4<td rowspan=2>48000<td>正常<td>跳車"
        "<tr style='display: none'><td>校正</table>"
    ).encode("cp950")


def merged_xml():
    def cell(text, **more):
        attributes = " ".join(f'ss:{name}="{value}"' for name, value in more.items())
        return f'<Cell {attributes}><Data ss:Type="String">{text}</Data></Cell>'

    return xml_2003(
        f'<Column ss:Index="3" ss:Hidden="1"/><Row>{cell("三月流量", MergeAcross=3)}</Row>'
        f"<Row>{cell('日期', MergeDown=1)}{cell('A001', MergeAcross=1)}"
        f"{cell('備註', MergeAcross=1, MergeDown=1)}</Row>"
        f"<Row>{cell('流量', Index=2)}{cell('狀態')}</Row>"
        f"<Row>{cell('115/3/4', MergeDown=1)}{cell(48000, MergeDown=1)}"
        f"{cell('正常')}{cell('跳車')}</Row>"
        f'<Row ss:Hidden="1">{cell("校正", Index=3)}</Row>',
        encoding="big5",
    )


def merged_ods():
    def cell(text, down=1, across=1):
        spans = f'table:number-rows-spanned="{down}" table:number-columns-spanned="{across}"'
        return f"<table:table-cell {spans}><text:p>{text}</text:p></table:table-cell>"

    covered = "<table:covered-table-cell><text:p>unseen</text:p></table:covered-table-cell>"
    rows = [
        cell("三月流量", 1, 4),
        cell("日期", 2) + cell("A001", 1, 2) + covered + cell("備註", 2, 2),
        covered + cell("流量") + cell("狀態"),
        cell("115/3/4", 2) + cell(48000, 2) + cell("正常") + cell("跳車"),
    ]
    hidden = 'table:visibility="collapse"'
    return as_ods(
        [],
        f'<table:table-column table:number-columns-repeated="2"/><table:table-column {hidden}/>'
        + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        + f"<table:table-row {hidden}>{covered * 2}{cell('校正')}</table:table-row>",
    )


@pytest.mark.parametrize("write", [merged_xlsx, merged_xls, merged_ods, merged_html, merged_xml])
def test_merges_repeat_headings_and_dates_but_no_title_or_amount(write):
    sheet = sheet_of(write())
    rows = list(sheet.rows())
    assert rows == [
        ["三月流量"],
        ["日期", "A001", "A001", "備註"],
        ["日期", "流量", "狀態", "備註"],
        ["115/3/4", "48000", "正常", "跳車"],
        ["115/3/4", "", "校正"],
    ]
    assert list(map(is_copy, rows[2])) == [True, False, False, True]
    assert list(map(str, sheet.notes)) == [
        "Hidden rows were read like the others: 5.",
        "Hidden columns were read like the others: C.",
    ]


def test_cells_merged_only_for_size_stay_single():
    book = workbook(Data=[["成分", None, "濃度"], ["CH4", None, 20], [], ["N2", None, 80]])
    for area in ("A1:B1", "A2:B3", "C2:C3", "A4:B4"):
        book["Data"].merge_cells(area)
    assert grid(saved(book)) == [["成分", "", "濃度"], ["CH4", "", "20"], [], ["N2", "", "80"]]


PAGE = r"""<html><head><meta charset=big5><title>x</title><script>a = "<td>1"</script>
<style><!-- .xl65 {mso-number-format:"0\.0\0022 ppm\0022";} --></style></head>
<h1>單位：10<sup>3</sup>Nm3</h1><table><tr><td><table><tr><td>碁&nbsp;&lt;5<br>b</td>
<td class=xl65 x:num="0.85">0.9 ppm</td><td x:num="1200.4">1,200</td></tr></table></td></tr></table>
<table><tr><td style='mso-number-format:"\@"'>0123<td style="mso-number-format:0000">15
<td style='mso-number-format:"Short Date"' x:num="46085">3/4/26</table>"""
PAGE_ROWS = [["單位：10³Nm3"], ["碁 <5\nb", "0.85 ppm", "1200.4"], ["0123", "0015", "2026-03-04"]]


@pytest.mark.parametrize("encoding", ["cp950", "utf-8", "utf-16"])
def test_a_web_page_is_one_sheet_whatever_charset_it_claims(encoding):
    assert list(filter(None, grid(PAGE.encode(encoding)))) == PAGE_ROWS


def test_a_single_file_web_page():
    message = EmailMessage()
    message.set_content("<frameset></frameset>", subtype="html")
    message.add_related(PAGE, subtype="html", cte="quoted-printable")
    assert list(filter(None, grid(message.as_bytes()))) == PAGE_ROWS


def test_excels_habits_in_csv():
    (sheet,) = read_sheets(io.BytesIO(b'sep=;\r\na,b;="0123";"=""007"""\r\n="08"'), "f")
    assert list(sheet.rows()) == [[], ["a,b", "0123", "007"], ["08"]]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x89PNG\r\n", "a picture"),
        (zipped("xl/workbook.bin", "x"), "xlsb"),
        (zipped("word/document.xml", "x"), "Word document"),
        (as_xls([])[:512] + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"<html><frameset><frame src='a.files/sheet001.htm'></frameset>", "a folder beside it"),
        (b"<html><p>Please sign in", "not a table"),
        (xml_2003("").replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>'), "can't be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_says_what_the_file_is(data, cause):
    with pytest.raises(BadInput, match=cause):
        grid(data)
