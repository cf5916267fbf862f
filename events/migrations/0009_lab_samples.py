import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0008_crossings"),
        ("plants", "0002_meters"),
    ]

    operations = [
        migrations.AddField(
            model_name="version",
            name="sampled_day",
            field=models.DateField(blank=True, null=True, verbose_name="11. Sampling date"),
        ),
        migrations.CreateModel(
            name="LabSample",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255, verbose_name="file name")),
                ("label", models.CharField(blank=True, max_length=200, verbose_name="Sample")),
                ("day", models.DateField(verbose_name="11. Sampling date")),
                (
                    "sampled_minute",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="11. Sampling time"
                    ),
                ),
                ("composition", models.JSONField(default=list, verbose_name="Gas analysis")),
                (
                    "total_sulfur_ppm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="28. Total sulfur (ppm)",
                    ),
                ),
                (
                    "measured_heating_value",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="20. Measured net heating value (MJ/Nm³)",
                    ),
                ),
                (
                    "measured_molar_mass",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="22. Measured molar mass",
                    ),
                ),
                (
                    "blob",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.blob",
                        verbose_name="SHA-256",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lab_samples",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "lab sample",
                "verbose_name_plural": "lab samples",
                "ordering": ["day", "sampled_minute", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("plant", "day", "blob", "label"), name="sample_once"
                    )
                ],
            },
        ),
    ]
