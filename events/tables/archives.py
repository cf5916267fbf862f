"""The files inside a zip."""

import io
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile, ZipInfo

from events.rules.messages import BadInput
from events.rules.parsing import clean_text
from events.tables import limits
from events.tables.problems import locating

Named = tuple[IO[bytes], str]

_SMALL_BYTES = 32 * 1024  # An open member takes more memory than this.
_UTF8_NAME = 0x800


def unzipped(files: Iterable[Named]) -> list[Named]:
    """The files, with each zip's members in its place. Limits are checked before unpacking."""
    found: list[Named] = []
    room = limits.MAX_ZIP_BYTES
    for file, name in files:
        with locating(name), _damage_refused():
            if not (archive := _archive(file)):
                found.append((file, name))
                _check_count(len(found))
                continue
            members = list(filter(_is_content, archive.infolist()))
            _check_count(len(found) + len(members))
            if (room := room - sum(member.file_size for member in members)) < 0:
                raise BadInput(
                    "The zip unpacks to more than %(limit)s MB. Split it.",
                    limit=limits.MAX_ZIP_BYTES // limits.MB,
                )
            if not members:
                raise BadInput("The file is empty.")
            if any(member.filename.lower().endswith(".zip") for member in members):
                raise BadInput("The zip holds another zip. Unpack that one first.")
            if archive.testzip():
                raise BadZipFile
            found += [(_opened(archive, each), f"{name}/{_name(each)}") for each in members]
    return found


def _check_count(count: int) -> None:
    if count > limits.MAX_FILES:
        raise BadInput("One import takes up to %(limit)s files.", limit=f"{limits.MAX_FILES:,}")


def _archive(file: IO[bytes]) -> ZipFile | None:
    """A workbook is a zip too, but not an archive."""
    file.seek(0)
    if file.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
        return None
    archive = ZipFile(file)
    return (
        archive if {"content.xml", "[Content_Types].xml"}.isdisjoint(archive.namelist()) else None
    )


def _is_content(member: ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    is_litter = path.name.startswith((".", "~$")) or path.name in ("Thumbs.db", "desktop.ini")
    return not (member.is_dir() or is_litter)


def _name(member: ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & _UTF8_NAME:  # As Windows in Taiwan writes them
        name = name.encode("cp437", "replace").decode("cp950", "replace")
    return clean_text(name)


def _opened(archive: ZipFile, member: ZipInfo) -> IO[bytes]:
    is_small = member.file_size < _SMALL_BYTES
    return io.BytesIO(archive.read(member)) if is_small else archive.open(member)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise BadInput(
            "The file can't be unpacked. It may be damaged or protected by a password."
        ) from error
