"""xls through xlrd, in a process of its own: a damaged file can make xlrd loop or fill memory."""

import importlib
import io
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd

from events.documents.cell_text import cell_text
from events.tables import formats, refusals
from events.tables.pages import Merge, Page, held

_SECONDS = 60
_MEMORY_BYTES = 1024**3
_ENCRYPTED = 3  # An exit status


def sheets(data: bytes) -> Iterator[Page]:
    done = subprocess.run(
        [sys.executable, "-m", __name__],
        cwd=Path(__file__).parents[2],  # So that it runs this copy of the code
        input=data,
        capture_output=True,
        check=False,
        timeout=_SECONDS,
    )
    if done.returncode == _ENCRYPTED:
        raise refusals.password()
    if done.returncode:
        refusals.check_compound(data)
    done.check_returncode()
    for name, hidden, grid, merges, *unseen in json.loads(done.stdout):
        rows, columns = ([range(n, n + 1) for n in numbers] for numbers in unseen)
        yield Page(name, hidden, held(grid), [Merge(*each) for each in merges], rows, columns)


def _text(book: Any, cell: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        case xlrd.XL_CELL_BOOLEAN:
            return cell_text(bool(cell.value))
        case xlrd.XL_CELL_DATE | xlrd.XL_CELL_NUMBER:
            return formats.shower(_code(book, cell), from_1904=bool(book.datemode))(cell.value)
        case xlrd.XL_CELL_TEXT if cell.value:
            return str(cell.value).join(formats.around_text(_code(book, cell)))
    return ""


def _code(book: Any, cell: Any) -> str:
    key = book.xf_list[cell.xf_index].format_key
    stated = book.format_map.get(key)
    return (stated and stated.format_str) or formats.BUILT_IN.get(key, "General")


def _described(book: Any, sheet: Any) -> list[object]:
    return [
        sheet.name,
        bool(sheet.visibility),
        [[_text(book, cell) for cell in row] for row in sheet],
        [(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells],
        sorted(n for n, row in sheet.rowinfo_map.items() if row.hidden and n < sheet.nrows),
        sorted(n for n, column in sheet.colinfo_map.items() if column.hidden and n < sheet.ncols),
    ]


def _convert() -> None:
    if sys.platform == "linux":
        resource = importlib.import_module("resource")  # Windows has no such module.
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    try:
        book = xlrd.open_workbook(
            file_contents=sys.stdin.buffer.read(),
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        sys.exit(_ENCRYPTED if "encrypted" in str(error) else 1)
    sys.stdout.write(json.dumps([_described(book, sheet) for sheet in book.sheets()]))


if __name__ == "__main__":
    _convert()
