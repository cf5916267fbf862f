"""CSV, TSV and pasted cells, streamed from bytes in any encoding that Excel writes in Taiwan."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import IO

from events.rules.messages import BadInput
from events.tables import limits, refusals

DELIMITERS = ",\t;|"
_CHUNK_BYTES = 256 * 1024
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STATED_DELIMITER = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t]*[\r\n]', re.IGNORECASE)
# ="0123" makes Excel keep the zero. Some programs quote it again.
_KEPT_AS_TEXT = re.compile(r'(?<![^,;|\t])(?:="([^"]*)"|"=""([^"]*)""")(?![^,;|\t\r\n])')
_CHARSET = re.compile(rb"""(?:charset|encoding) ?= ?["']?([-\w]+)""", re.IGNORECASE)


def find_encoding(file: IO[bytes]) -> str:
    """The encoding that reads the whole file. Detectors guess wrong on short files."""
    file.seek(0)
    furthest = 0
    for encoding in _candidates(file.read(4096)):
        feeds = returns = 0
        try:
            for text in _decoded(file, encoding):
                _check_is_text(text)
                feeds += text.count("\n")
                returns += text.count("\r")
                limits.check_rows(max(feeds, returns), limits.MAX_TEXT_ROWS)
        except UnicodeDecodeError as error:
            furthest = max(furthest, feeds + error.object[: error.start].count(b"\n"))
        else:
            return encoding
    raise BadInput(
        "Line %(line)s is not UTF-8, UTF-16 or Big5 text. Save the file as “CSV UTF-8” or xlsx.",
        line=furthest + 1,
    )


def lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    return chain.from_iterable(_lines(file, encoding))


def rows(file: IO[bytes], encoding: str, delimiter: str) -> Iterator[list[str]]:
    """Raises csv.Error at a quotation mark that is never closed."""
    texts = lines(file, encoding)
    first = next(texts, "")
    texts = chain(["" if _STATED_DELIMITER.match(first) else first], texts)
    return csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=True)


def delimiters(head: bytes) -> str:
    """Those that the file might use. Excel's first line `sep=;` leaves only one."""
    stated = _STATED_DELIMITER.match(head_text(head))
    return stated[1] if stated else DELIMITERS


def head_text(head: bytes) -> str:
    """Enough to tell a file's kind by."""
    return head.decode(_candidates(head)[0], "ignore")


def markup_text(data: bytes, charset: str = "") -> str:
    """HTML or XML. The stated charset is often wrong, and UTF-8 seldom fits by luck."""
    stated = _CHARSET.search(data[:4096])
    charset = (charset or (stated[1].decode() if stated else "")).lower()
    first, *others = _candidates(data[:4096])
    # cp950 is Big5 as Windows writes it, and Western charsets fit any bytes.
    is_telling = charset.startswith(("gb", "shift", "euc"))
    for encoding in (first, *[charset] * is_telling, *others, charset):
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding)
    raise BadInput("The file is not UTF-8, UTF-16 or Big5 text. Open it and save it as xlsx.")


def _candidates(head: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return [encoding]
    if head.count(0) > len(head) // 10:
        # UTF-16 with no mark: the zero halves of digits and commas tell the byte order.
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp950"]


def _check_is_text(text: str) -> None:
    endless = len(text) > _CHUNK_BYTES // 4 and "\n" not in text and "\r" not in text
    if endless or "\0" in text:
        raise refusals.not_a_table()


def _decoded(file: IO[bytes], encoding: str) -> Iterator[str]:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    while chunk := file.read(_CHUNK_BYTES):
        yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def _lines(file: IO[bytes], encoding: str) -> Iterator[list[str]]:
    """Lines in batches. A TextIOWrapper would close the caller's file when collected."""
    unfinished = ""
    for text in _decoded(file, encoding):
        # Files joined end to end keep their marks, and DOS programs end with Ctrl-Z.
        text = text.replace("\ufeff", "").replace("\x1a", "")
        lines = io.StringIO(unfinished + text, newline="").readlines()
        unfinished = lines.pop() if lines else ""
        yield list(map(_unwrapped, lines)) if "=" in text or "=" in "".join(lines[:1]) else lines
    yield [_unwrapped(unfinished)]


def _unwrapped(line: str) -> str:
    return _KEPT_AS_TEXT.sub(r'"\1\2"', line) if '="' in line else line
