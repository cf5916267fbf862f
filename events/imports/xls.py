"""xls through calamine, in a process of its own: a damaged file can make calamine abort."""

import io
import json
import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from events.imports.cells import cell_text

_SECONDS = 60
_MEMORY_BYTES = 1024**3


def sheets(data: bytes) -> Iterator[tuple[str, bool, Callable[[], Iterator[list[str]]]]]:
    command = [sys.executable, "-P", "-m", __name__]
    done = subprocess.run(command, input=data, capture_output=True, check=True, timeout=_SECONDS)
    for name, hidden, grid in json.loads(done.stdout):
        yield name, hidden, partial(_rows, grid)


def _rows(grid: list[list[str]]) -> Iterator[list[str]]:
    return map(list, grid)


def _convert() -> None:
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    found = []
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            grid = [[cell_text(value) for value in row] for row in rows]
            found.append((sheet.name, sheet.visible != SheetVisibleEnum.Visible, grid))
    sys.stdout.write(json.dumps(found))


if __name__ == "__main__":
    _convert()
