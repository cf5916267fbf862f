"""Keeping the bytes of deliveries, without a file in every list for each quarter hour.

A sender's first few files of a day are kept singly. The rest go into one tar file, which grows
through the day; so does the new end of a file that has grown.
"""

import hashlib
import tarfile
import zlib
from collections.abc import Collection
from uuid import uuid4

from events.models import Blob, DataFile, Delivery, Sender
from events.monitoring import files
from events.monitoring.files import GZIP, TAR_END, PackedFile
from plants import clock
from plants.models import Plant

SINGLES_A_DAY = 3
MAX_MEMBER_BYTES = 2 * 2**20
MAX_BUNDLE_BYTES = 16 * 2**20  # It is hashed anew with each delivery.


class Keeper:
    """Gives each file its place. Then either `keep` or `discard`. Hold the plant's lock."""

    def __init__(self, plant: Plant, sender: Sender, packed: Collection[PackedFile]) -> None:
        self.plant, self.sender = plant, sender
        self._now = clock.now()
        midnight = clock.moment(self._now.date())
        self._today = plant.data_files.filter(sender=sender.key, imported_at__gte=midnight)
        self._deliveries = Delivery.objects.filter(file__plant=plant)
        self.opened: list[DataFile] = []
        self.places: dict[PackedFile, DataFile] = {}
        self.repeats: set[PackedFile] = set()
        self._skipped: dict[PackedFile, int] = {}
        self._bundle: DataFile | None = None
        for each in packed:
            self.places[each] = self._place(each)

    def _place(self, packed: PackedFile) -> DataFile:
        earlier = self._deliveries.filter(sha256=packed.sha256).select_related("file").first()
        same = self.plant.data_files.filter(sha256=packed.sha256)
        if known := earlier.file if earlier else same.first():
            self.repeats.add(packed)
            return known
        self._skipped[packed] = skipped = self._kept_already(packed)
        is_early = not skipped and self._today.count() < SINGLES_A_DAY
        if is_early or packed.size - skipped > MAX_MEMBER_BYTES:
            return self._open(name=packed.name, sha256=packed.sha256, size=packed.size)
        self._bundle = (
            self._bundle
            or self._today.filter(is_bundle=True, size__lt=MAX_BUNDLE_BYTES).order_by("pk").last()
            or self._open(
                name=f"{self._now:%Y-%m-%d_%H%M}.tar", sha256=uuid4().hex, size=0, is_bundle=True
            )
        )
        return self._bundle

    def _kept_already(self, packed: PackedFile) -> int:
        """How many of its first bytes are the whole of the last file of that name."""
        last = self._deliveries.filter(name=packed.name).order_by("pk").last()
        if not (last and 0 < packed.size - last.size <= MAX_MEMBER_BYTES):
            return 0
        is_start = hashlib.sha256(packed.read()[: last.size]).hexdigest() == last.sha256
        return last.size if is_start else 0

    def _open(self, **fields: object) -> DataFile:
        self.opened.append(self.plant.data_files.create(sender=self.sender.key, **fields))
        return self.opened[-1]

    def discard(self) -> None:
        DataFile.objects.filter(pk__in=[each.pk for each in self.opened]).delete()

    def keep(self) -> None:
        new = {each: file for each, file in self.places.items() if each not in self.repeats}
        for packed, file in new.items():
            if not file.is_bundle:
                packed.fill(file)
        if self._bundle:
            self._append(self._bundle, [each for each, file in new.items() if file.is_bundle])
        Delivery.objects.bulk_create(
            Delivery(
                file=file,
                name=packed.name,
                sha256=packed.sha256,
                size=packed.size,
                file_sha256=file.sha256,
                file_size=file.size,
            )
            for packed, file in new.items()
        )

    def _append(self, bundle: DataFile, members: list[PackedFile]) -> None:
        before = b"".join(files.content(bundle))[: -len(TAR_END)]
        number = bundle.deliveries.count() + 1
        added = b"".join(self._member(each, n) for n, each in enumerate(members, number))
        bundle.parts.create(blob_id=Blob.store(zlib.compress(added, wbits=GZIP)).pk)
        whole = before + added + TAR_END
        bundle.sha256, bundle.size = hashlib.sha256(whole).hexdigest(), len(whole)
        bundle.save(update_fields=["sha256", "size"])

    def _member(self, packed: PackedFile, number: int) -> bytes:
        skipped = self._skipped[packed]
        data = packed.read()[skipped:]
        name = "".join("_" if each in '/\\:*?"<>|' else each for each in packed.name)
        start = f"from-byte-{skipped}_" if skipped else ""
        info = tarfile.TarInfo(f"{number:04}_{self._now:%H%M%S}_{start}{name}")
        info.size, info.mtime = len(data), int(self._now.timestamp())
        return info.tobuf() + data + bytes(-len(data) % tarfile.BLOCKSIZE)
