import django.db.models.deletion
from cryptography.hazmat.primitives.serialization import Encoding
from django.db import migrations, models

from events.audit import immutable
from events.documents import seal


def collect_certificates(apps, editor):
    """Until now they were only inside the PDFs. One that is there as hex needs no parse."""
    known = []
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
        ("events", "0013_role_requests"),
    ]

    operations = [
        migrations.CreateModel(
            name="SealCertificate",
            fields=[
                ("fingerprint", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Sealing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(blank=True, max_length=19, null=True, unique=True)),
                ("stamped_at", models.DateTimeField(null=True)),
                ("missed_timestamp", models.BooleanField(default=False)),
                (
                    "version",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sealing",
                        to="events.version",
                    ),
                ),
            ],
        ),
        migrations.RunPython(collect_certificates, migrations.RunPython.noop),
        migrations.RunPython(
            lambda apps, editor: immutable.protect(editor.connection), migrations.RunPython.noop
        ),
    ]
