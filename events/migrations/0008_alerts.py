import django.db.models.deletion
from django.db import migrations, models

import plants.clock


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0007_feeds_and_alarms"),
        ("plants", "0003_feeds_and_alarms"),
    ]

    operations = [
        migrations.CreateModel(
            name="AlertAddress",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("failures", models.PositiveIntegerField(default=0)),
                ("detail", models.CharField(blank=True, max_length=300)),
                ("failed_at", models.DateTimeField(null=True)),
                ("retry_at", models.DateTimeField(null=True)),
                ("is_stopped", models.BooleanField(default=False)),
                ("holder", models.UUIDField(null=True)),
                ("until", models.DateTimeField(null=True)),
                (
                    "label",
                    models.CharField(
                        help_text="Whom it reaches, such as the shift's LINE group.",
                        max_length=100,
                        verbose_name="name",
                    ),
                ),
                (
                    "service",
                    models.CharField(editable=False, max_length=100, verbose_name="service"),
                ),
                ("encrypted_url", models.TextField(editable=False)),
                ("url_set_at", models.DateTimeField(editable=False, verbose_name="URL set at")),
                (
                    "fault",
                    models.CharField(
                        blank=True,
                        choices=[
                            (
                                "unreachable",
                                "The service cannot be reached, or cannot take messages now.",
                            ),
                            ("certificate", "The service's certificate is not trusted."),
                            (
                                "refused",
                                "The service refused it. Check the URL's token and recipient.",
                            ),
                            ("unconfirmed", "The service did not confirm it. It may have arrived."),
                            (
                                "unreadable",
                                "The URL was stored under another secret key. Put that key back, or type the URL again.",
                            ),
                        ],
                        max_length=12,
                    ),
                ),
                ("delivered_at", models.DateTimeField(null=True)),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "alert address",
                "verbose_name_plural": "alert addresses",
                "ordering": ["plant", "label"],
            },
        ),
        migrations.CreateModel(
            name="Alert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=120)),
                ("text", models.TextField()),
                ("path", models.CharField(max_length=200)),
                ("created_at", models.DateTimeField(default=plants.clock.now)),
                ("is_due", models.BooleanField(default=True)),
                ("doubts", models.PositiveSmallIntegerField(default=0)),
                (
                    "address",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alerts",
                        to="events.alertaddress",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="alertaddress",
            constraint=models.UniqueConstraint(fields=("plant", "label"), name="alert_label_once"),
        ),
        migrations.AddIndex(
            model_name="alert",
            index=models.Index(
                condition=models.Q(("is_due", True)), fields=["address"], name="alerts_due"
            ),
        ),
        migrations.AddConstraint(
            model_name="alert",
            constraint=models.UniqueConstraint(fields=("address", "key"), name="alert_once"),
        ),
    ]
