import django.db.models.deletion
from django.db import migrations, models

import plants.clock


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0006_drop_replaced_fields"),
        ("plants", "0003_feeds_and_alarms"),
    ]

    operations = [
        migrations.AddField(
            model_name="version",
            name="follows_readings",
            field=models.BooleanField(default=False, verbose_name="follows the instruments"),
        ),
        migrations.CreateModel(
            name="Alarm",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("crossed", "Over the threshold"),
                            ("near", "Near the threshold"),
                            ("lean", "Lean flame"),
                            ("fast", "Fast flame"),
                            ("cold", "Cold pilot"),
                            ("silent", "No data"),
                        ],
                        max_length=10,
                    ),
                ),
                ("subject", models.CharField(max_length=20)),
                ("text_zh", models.TextField()),
                ("text_en", models.TextField()),
                ("path", models.CharField(max_length=200)),
                ("raised_at", models.DateTimeField(default=plants.clock.now)),
                ("seen_at", models.DateTimeField(default=plants.clock.now)),
                ("cleared_at", models.DateTimeField(null=True)),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="alarms",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("cleared_at", None)),
                        fields=("plant", "kind", "subject"),
                        name="alarm_stands_once",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Feed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("quantity", models.CharField(max_length=60)),
                ("began_at", models.DateTimeField(default=plants.clock.now)),
                ("read_until", models.DateTimeField()),
                ("waits", models.JSONField(default=list)),
                ("timed_at", models.DateTimeField(default=plants.clock.now)),
                ("is_ended", models.BooleanField(default=False, verbose_name="ended on purpose")),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="feeds",
                        to="events.meter",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="feeds",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "automatic data",
                "verbose_name_plural": "automatic data",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("meter", "quantity"), name="feed_once")
                ],
            },
        ),
    ]
