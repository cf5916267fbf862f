"""The files that plants send to the authority. The format is unconfirmed: see docs/readings.md."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import IO

from events.imports.readings.headings import Certainty, Guess
from events.imports.readings.series import Context, Key, Series, Spot, check_count
from events.imports.readings.times import Clock
from events.imports.readings.values import judge_code, with_status
from events.models.meters import Quantity
from events.monitoring.runs import HOUR, Layer
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables import delimited, limits
from events.tables.problems import located, locating

SHAPE = ["cems"]
MAX_BYTES = 20 * limits.MB
ALL_HYDROCARBONS = "9933"
CLASSES = {"9618": "C1", "9635": "C2", "9646": "C3", "9657": "C4", "9662": "C5+"}

_FIRST_LINE = re.compile(rb'"?1000[",;\t ]+(\w+)[",;\t ]+([A-Z]{3})[",;\t ]+V\d+', re.IGNORECASE)
_HOURS = {"FLR": Layer.LIVE_HOURS, "FLL": Layer.DAILY_HOURS}
_CODE = re.compile(r"([A-Z](?=\d{3}\D?$)|(?=\d{4}\D?$))(\d)(\w+)", re.ASCII)
_STATUS = re.compile(r"[A-Z]{0,2}\d\d", re.ASCII)
_QUARTER, _HOUR, _OF_THE_DAY = "9", "2", "35"
_KNOWN = {
    "A980": (Quantity.FLOW.value, "Nm3/hr"),
    "A990": (Quantity.PILOT_TEMPERATURE.value, "°C"),
    "A978": (Quantity.SEAL_PRESSURE.value, "mmH2O"),
    "9128": ("propane", "ppm"),
    "9258": ("propylene", "ppm"),
    "9601": ("acetonitrile", "ppm"),
    "9602": ("acrylonitrile", "ppm"),
}
_NO_CHANNEL = ("A981", "A979")  # Gas temperature and water level


def first_line(file: IO[bytes]) -> tuple[str, str] | None:
    """The plant and the kind of a CEMS file, whose name tells nothing."""
    file.seek(0)
    head = file.read(200).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    match = _FIRST_LINE.match(head)
    return (match[1].decode(), match[2].decode().upper()) if match else None


def as_tag(code: str) -> str:
    """A quantity's codes for the quarter and for the hour are one tag.

    >>> [as_tag(code) for code in ("A280", "2618", "a290b", "FI-2618")]
    ['A980', '9618', 'A990B', 'FI-2618']
    """
    parts = _CODE.fullmatch(code.upper())
    return f"{parts[1]}{_QUARTER}{parts[3]}" if parts and parts[2] in _QUARTER + _HOUR else code


def guess(tag: str) -> Guess:
    if known := _KNOWN.get(tag[:4]):
        return Guess(Certainty.SURE, (), *known, tag[4:])
    if tag in _NO_CHANNEL:
        return Guess(Certainty.SOMETHING_ELSE)
    return Guess(Certainty.SUGGESTIVE, unit="ppm" if tag.isdigit() else "")


def read(file: IO[bytes], name: str, plant: str, kind: str) -> list[Series]:
    with locating(name):
        if kind not in _HOURS:
            raise BadInput(
                "This CEMS file is of kind %(kind)s, not a flare's FLR or FLL.", kind=kind
            )
        limits.check_size(file.seek(0, 2), MAX_BYTES)
        encoding = delimited.find_encoding(file)
    file.seek(0)
    clock = Clock("", in_hours=False)
    found: dict[Key, list[tuple[int, int, str]]] = defaultdict(list)
    for number, cells in _rows(file.read().decode(encoding)):
        try:
            if row := _reading(cells, plant, _HOURS[kind], clock):
                found[row[0]].append((number, *row[1:]))
        except BadInput as cause:
            raise located(_place(name, number), cause) from cause
    check_count(len(found))
    context = Context(name, stamp="start", is_zoned=True, is_cems=True)
    every = []
    for key, rows in found.items():
        numbers, seconds, texts = zip(*sorted(rows, key=lambda row: row[1]), strict=True)
        spots = partial(_spots, name, numbers, seconds)
        every.append(series := Series(key, context, _place(name, numbers[0]), spots))
        series.add(seconds, "\n".join(texts))
    return every


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.splitlines(), 1):
        cells = [cell.strip(' "\x04\x1a\ufeff') for cell in re.split("[,;\t]", line)]
        if any(cells):
            yield number, cells


def _reading(
    cells: list[str], plant: str, hours: Layer, clock: Clock
) -> tuple[Key, int, str] | None:
    if cells[0] == "1000":  # Files may be joined end to end.
        if cells[1:2] != [plant] or _HOURS.get("".join(cells[2:3]).upper()) is not hours:
            raise BadInput("Another plant's or kind's file starts here. Import the two apart.")
        return None
    code = _CODE.fullmatch(cells[0].upper())
    if code and code[2] in _OF_THE_DAY:
        return None
    if len(cells) < 6 or not _STATUS.fullmatch(status := cells[5].upper()):
        raise BadInput(
            "“%(value)s” is not a code, flare, date, time, value and status. The file may be cut "
            "short.",
            value=excerpt(",".join(cells)),
        )
    periods = {_QUARTER: (900, Layer.MAIN), _HOUR: (HOUR, hours)}
    step, layer = periods.get(code[2] if code else "", (0, Layer.MAIN))
    key = Key(plant, cells[1], as_tag(cells[0])[:200], step=step, layer=layer)
    second = clock.days[cells[2]] + clock.clocks[cells[3]]
    return key, second, with_status(cells[4], judge_code(status))


def _place(name: str, number: int) -> Message:
    return Message("%(place)s, row %(row)s", place=name, row=number)


def _spots(
    name: str, numbers: tuple[int, ...], seconds: tuple[int, ...], second: int
) -> list[Spot]:
    rows = (number for number, each in zip(numbers, seconds, strict=True) if each == second)
    return [Spot(_place(name, number), number) for number in rows]
