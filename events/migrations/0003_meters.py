import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import plants.clock


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0002_immutable"),
        ("plants", "0002_meters"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Channel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("quantity", models.CharField(max_length=60, verbose_name="quantity")),
                ("sensor", models.CharField(blank=True, max_length=20, verbose_name="sensor")),
            ],
            options={
                "verbose_name": "channel",
                "verbose_name_plural": "channels",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ChannelDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("runs", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="DataFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255, verbose_name="file name")),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("size", models.PositiveBigIntegerField()),
                ("imported_at", models.DateTimeField(default=plants.clock.now)),
            ],
        ),
        migrations.CreateModel(
            name="FilePart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Meter",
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
                        blank=True,
                        help_text="Leave blank to name it after its flares.",
                        max_length=60,
                        verbose_name="name",
                    ),
                ),
                (
                    "pipe",
                    models.CharField(
                        blank=True,
                        help_text="Only for a second pipe to the same flare, whose flow is added to the first.",
                        max_length=20,
                        verbose_name="pipe",
                    ),
                ),
                (
                    "molar_mass",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Used where neither an analysis nor the import gives one.",
                        max_digits=10,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(2),
                            django.core.validators.MaxValueValidator(300),
                        ],
                        verbose_name="molar mass for readings in kilograms",
                    ),
                ),
                (
                    "whole_plant",
                    models.BooleanField(
                        default=False, verbose_name="gives the whole plant's daily totals"
                    ),
                ),
            ],
            options={
                "verbose_name": "meter",
                "verbose_name_plural": "meters",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Service",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_day", models.DateField(blank=True, null=True, verbose_name="first day")),
                ("last_day", models.DateField(blank=True, null=True, verbose_name="last day")),
            ],
            options={
                "verbose_name": "flare served",
                "verbose_name_plural": "flares served",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60, verbose_name="name")),
                ("kind", models.CharField(default="readings", max_length=20)),
                ("shape", models.JSONField(default=list)),
                ("answers", models.JSONField(default=dict, verbose_name="answers")),
            ],
            options={
                "verbose_name": "source",
                "verbose_name_plural": "sources",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Tag",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.CharField(max_length=200, verbose_name="heading, tag or code")),
                ("quantity", models.CharField(blank=True, max_length=60, verbose_name="quantity")),
                ("unit", models.CharField(blank=True, max_length=30, verbose_name="unit")),
            ],
            options={
                "verbose_name": "tag",
                "verbose_name_plural": "tags",
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="meterday",
            name="peak_nm3_per_hour",
            field=models.DecimalField(decimal_places=6, default=0, max_digits=20),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="version",
            name="analysis_note",
            field=models.CharField(
                blank=True,
                max_length=500,
                verbose_name="Why the monitor's analysis stands despite its gaps",
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="extract_json",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="version",
            name="readings_have_changed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddIndex(
            model_name="version",
            index=models.Index(
                condition=models.Q(("readings_have_changed", True)),
                fields=["report"],
                name="on_old_readings",
            ),
        ),
        migrations.AddField(
            model_name="channelday",
            name="channel",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="days",
                to="events.channel",
            ),
        ),
        migrations.AddField(
            model_name="datafile",
            name="plant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="data_files",
                to="plants.plant",
            ),
        ),
        migrations.AddField(
            model_name="filepart",
            name="blob",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="events.blob"
            ),
        ),
        migrations.AddField(
            model_name="filepart",
            name="file",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="parts",
                to="events.datafile",
            ),
        ),
        migrations.AddField(
            model_name="meter",
            name="plant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="meters",
                to="plants.plant",
                verbose_name="plant",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="meter",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="channels",
                to="events.meter",
                verbose_name="meter",
            ),
        ),
        migrations.AddField(
            model_name="meterday",
            name="meter",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="days",
                to="events.meter",
            ),
        ),
        migrations.AddField(
            model_name="service",
            name="flare",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="services",
                to="plants.flare",
                verbose_name="flare",
            ),
        ),
        migrations.AddField(
            model_name="service",
            name="meter",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="services",
                to="events.meter",
                verbose_name="meter",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="plant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="sources",
                to="plants.plant",
                verbose_name="plant",
            ),
        ),
        migrations.AddField(
            model_name="tag",
            name="flare",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="plants.flare",
                verbose_name="flare",
            ),
        ),
        migrations.AddField(
            model_name="tag",
            name="source",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="tags",
                to="events.source",
                verbose_name="source",
            ),
        ),
        migrations.AddConstraint(
            model_name="channelday",
            constraint=models.UniqueConstraint(fields=("channel", "day"), name="channel_day_once"),
        ),
        migrations.AddConstraint(
            model_name="datafile",
            constraint=models.UniqueConstraint(fields=("plant", "sha256"), name="data_file_once"),
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.UniqueConstraint(
                condition=models.Q(("whole_plant", True)),
                fields=("plant",),
                name="plant_total_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.UniqueConstraint(
                fields=("meter", "quantity", "sensor"), name="channel_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="source",
            constraint=models.UniqueConstraint(fields=("plant", "name"), name="source_once"),
        ),
        migrations.AddConstraint(
            model_name="tag",
            constraint=models.UniqueConstraint(fields=("source", "text"), name="tag_once"),
        ),
    ]
