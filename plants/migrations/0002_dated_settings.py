from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="flare",
            name="idle_nm3_per_hour",
            field=models.DecimalField(
                blank=True,
                decimal_places=3,
                help_text="Such as the purge rate in the approved plan. Flow at or under it counts in every volume, but not as time spent flaring.",
                max_digits=10,
                null=True,
                validators=[django.core.validators.MinValueValidator(0)],
                verbose_name="idle level (Nm³/hr)",
            ),
        ),
        migrations.AddField(
            model_name="plant",
            name="authority_phone",
            field=models.CharField(
                blank=True,
                help_text="Shown to the control room while it flares, to tap. Put # before an extension.",
                max_length=40,
                verbose_name="the local authority's phone",
            ),
        ),
        migrations.AddField(
            model_name="plant",
            name="hotline_phone",
            field=models.CharField(
                blank=True, max_length=40, verbose_name="the public hotline's phone"
            ),
        ),
        migrations.CreateModel(
            name="EarlierSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "assist",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("steam", "Steam-assisted"),
                            ("air", "Air-assisted"),
                            ("none", "Unassisted"),
                        ],
                        max_length=10,
                        verbose_name="assist type",
                    ),
                ),
                (
                    "tip_diameter_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=6,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(20),
                        ],
                        verbose_name="tip diameter (m)",
                    ),
                ),
                (
                    "efficiency_percent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("98"),
                        help_text="Used for field 25. 98 is the customary US figure; use the one that your air pollution fee return uses.",
                        max_digits=6,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="control efficiency (percent)",
                    ),
                ),
                (
                    "has_monitor",
                    models.BooleanField(
                        default=False,
                        help_text="Without one, each event needs a sample within 30 minutes.",
                        verbose_name="has a composition monitor",
                    ),
                ),
                (
                    "least_steam_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only if the authority has approved a range other than that of Art. 5.",
                        max_digits=6,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="least steam approved (percent)",
                    ),
                ),
                (
                    "most_steam_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only if the authority has approved a range other than that of Art. 5.",
                        max_digits=6,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="most steam approved (percent)",
                    ),
                ),
                (
                    "idle_nm3_per_hour",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="Such as the purge rate in the approved plan. Flow at or under it counts in every volume, but not as time spent flaring.",
                        max_digits=10,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="idle level (Nm³/hr)",
                    ),
                ),
                ("last_day", models.DateField(verbose_name="in force through")),
                (
                    "flare",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="earlier_settings",
                        to="plants.flare",
                        verbose_name="flare",
                    ),
                ),
                (
                    "is_exempt",
                    models.BooleanField(
                        default=False,
                        help_text="It serves only natural gas or LPG tanks and pressure tanks. Its flow is outside the threshold and the triggers, and it needs no report.",
                        verbose_name="exempt under Art. 3",
                    ),
                ),
            ],
            options={
                "verbose_name": "earlier settings",
                "verbose_name_plural": "earlier settings",
                "ordering": ["last_day"],
                "constraints": [
                    models.UniqueConstraint(fields=("flare", "last_day"), name="settings_once")
                ],
            },
        ),
        migrations.AddField(
            model_name="flare",
            name="is_exempt",
            field=models.BooleanField(
                default=False,
                help_text="It serves only natural gas or LPG tanks and pressure tanks. Its flow is outside the threshold and the triggers, and it needs no report.",
                verbose_name="exempt under Art. 3",
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="approved_on",
            field=models.DateField(
                blank=True,
                help_text="The time for publishing the plan runs from this day (Art. 7).",
                null=True,
                verbose_name="approved on",
            ),
        ),
    ]
