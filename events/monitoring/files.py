"""Keeping each imported file, so that a figure leads back to the bytes that it came from."""

import hashlib
import zlib
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from events.models import Blob, DataFile
from events.rules.parsing import clean_text
from plants.models import Plant

PART_BYTES = 4 * 2**20
GZIP = 31
TAR_END = bytes(1024)


class PackedFile:
    """Hashed and compressed beforehand, so that little is left to do under the plant's lock."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name, self.size = clean_text(name)[-255:], 0
        self._packed = SpooledTemporaryFile(PART_BYTES)  # noqa: SIM115  # It lives as long as this.
        digest, packer = hashlib.sha256(), zlib.compressobj(1, wbits=GZIP)
        file.seek(0)
        while chunk := file.read(PART_BYTES):
            self.size += len(chunk)
            digest.update(chunk)
            self._packed.write(packer.compress(chunk))
        self._packed.write(packer.flush())
        self.sha256 = digest.hexdigest()
        file.seek(0)

    def keep(self, plant: Plant) -> DataFile:
        """A plant keeps the same bytes once, under the first name that they had."""
        file, is_new = plant.data_files.get_or_create(
            sha256=self.sha256, defaults={"name": self.name, "size": self.size}
        )
        if is_new:
            self.fill(file)
        return file

    def fill(self, file: DataFile) -> None:
        self._packed.seek(0)
        while part := self._packed.read(PART_BYTES):
            file.parts.create(blob_id=Blob.store(part).pk)

    def read(self) -> bytes:
        self._packed.seek(0)
        return zlib.decompress(self._packed.read(), GZIP)


def content(file: DataFile) -> Iterator[bytes]:
    """The file as it came, a piece at a time. A bundle is as it stood when it had that `size`."""
    if file.is_bundle:
        parts = file.parts.values_list("blob__content", flat=True)
        members = b"".join(zlib.decompress(part, GZIP) for part in parts)
        yield members[: file.size - len(TAR_END)] + TAR_END
        return
    unpacker = zlib.decompressobj(GZIP)
    for key in list(file.parts.values_list("blob", flat=True)):
        part = bytes(Blob.objects.values_list("content", flat=True).get(pk=key))
        while part:
            yield unpacker.decompress(part, PART_BYTES)
            part = unpacker.unconsumed_tail
    yield unpacker.flush()
