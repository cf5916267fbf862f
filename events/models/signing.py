import hashlib
import json
from datetime import UTC
from functools import cached_property

from django.db import models

from events.documents.snapshot import Sheet, SignedLine
from events.models.reports import Version
from plants.models import Role, User


def sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


class Snapshot(models.Model):
    """The sheet as it was submitted. A version that is returned and resubmitted gets a new one."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="snapshots")
    # Text and not a JSONField, because PostgreSQL would rewrite it and break the hash.
    content = models.TextField()
    sha256 = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.sha256

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet.from_json(self.content)


class Signature(models.Model):
    """One signed line. It is void once its snapshot is no longer the version's own."""

    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="signatures")
    role = models.CharField(max_length=20, choices=Role)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=40)
    deputy_for = models.CharField(max_length=40, blank=True)
    signed_at = models.DateTimeField()
    sheet_sha256 = models.CharField(max_length=64)
    sha256 = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["snapshot", "role"], name="line_once")]
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_role_display()} {self.name}"

    def digest(self) -> str:
        """What `sha256` must equal. Stored signatures depend on this never changing."""
        at = self.signed_at.astimezone(UTC).isoformat(timespec="seconds")
        parts = [self.sheet_sha256, self.role, self.user_id, self.name, self.deputy_for, at]
        return sha256(json.dumps(parts))

    def as_line(self) -> SignedLine:
        return SignedLine(
            role=self.role,
            name=self.name,
            signed_at=self.signed_at,
            as_deputy=bool(self.deputy_for),
        )
