"""A zip that is handed out as it is written, and ends with a list of its files' hashes."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import datetime
from io import RawIOBase
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

HASH_LIST = "SHA256SUMS.txt"

_LONGEST_STEM = 150  # Bytes. File systems allow 255 for the whole name.
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


def safe_name(name: str) -> str:
    """A name that stays in its folder and can be made on Windows, macOS and Linux."""
    name = "".join(
        "_" if c in '/\\:*?"<>|' or unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") else c
        for c in unicodedata.normalize("NFC", name)
    ).strip(". ")
    stem, suffix = _split(name)
    stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore").rstrip(". ")
    return ("_" if not stem or _DEVICES.match(stem) else "") + stem + suffix


def unused_name(name: str, taken: set[str]) -> str:
    """Number it if need be, and add it to `taken`. Names that differ only in case collide."""
    stem, suffix = _split(name)
    count = 1
    while name.casefold() in taken:
        count += 1
        name = f"{stem} ({count}){suffix}"
    taken.add(name.casefold())
    return name


def _split(name: str) -> tuple[str, str]:
    suffix = re.search(r"\.\w{1,8}$", name)
    return (name[: suffix.start()], suffix[0]) if suffix else (name, "")


class _Outlet(RawIOBase):
    """Cannot seek, which makes zipfile write straight through without going back."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self._pieces.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


class Archive:
    """`add` and `finish` yield the zip's bytes, in order."""

    def __init__(self, made_at: datetime) -> None:
        self._made_at = made_at
        self._outlet: Any = _Outlet()
        self._zip = ZipFile(self._outlet, "w")
        self._hashes: list[str] = []

    def add(self, name: str, chunks: Iterable[bytes], sha256: str = "") -> Iterator[bytes]:
        """Give a stored file's recorded hash, so that the list exposes a damaged copy."""
        info, digest = ZipInfo(name, self._made_at.timetuple()[:6]), hashlib.sha256()
        # Some readers refuse a streamed entry unless it is deflated.
        info.compress_type, info.external_attr = ZIP_DEFLATED, 0o100644 << 16
        with self._zip.open(info, "w") as entry:
            for chunk in chunks:
                entry.write(chunk)
                digest.update(chunk)
                yield self._outlet.drain()
        self._hashes.append(f"{sha256 or digest.hexdigest()}  {name}\n")

    def finish(self) -> Iterator[bytes]:
        yield from self.add(HASH_LIST, ["".join(self._hashes).encode()])
        self._zip.close()
        yield self._outlet.drain()
