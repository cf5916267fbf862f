import io
import random
from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest

from events.imports.history import HistoryImporter
from events.imports.ids import parse_id
from events.imports.importer import Scope
from events.imports.rows.reading import choose_layout, settle_roles
from events.imports.rows.roles import Role
from events.rules.messages import BadInput
from events.rules.parsing import parse_datetime, parse_number
from events.tables import limits
from events.tables.grids import pasted, read_sheets
from events.tables.table import Table
from plants.models import Plant
from tests.imports.files import as_ods, as_text, as_xls, as_xlsx, saved, workbook, zipped

ROLES = [
    Role("flare", ("燃燒塔編號", "flare id"), label="Flare"),
    Role("at", ("監測時間", "time"), label="Time"),
    Role("flow", ("流量", "flow"), label="Flow", takes_unit=True),
]
HEADER = ["燃燒塔編號", "監測時間", "流量(Nm3/hr)"]
ROWS = [HEADER, ["A001", datetime(2026, 3, 4, 20, 15), 1200.5], ["A002", datetime(2026, 3, 5), 0]]
EXPECTED = [tuple(row) for row in ROWS[1:]]


def table_in(file, sheet_name=""):
    """As a command that imports records opens it."""
    importer = HistoryImporter(Scope(Plant.objects.none()), {"sheet": sheet_name})
    sheets = read_sheets(file, "f")
    layout = choose_layout(sheets, ROLES, importer.interview, importer.ask_sheet)
    settle_roles(layout, importer.interview)
    table = Table(layout.sheet, layout.header)
    table.note_other_sheets(sheets)
    return table


def read(data, **options):
    table = table_in(io.BytesIO(data), **options)
    parsers = {"flare": parse_id, "at": parse_datetime, "flow": parse_number}
    found = [tuple(row.parse(*pair) for pair in parsers.items()) for row in table]
    return found, [str(note) for note in table.notes]


def refusal(data, **options):
    with pytest.raises(BadInput) as raised:
        read(data, **options)
    return str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp950"])
@pytest.mark.parametrize(("delimiter", "end"), [(",", "\r\n"), ("\t", "\n"), (";", "\r")])
def test_text_in_each_encoding(encoding, delimiter, end):
    assert read(as_text(ROWS, encoding, delimiter=delimiter, lineterminator=end)) == (EXPECTED, [])


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_workbooks_with_typed_cells(write):
    assert read(write(ROWS)) == (EXPECTED, [])


@pytest.mark.parametrize("write", [as_text, as_xlsx, as_xls, as_ods])
def test_a_messy_table_reads_like_a_clean_one_and_says_what_it_skipped(write):
    header = ["", "ＦＬＯＷ （Nm³/hr）", "Shift", " Flare_ID ", "監測時間\nTime"]
    rows = [
        ["三月流量"],
        [],
        header,
        ["", "１，２００．５", "night", "ａ001", "115/3/4 下午 08:15:00"],
        ["", ""],
        header,
        ["", "0", "", " a002 ", "115年3月4日 24:00"],
        ["合 計", "1,200.5"],
        ["備註：試算"],
    ]
    found, notes = read(write(rows))
    assert found == EXPECTED
    assert notes[:2] == ["Row 1 was skipped: 三月流量", "Column C (Shift) was not used."]
    assert [note.split(" was ")[0] for note in notes[2:]] == ["Row 6", "Row 8", "Row 9"]


def test_a_total_is_noticed_after_ids_that_start_like_it():
    rows = [HEADER, ["TO01", "115/3/4 8:00", 1], ["TOTAL", "", 1]]
    assert read(as_text(rows))[1] == ["Row 3 was skipped: TOTAL 1"]


def test_pasted_cells_with_a_short_row():
    table = table_in(
        pasted("Flare ID\tTime\tFlow\nA001\t115/3/4 8:00\t1,200\nA002\t115/3/4 8:00\n")
    )
    assert list(table.rows()) == [
        (2, ["A001", "115/3/4 8:00", "1,200"]),
        (3, ["A002", "115/3/4 8:00", ""]),
    ]
    assert table.notes == []


def test_a_long_file_is_cp950_even_if_only_its_last_line_shows_it():
    rows = [["flare id", "time", "flow"], *[["A001", "115/3/4 8:00", n] for n in range(30_000)]]
    file = io.BytesIO(as_text([*rows, ["碁", "", ""]], "cp950"))
    found = [cells for _, cells in table_in(file).rows()]
    assert [cells[2] for cells in found[:-1]] == [str(n) for n in range(30_000)]
    assert found[-1][0] == "碁"


def test_xlsx_cells_read_as_they_are_shown():
    book = workbook(Data=[[0.07, 7, time(8, 5), timedelta(days=1), 1, "#DIV/0!", "=A1*2"]])
    for place, number_format in {"A1": "0.0%", "B1": '0"%"', "E1": "h:mm"}.items():
        book["Data"][place].number_format = number_format
    (sheet,) = read_sheets(io.BytesIO(saved(book)), "f")
    assert list(sheet.rows()) == [["7%", "7%", "8:05", "24:00", "24:00", "#DIV/0!", "=A1*2"]]


def test_ods_percents_and_repeats():
    xml = (
        '<table:table-row table:number-rows-repeated="2">'
        '<table:table-cell table:number-columns-repeated="2"/>'
        '<table:table-cell office:value-type="percentage" office:value="0.07"/>'
        '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
        '<table:table-row table:number-rows-repeated="1048000"/>'
    )
    (sheet,) = read_sheets(io.BytesIO(as_ods([], xml)), "f")
    assert list(sheet.rows()) == [["", "", "7%"]] * 2


def test_the_sheet_with_the_table_is_found():
    data = saved(workbook(Cover=[["Monthly report"]], March=ROWS, Blank=[]))
    assert read(data) == (EXPECTED, ["Sheet “Cover” was not used."])


def test_two_sheets_with_a_table_need_a_choice():
    data = saved(workbook(March=ROWS, April=ROWS[:2]))
    assert "Several sheets hold such a table: March, April" in refusal(data)
    assert read(data, sheet_name="April")[0] == EXPECTED[:1]
    assert "no sheet named “May”" in refusal(data, sheet_name="May")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "f: The file is empty."),
        (b"%PDF-1.7", "f: This is a PDF"),
        (zipped("photo.jpg", "x"), "f: This is not a table."),
        (as_xlsx(ROWS)[:900], "f: The workbook can't be read."),
        (as_xls(ROWS)[:900], "f: The workbook can't be read."),
        (b"flare id,time,flow\nA001,\xff\xff,1", "f: Line 2 is not UTF-8"),
        (b"flare id,time\n", "known to mean: 流量 / flow."),
        (b"flare id,time,flow,Flow\n", "Columns C (flow) and D (Flow) mean the same"),
        (b"flare id,time,flow\n\nA001,,1", "f, row 3, column B (time): The cell is empty."),
        (b'flare id,time,flow\n"A001,,1\nA002,,1', "f, row 2: A quotation mark"),
        (b"flare id,time,flow\nA001,115/3/4 8:00,1,5", "row 2, column D: “5” is beyond"),
        (b"flare id,time,flow,by\nA001,115/3/4 8:00,1,200,", "If “1,200” is one number"),
        (as_xlsx([*ROWS, ["A1", "115/3/4 8:00", -1]]), "sheet “Data”, row 4, column C (流量"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_place_and_the_cause(data, message):
    assert message in refusal(data)


@pytest.mark.parametrize(
    ("limit", "write", "message"),
    [
        ("MAX_TEXT_BYTES", as_text, "larger than the limit"),
        ("MAX_TEXT_ROWS", as_text, "more than 2 rows"),
        ("MAX_WORKBOOK_BYTES", as_xls, "larger than the limit"),
        ("MAX_UNPACKED_BYTES", as_xlsx, "unpacks to more than"),
        ("MAX_SHEET_ROWS", as_ods, "more than 2 rows"),
        ("MAX_SHEET_CELLS", as_xlsx, "more than 2 cells"),
        ("MAX_COLUMNS", as_ods, "more than 2 columns"),
    ],
)
def test_limits(monkeypatch, limit, write, message):
    monkeypatch.setattr(limits, limit, 2)
    assert message in refusal(write(ROWS))


@pytest.mark.parametrize(
    ("write", "rounds"), [(as_text, 400), (as_xlsx, 40), (as_ods, 100), (as_xls, 8)]
)
def test_a_damaged_file_is_read_or_refused(write, rounds):
    chance, clean, refused = random.Random(1), write(ROWS), 0
    for _ in range(rounds):
        data = bytearray(clean)
        for _ in range(len(data) // 100 + 1):
            data[chance.randrange(len(data))] = chance.choice(b'\0\n",9\xff')
        try:
            assert all(isinstance(flow, Decimal) for *_, flow in read(bytes(data))[0])
        except BadInput as error:
            assert str(error).startswith("f")  # noqa: PT017
            refused += 1
    assert refused
