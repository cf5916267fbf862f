"""List the certificates that sealed earlier documents, and protect the new signed records."""

from typing import Any

from cryptography.hazmat.primitives.serialization import Encoding
from django.db import migrations

from events.audit import immutable
from events.documents import seal


def collect_certificates(apps: Any, editor: Any) -> None:
    """Release 0.1.0 kept them only inside the PDFs. One that is there as hex needs no parse."""
    known: list[bytes] = []
    pdfs = apps.get_model("events", "Document").objects.filter(kind="pdf")
    for content in pdfs.values_list("blob__content", flat=True).iterator(20):
        pdf = bytes(content)
        lower = pdf.lower()
        if any(each in lower for each in known) or not (found := seal.inspect(pdf)):
            continue
        der = found.certificate.public_bytes(Encoding.DER)
        known.append(der.hex().encode())
        apps.get_model("events", "SealCertificate").objects.get_or_create(
            fingerprint=found.fingerprint, defaults={"content": der}
        )


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0006_drop_replaced_fields"),
    ]

    operations = [
        migrations.RunPython(collect_certificates, migrations.RunPython.noop),
        migrations.RunPython(
            lambda apps, editor: immutable.protect(editor.connection), migrations.RunPython.noop
        ),
    ]
