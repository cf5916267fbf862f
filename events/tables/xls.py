"""xls through xlrd, in a process of its own: a damaged file can make xlrd loop or fill memory."""

import io
import json
import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from typing import Any

import xlrd

from events.documents.cell_text import cell_text, is_percent, percent_text

_SECONDS = 60
_MEMORY_BYTES = 1024**3


def sheets(data: bytes) -> Iterator[tuple[str, bool, Callable[[], Iterator[list[str]]]]]:
    command = [sys.executable, "-P", "-m", __name__]
    done = subprocess.run(command, input=data, capture_output=True, check=True, timeout=_SECONDS)
    for name, hidden, grid in json.loads(done.stdout):
        yield name, hidden, partial(_rows, grid)


def _rows(grid: list[list[str]]) -> Iterator[list[str]]:
    return map(list, grid)


def _text(book: Any, cell: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        case xlrd.XL_CELL_BOOLEAN:
            return cell_text(bool(cell.value))
        case xlrd.XL_CELL_DATE if 0 <= cell.value < 2:  # A time of day, or 24:00
            return cell_text(timedelta(days=cell.value))
        case xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_NUMBER:
            shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if shown and is_percent(shown.format_str or ""):
                return percent_text(cell.value)
    return cell_text(cell.value)


def _convert() -> None:
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    book = xlrd.open_workbook(
        file_contents=sys.stdin.buffer.read(),
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    found = [
        (sheet.name, bool(sheet.visibility), [[_text(book, cell) for cell in row] for row in sheet])
        for sheet in book.sheets()
    ]
    sys.stdout.write(json.dumps(found))


if __name__ == "__main__":
    _convert()
