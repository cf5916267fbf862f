"""Files live in the database, so that an approval is one transaction and a backup one thing."""

from typing import Self

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.models.reports import Version
from events.models.signing import sha256
from plants import clock
from plants.models import Audited, Plant


class Blob(models.Model):
    """Bytes, stored once under their hash."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def store(cls, content: bytes) -> Self:
        blob = cls(sha256=sha256(content), content=content)
        cls.objects.bulk_create([blob], ignore_conflicts=True)
        return blob


class StoredFile(models.Model):
    name = models.CharField(_("file name"), max_length=255)
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+", verbose_name="SHA-256")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def read(self) -> bytes:
        """Fetch the content without keeping it on the instance, so that long loops stay small."""
        return bytes(Blob.objects.values_list("content", flat=True).get(pk=self.blob_id))


class Evidence(Audited, StoredFile):
    version = models.ForeignKey(Version, models.PROTECT, related_name="evidence")
    size = models.PositiveIntegerField()

    unaudited_fields = ("version", "size")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("evidence")
        verbose_name_plural = _("evidence")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.version.url("evidence", self.pk)

    @property
    def audit_plant_id(self) -> int:
        return self.version.audit_plant_id

    @property
    def audit_subject(self) -> str:
        return self.version.audit_subject


class Document(StoredFile):
    """A file issued at final approval."""

    class Kind(models.TextChoices):
        PDF = "pdf", "PDF"
        XLSX = "xlsx", "Excel"

    version = models.ForeignKey(Version, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=4, choices=Kind)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "kind"], name="document_once")]
        ordering = ["kind"]

    def get_absolute_url(self) -> str:
        return self.version.url("document", self.kind)


def sender_label(key: str) -> str:
    kind, _colon, name = key.partition(":")
    if kind == "token":
        return gettext("the API token “%(name)s”") % {"name": name}
    return {"folder": gettext("the watched folder"), "demo": gettext("the simulated feed")}.get(
        kind, ""
    )


class DataFile(models.Model):
    """An imported file of readings, as it came. Its parts, joined, are its gzip."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="data_files")
    name = models.CharField(_("file name"), max_length=255)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()
    imported_at = models.DateTimeField(default=clock.now)
    sender = models.CharField(max_length=120, blank=True)  # A Sender's key, if it came by itself
    is_bundle = models.BooleanField(default=False)  # See events.live.keeping
    names_other_plants = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "sha256"], name="data_file_once")]
        indexes = [models.Index(fields=["plant", "imported_at"])]

    def __str__(self) -> str:
        return self.name

    @property
    def sent_by(self) -> str:
        return sender_label(self.sender)


class FilePart(models.Model):
    """So that a large file is never in memory whole."""

    file = models.ForeignKey(DataFile, models.PROTECT, related_name="parts")
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.blob_id
