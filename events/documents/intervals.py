"""The workbook's third sheet: the report's quarter hours, from which section 三 can be redone."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from events.documents import layout, paging, styles
from events.documents.cells import Content, write_cell
from events.documents.extract import QUARTER, Extract, Mean
from events.documents.snapshot import Sheet
from events.rules.hours import DAY_MINUTES
from events.rules.printing import exact, figure
from events.rules.species import BUILT_IN

INTERVALS_SHEET = "每15分鐘監測數據"
HEAD = (
    "時段",
    "廢氣流量\n(Nm³)",
    "高於背景\n的分鐘數",
    "高於背景的\n流量(Nm³)",
    "使用期間\n蒸氣量(kg)",
    "總淨熱值\n(MJ/Nm³)",
    "分子量\n(kg/kmol)",
)
PROPERTIES = {"heating-value": "實測總淨熱值", "molar-mass": "實測分子量", "sulfur": "總硫"}

Figures = list[Decimal | int | None]
_FIRST, _LAST = 3, 2 + DAY_MINUTES // QUARTER  # The rows of the quarter hours
_WIDTH, _TIME_WIDTH, _COLUMNS_A_PAGE = 56, 78, 14  # An even number keeps a mean's pair together
_PRINT_PERCENT = 50


def rows(taken: Extract) -> Iterator[tuple[str, Figures]]:
    """The columns of HEAD, and then each mean's value and analysed flow."""
    for index, each in enumerate(taken.quarters):
        ends = (index * QUARTER, (index + 1) * QUARTER)
        figures: Figures = [each.flow_nm3, each.flaring_minutes, each.flaring_nm3, each.steam_kg]
        figures += [each.heating_value, each.molar_mass]
        figures += [x for pair in zip(each.values, each.analysed_nm3, strict=True) for x in pair]
        yield "–".join(f"{end // 60}:{end % 60:02}" for end in ends), figures


def totals(taken: Extract) -> Figures:
    """Under the columns that add up."""
    quarters = taken.quarters
    figures: Figures = [
        sum((each.flow_nm3 or 0 for each in quarters), Decimal(0)),
        sum(each.flaring_minutes for each in quarters),
        sum((each.flaring_nm3 for each in quarters), Decimal(0)),
        *(taken.steam_kg, None, None),
    ]
    for index in range(len(taken.means)):
        figures += [None, sum((each.analysed_nm3[index] for each in quarters), Decimal(0))]
    return figures


def write_intervals(worksheet: Worksheet, sheet: Sheet, taken: Extract) -> None:
    # The first column repeats on every page, so the title and the notes start in the second.
    write_cell(worksheet, 1, 2, f"{INTERVALS_SHEET}　{layout.identity(sheet)}").font = styles.TITLE
    styles.set_height(worksheet, 1, 24)
    head = list(HEAD)
    for mean in taken.means:
        head += [f"{_name(sheet, mean)}\n({mean.unit})", "左欄已分析\n流量(Nm³)"]
    _write_line(worksheet, 2, head, is_title=True)
    lines = max(len(paging.lines_in(text, _WIDTH)) for text in head)
    styles.set_height(worksheet, 2, paging.height_of(lines) + 2)
    for row, (times, figures) in enumerate(rows(taken), _FIRST):
        _write_line(worksheet, row, [times, *figures])
    _write_line(worksheet, _LAST + 1, ["合計", *totals(taken)], is_title=True)
    for row, line in enumerate(_means(sheet, taken), _LAST + 2):
        _write_line(worksheet, row, line)
    files = [f"原始檔案：{file.name}　SHA-256：{file.sha256}" for file in taken.files]
    for row, text in enumerate([*_notes(sheet, taken), *files], worksheet.max_row + 2):
        _write_note(worksheet, row, text, min(len(head) - 1, _COLUMNS_A_PAGE))

    styles.set_up_page(worksheet, [_TIME_WIDTH, *[_WIDTH] * (len(head) - 1)], one_page=False)
    worksheet.sheet_properties.pageSetUpPr = None
    worksheet.page_setup.scale = _PRINT_PERCENT
    worksheet.page_margins.left = worksheet.page_margins.right = 0.4
    for column in range(1 + _COLUMNS_A_PAGE, len(head), _COLUMNS_A_PAGE):
        worksheet.col_breaks.append(Break(id=column))
    for row in (_LAST // 2 + 1, _LAST):  # The morning, the afternoon, and the day's figures
        worksheet.row_breaks.append(Break(id=row))
    worksheet.print_title_rows, worksheet.print_title_cols = "2:2", "A:A"
    worksheet.freeze_panes = f"B{_FIRST}"


def _name(sheet: Sheet, mean: Mean) -> str:
    names = {row.species: row.label for row in sheet.rows} | PROPERTIES
    known = BUILT_IN.get(mean.quantity)
    return names.get(mean.quantity) or (known.label if known else mean.quantity)


def _means(sheet: Sheet, taken: Extract) -> Iterator[list[Content]]:
    """Under each mean's own column."""
    lines: dict[str, list[Content]] = {
        "已分析比例(%)": [mean.analysed_percent for mean in taken.means],
        "未分析流量的補值": [mean.fill for mean in taken.means],
        "流量加權平均": [mean.value for mean in taken.means],
        "報告書採用": ["是" if mean.quantity in sheet.monitored else "否" for mean in taken.means],
    }
    for title, values in lines.items():
        if values:
            yield [title, *[None] * (len(HEAD) - 1), *(x for v in values for x in (v, None))]


def _notes(sheet: Sheet, taken: Extract) -> Iterator[str]:
    if taken.is_idle_set_aside:
        yield "背景流量：當日不適用，因為未高於背景流量的廢氣本身已超過門檻。有流量的時間均計入。"
    elif taken.idle_nm3_per_hour:
        yield f"背景流量：{exact(taken.idle_nm3_per_hour)} Nm³/hr。未高於此值的流量仍計入合計。"
    else:
        yield "背景流量：無。有流量的時間均計入。"
    yield "空白表示沒有數據，不是 0。儲存格內的數值保留至小數第 6 位。"
    whole = totals(taken)[0] or 0
    if sheet.flow_nm3 is not None and abs(sheet.flow_nm3 - whole) >= Decimal("0.005"):
        yield f"報告書第 21 欄為 {figure(sheet.flow_nm3)} Nm³，與本表合計不同，見「計算過程」。"
    if taken.means:
        x, q, total = get_column_letter(len(HEAD) + 1), get_column_letter(len(HEAD) + 2), _LAST + 1
        yield (
            "流量加權平均 ＝〔Σ（數值 × 已分析的流量）＋（流量合計 － 已分析的流量合計）× 補值〕"
            "÷ 流量合計。補值是高於背景流量且有分析值之時間的流量加權平均。"
        )
        yield (
            f"驗算：在 {x} 欄的空白儲存格輸入下列公式，再複製到其他項目的欄位。\n"
            f"=(SUMPRODUCT({x}{_FIRST}:{x}{_LAST},{q}{_FIRST}:{q}{_LAST})"
            f"+($B{total}-{q}{total})*{x}{total + 2})/$B{total}"
        )


def _write_line(
    worksheet: Worksheet, row: int, line: Sequence[Content], *, is_title: bool = False
) -> None:
    font = styles.BOLD if is_title else styles.BODY
    styles.set_height(worksheet, row, paging.height_of(1))
    for column, content in enumerate(line, 1):
        is_decimal, is_text = isinstance(content, Decimal), isinstance(content, str)
        cell = write_cell(worksheet, row, column, content, "#,##0.000" if is_decimal else "")
        styles.dress(cell, font, styles.aligned("center" if is_text else "right"), styles.BOXED)


def _write_note(worksheet: Worksheet, row: int, text: str, columns: int) -> None:
    cell = write_cell(worksheet, row, 2, text)
    styles.dress(cell, styles.BODY, styles.aligned("left"))
    styles.merge(worksheet, CellRange(None, 2, row, columns + 1, row))
    lines = paging.lines_in(text, _WIDTH * columns)
    styles.set_height(worksheet, row, paging.height_of(len(lines)))
