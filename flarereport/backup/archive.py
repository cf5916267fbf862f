"""The file: a zip of `tables/NAME.jsonl`, `keys/NAME` and a manifest with the hash of each."""

import hashlib
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec

from events.rules.messages import BadInput

FORMAT = 1
MANIFEST = "manifest.json"
# What zipfile raises, according to which bytes were hit.
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError)


class Table(msgspec.Struct):
    columns: list[str]
    rows: int
    last_id: int | None
    sha256: str


class Heading(msgspec.Struct):
    """What the manifest of every format begins with."""

    format: int
    release: str


class Manifest(Heading):
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    keys: dict[str, str]  # Each file's SHA-256

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def table_member(name: str) -> str:
    return f"tables/{name}.jsonl"


def key_member(name: str) -> str:
    return f"keys/{name}"


@contextmanager
def creating(path: Path, *, replace: bool) -> Iterator[ZipFile]:
    """A private file that gets its name only once it is whole and on the disk."""
    _refuse_taken(path, replace)
    try:
        handle, draft = tempfile.mkstemp(".partial", f".{path.name}.", path.parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path.parent)) from error
    try:
        with os.fdopen(handle, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                yield archive
            file.flush()
            os.fsync(handle)
        _refuse_taken(path, replace)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _refuse_taken(path: Path, replace: bool) -> None:
    if path.is_dir():
        raise BadInput("%(path)s is a folder. Name a file in it.", path=path)
    if path.exists() and not replace:
        raise BadInput("%(path)s already exists. Choose another name.", path=path)
    if path.exists() and not _is_backup(path):
        raise BadInput("%(path)s is not a backup, so it was not replaced.", path=path)


def _is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except BadZipFile:
        return False


def add(archive: ZipFile, member: str, pieces: Iterable[bytes]) -> tuple[int, str]:
    """Write one member, and give the number of pieces and their SHA-256."""
    count, digest = 0, hashlib.sha256()
    with archive.open(member, "w", force_zip64=True) as target:
        for piece in pieces:
            target.write(piece)
            digest.update(piece)
            count += 1
    return count, digest.hexdigest()


def add_manifest(archive: ZipFile, manifest: Manifest) -> None:
    archive.writestr(MANIFEST, msgspec.json.format(msgspec.json.encode(manifest)))


@contextmanager
def checked(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Open a backup, having read all of it against its manifest."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            manifest = _manifest(archive)
            _compare_hashes(archive, manifest)
        except BadInput:
            raise
        except (*_DAMAGE, msgspec.DecodeError) as error:
            raise BadInput(
                "%(path)s is damaged, cut short or not a backup (%(cause)s). Nothing was changed.",
                path=path,
                cause=str(error),
            ) from error
        with archive:
            yield archive, manifest


def too_new(release: str) -> BadInput:
    return BadInput(
        "This backup was made by a newer flarereport (release %(release)s). Upgrade, then "
        "restore it. Nothing was changed.",
        release=release,
    )


def _manifest(archive: ZipFile) -> Manifest:
    text = archive.read(MANIFEST)
    heading = msgspec.json.decode(text, type=Heading)
    if heading.format > FORMAT:
        raise too_new(heading.release)
    return msgspec.json.decode(text, type=Manifest)


def _compare_hashes(archive: ZipFile, manifest: Manifest) -> None:
    hashes = {table_member(name): table.sha256 for name, table in manifest.tables.items()}
    hashes |= {key_member(name): sha256 for name, sha256 in manifest.keys.items()}
    for member, sha256 in hashes.items():
        digest = hashlib.sha256()
        with archive.open(member) as content:
            while piece := content.read(2**20):
                digest.update(piece)
        if digest.hexdigest() != sha256:
            raise BadZipFile(f"SHA-256: {member}")
