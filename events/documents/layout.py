"""The filled official table as cells on a grid. The PDF, the workbook and the page all draw it.

It is a government form, so it is in Chinese whatever the language of the application.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Literal

from django.utils import timezone

from events.documents import prose
from events.documents.snapshot import Row, Sheet, SignedLine
from events.documents.typography import with_subscripts
from events.rules import printing
from events.rules.hours import DAY_MINUTES, span_minutes

TITLE = "廢氣燃燒塔使用事件報告書"
ROLES = {"executive": "經營主管", "manager": "廠長", "supervisor": "主管", "preparer": "經辦"}
LABELS = {
    "1": "1、公私場所名稱",
    "2": "2、管制編號",
    "3": "3、負責人姓名",
    "4": "4、負責人電話",
    "5": "5、填表人姓名",
    "6": "6、填表人電話",
    "7": "7、燃燒塔編號",
    "8": "8、日期",
    "9": "9、發生時間(起)",
    "10": "10、發生時間(迄)",
    "11": "11、採樣時間",
    "12": "12、合計發生時數",
    "13": "13、年累計時數",
    "14": "14、年累計日數",
    "15": "15、全廠燃燒塔使用日數",
    "16": "16、使用事件之污染源",
    "17": "17、符合使用計畫書項次",
    "18": "18、說明:",
    "19": "19、合計VOCs進廢氣排放量(kg/日)",
    "20": "20、總淨熱值",
    "21": "21、廢氣流量",
    "22": "22、廢氣分子量",
    "23": "23、SOₓ",
    "24": "24、NOₓ",
    "25": "25、VOCs",
    "26": "26、符合使用計畫書登載之廢氣減量措施項次",
    "27": "27、未符合使用計畫書登載廢氣減量措施之改善說明:",
    "28": "28、說明:",
}
ANALYSIS_HEADING = "三、成分及濃度分析結果"
INLET_HEADING = "四、進廢氣排放量 (kg/日)"
ANALYSIS_COLUMNS = ("進廢氣成分", "單位", "濃度")

BLOCKS = LEFT, MIDDLE, RIGHT = range(2), range(2, 6), range(6, 8)
"""The columns of sections 一 and 二, of 三 and 四, and of 五 to 七."""
HEADING_ROWS = 2
SPECIES_ROWS = 18
"""The blank form has this many rows between its headings and field 19."""

Kind = Literal[
    "heading",  # Of a section
    "column",  # The title of a column
    "label",
    "lead",  # A label above its text, with no line between them
    "species",
    "unit",
    "value",
    "figure",
    "text",  # A box of prose
    "note",  # Ours, in place of a line of the analysis
    "blank",
    "struck",  # Crossed out on the form
]
Value = Decimal | date | time | None


@dataclass(frozen=True)
class Entry:
    """What is printed and, unless it is text, the number, date or time that it stands for."""

    text: str = ""
    value: Value = None


@dataclass(frozen=True)
class Cell:
    """`field` is set on values: the form's number, or "row-3" for the fourth line of 四."""

    row: int
    column: int
    kind: Kind
    text: str = ""
    value: Value = None
    field: str = ""
    rows: int = 1
    columns: int = 1


@dataclass(frozen=True)
class Signature:
    """A line of the cover, with name and time blank until it is signed."""

    role: str
    name: str = ""
    act: str = ""
    time: str = ""


def official_table(sheet: Sheet) -> list[Cell]:
    """Cells that tile the whole grid, in reading order."""
    entries = _entries(sheet)
    spare = max(len(sheet.rows) - SPECIES_ROWS, 0)
    cells = [
        *_left(entries, spare),
        *analysis(sheet.rows, column=MIDDLE.start),
        *_under_analysis(entries, len(sheet.rows), spare),
        *_right(entries, spare),
    ]
    return sorted(cells, key=lambda cell: (cell.row, cell.column))


def analysis(rows: Sequence[Row], *, column: int) -> Iterator[Cell]:
    """Sections 三 and 四, with their headings."""
    yield Cell(0, column, "heading", ANALYSIS_HEADING, columns=3)
    yield Cell(0, column + 3, "heading", INLET_HEADING, rows=2)
    for offset, title in enumerate(ANALYSIS_COLUMNS):
        yield Cell(1, column + offset, "column", title)
    for index, line in enumerate(rows):
        row, typed, kg = HEADING_ROWS + index, _as_typed(line.concentration), _figure(line.kg)
        yield Cell(row, column, "species", with_subscripts(line.label))
        yield Cell(row, column + 1, "unit", line.unit)
        yield Cell(row, column + 2, "figure", typed.text, typed.value)
        yield Cell(row, column + 3, "figure", kg.text, kg.value, field=f"row-{index}")


def by_row(cells: Sequence[Cell]) -> list[list[Cell]]:
    """The cells that start in each row, as an HTML table wants them."""
    rows: list[list[Cell]] = [[] for _ in range(max(cell.row + cell.rows for cell in cells))]
    for cell in cells:
        rows[cell.row].append(cell)
    return rows


def signatures(lines: Sequence[SignedLine]) -> list[Signature]:
    """The four lines, in the cover's order."""
    signed = {line.role: line for line in lines}
    return [_signature(label, signed.get(role)) for role, label in ROLES.items()]


def identity(sheet: Sheet) -> str:
    return f"報告編號 {sheet.number}　第 {sheet.version} 版"


def marks(sheet: Sheet, approved_on: date | None) -> str:
    """What every page must say, unless it is an ordinary approved report."""
    words = {"作廢": sheet.voids, "草稿": approved_on is None}
    return "・".join(word for word, applies in words.items() if applies)


def file_stem(sheet: Sheet) -> str:
    """Such as P5802421_A001-A002_2026-03-04_v2, safe on any file system."""
    flares = "-".join(sheet.flares)
    if len(flares.encode()) > 120:
        flares = f"{sheet.flares[0][:30]}+{len(sheet.flares) - 1}"
    version = f"_v{sheet.version}" if sheet.version > 1 else ""
    return re.sub(r"[^\w+-]", "-", f"{sheet.control_no}_{flares}_{sheet.day}{version}")


def _signature(role: str, line: SignedLine | None) -> Signature:
    if line is None:
        return Signature(role)
    moment = timezone.localtime(line.signed_at, timezone.get_default_timezone())
    name = f"{line.name}（代）" if line.as_deputy else line.name
    act = "代理人電子簽核" if line.as_deputy else "電子簽核"
    return Signature(role, name, act, printing.form_datetime(moment))


def _left(entries: dict[str, Entry], spare: int) -> Iterator[Cell]:
    yield Cell(0, 0, "heading", "一、廢氣燃燒塔使用事件基本資料", rows=2, columns=2)
    for number in range(1, 16):
        yield from _beside(entries, str(number), number + 1, 0, "value")
    yield Cell(17, 0, "heading", "二、符合廢氣燃燒塔使用計畫書之說明", columns=2)
    # The rows that a long analysis adds go to the boxes that can use them.
    for_16, for_17 = spare // 6, spare // 3
    yield from _beside(entries, "16", 18, 0, "text", rows=1 + for_16)
    yield from _beside(entries, "17", 19 + for_16, 0, "text", rows=1 + for_17)
    yield from _beneath(entries, "18", 20 + for_16 + for_17, 0, rows=3 + spare - for_16 - for_17)


def _under_analysis(entries: dict[str, Entry], species: int, spare: int) -> Iterator[Cell]:
    top = HEADING_ROWS + SPECIES_ROWS + spare
    for row in range(HEADING_ROWS + species, top):
        yield from (Cell(row, column, "blank") for column in MIDDLE)
    yield Cell(top, 2, "label", LABELS["19"], columns=3)
    yield _filled(entries, "19", top, 5, "figure")
    for row, (field, unit) in enumerate(
        {"20": "MJ/Nm³", "21": "Nm³/日", "22": ""}.items(), top + 1
    ):
        yield Cell(row, 2, "label", LABELS[field])
        yield Cell(row, 3, "unit", unit)
        yield _filled(entries, field, row, 4, "figure")
    yield Cell(top + 1, 5, "struck", rows=3)


def _right(entries: dict[str, Entry], spare: int) -> Iterator[Cell]:
    yield Cell(0, 6, "heading", "五、空氣污染物排放量", columns=2)
    yield Cell(1, 6, "column", "污染物")
    yield Cell(1, 7, "column", "排放量(kg/日)")
    for row, field in enumerate(("23", "24", "25"), 2):
        yield from _beside(entries, field, row, 6, "figure")
    yield Cell(5, 6, "heading", "六、採取減量措施", columns=2)
    yield from _beside(entries, "26", 6, 6, "text", rows=6)
    for_27 = spare // 2
    yield from _beneath(entries, "27", 12, 6, rows=7 + for_27)
    yield Cell(20 + for_27, 6, "heading", "七、其它規定項目", columns=2)
    yield from _beneath(entries, "28", 21 + for_27, 6, rows=2 + spare - for_27)


def _beside(
    entries: dict[str, Entry], field: str, row: int, column: int, kind: Kind, rows: int = 1
) -> Iterator[Cell]:
    yield Cell(row, column, "label", LABELS[field], rows=rows)
    yield _filled(entries, field, row, column + 1, kind, rows)


def _beneath(
    entries: dict[str, Entry], field: str, row: int, column: int, rows: int
) -> Iterator[Cell]:
    yield Cell(row, column, "lead", LABELS[field], columns=2)
    yield Cell(row + 1, column, "text", entries[field].text, field=field, rows=rows, columns=2)


def _filled(
    entries: dict[str, Entry], field: str, row: int, column: int, kind: Kind, rows: int = 1
) -> Cell:
    return Cell(row, column, kind, entries[field].text, entries[field].value, field, rows)


def _entries(sheet: Sheet) -> dict[str, Entry]:
    sampled = clock(sheet.sampled_minute)
    if sheet.sampled_day:
        sampled = Entry(printing.sampling(sheet.sampled_day, sheet.sampled_minute))
    if sheet.continuous_monitor:
        sampled = Entry("、".join(filter(None, [prose.CONTINUOUS_MONITOR, sampled.text])))
    return {
        "1": Entry(sheet.site_name),
        "2": Entry(sheet.control_no),
        "3": Entry(sheet.responsible_name),
        "4": Entry(sheet.responsible_phone),
        "5": Entry(sheet.filler_name),
        "6": Entry(sheet.filler_phone),
        "7": Entry(", ".join(sheet.flares)),
        "8": Entry(printing.form_date(sheet.day), sheet.day),
        "9": clock(min((start for start, _ in sheet.periods), default=None)),
        "10": clock(max((end for _, end in sheet.periods), default=None)),
        "11": sampled,
        "12": _duration(sheet),
        "13": _number(printing.hours(sheet.totals.minutes)),
        "14": _number(str(sheet.totals.days)),
        "15": _number(str(sheet.totals.plant_days)),
        "16": Entry(prose.source(sheet)),
        "17": Entry(prose.usage(sheet)),
        "18": Entry(prose.explanation(sheet)),
        "19": _figure(sheet.voc_inlet_kg),
        "20": _figure(sheet.net_heating_value),
        "21": _figure(sheet.flow_nm3),
        "22": _figure(sheet.molar_mass),
        "23": _figure(sheet.sox_kg),
        "24": _figure(sheet.nox_kg),
        "25": _figure(sheet.voc_kg),
        "26": Entry(prose.measures(sheet)),
        "27": Entry(sheet.improvement),
        "28": Entry(prose.remarks(sheet)),
    }


def _duration(sheet: Sheet) -> Entry:
    if len(sheet.periods) > 1:
        return Entry(prose.duration(sheet))
    return _number(printing.hours(span_minutes(sheet.periods))) if sheet.periods else Entry()


def _number(printed: str) -> Entry:
    return Entry(printed, Decimal(printed.replace(",", "")))


def _figure(value: Decimal | None) -> Entry:
    return Entry() if value is None else _number(printing.figure(value))


def _as_typed(concentration: str) -> Entry:
    """ND and <0.5 stay text."""
    is_number = re.fullmatch(r"\d+(,\d{3})*(\.\d+)?|\.\d+", concentration)
    return _number(concentration) if is_number else Entry(concentration)


def clock(minute: int | None) -> Entry:
    if minute is None:
        return Entry()
    return Entry(printing.clock(minute), time(*divmod(min(minute, DAY_MINUTES - 1), 60)))
