from typing import Self

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from django.db import models
from django.urls import reverse

from events.models.reports import Version
from events.models.signing import sha256


class SealCertificate(models.Model):
    """One that has sealed a report. Its PDFs need it long after it is replaced."""

    fingerprint = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.fingerprint

    def get_absolute_url(self) -> str:
        return reverse("used-certificate", args=[self.fingerprint])

    @classmethod
    def of(cls, certificate: x509.Certificate) -> Self:
        content = certificate.public_bytes(Encoding.DER)
        return cls(fingerprint=sha256(content), content=content)

    @property
    def parsed(self) -> x509.Certificate:
        return x509.load_der_x509_certificate(bytes(self.content))


class Sealing(models.Model):
    """How a version's PDF was sealed. Approvals from release 0.1.0 have none."""

    version = models.OneToOneField(Version, models.PROTECT, related_name="sealing")
    # Printed on the cover, if the installation had an address.
    code = models.CharField(max_length=19, null=True, blank=True, unique=True)
    stamped_at = models.DateTimeField(null=True)
    missed_timestamp = models.BooleanField(default=False)  # A service was set, and gave none

    def __str__(self) -> str:
        return str(self.version)

    def get_absolute_url(self) -> str:
        return reverse("verify-paper", args=[self.code])
