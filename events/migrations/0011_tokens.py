import django.db.models.deletion
from django.db import migrations, models

import plants.clock


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0010_walls"),
        ("plants", "0003_feeds_and_alarms"),
    ]

    operations = [
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="The program that will use it. The audit log shows this name.",
                        max_length=60,
                        verbose_name="name",
                    ),
                ),
                (
                    "can_write",
                    models.BooleanField(
                        default=False,
                        help_text="Otherwise it can only read.",
                        verbose_name="may send readings",
                    ),
                ),
                (
                    "revoked",
                    models.BooleanField(
                        default=False,
                        help_text="It stops working at once, and for good.",
                        verbose_name="revoked",
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=plants.clock.now, verbose_name="time of creation"),
                ),
                ("last_used_at", models.DateTimeField(null=True, verbose_name="last used")),
                ("requests", models.PositiveIntegerField(default=0)),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "verbose_name_plural": "API tokens",
                "ordering": ["plant", "revoked", "name", "pk"],
            },
        ),
    ]
