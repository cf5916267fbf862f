from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import events.models.inputs
import plants.clock


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("plants", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Blob",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="FactorSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("effective_from", models.DateField(unique=True, verbose_name="in force from")),
                (
                    "source",
                    models.CharField(max_length=200, verbose_name="source of these figures"),
                ),
                (
                    "sox_unmeasured",
                    models.DecimalField(
                        decimal_places=5,
                        default=Decimal("0.092"),
                        help_text="In kg per 1,000 Nm³ of waste gas.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="SOx, sulfur not measured",
                    ),
                ),
                (
                    "sox_per_sulfur_percent",
                    models.DecimalField(
                        decimal_places=5,
                        default=Decimal("28.571"),
                        help_text="In kg per 1,000 Nm³ of waste gas.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="SOx per percent of sulfur",
                    ),
                ),
                (
                    "nox_base",
                    models.DecimalField(
                        decimal_places=5,
                        default=Decimal("0.453"),
                        help_text="In kg per 1,000 Nm³ of waste gas.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="NOx, base factor",
                    ),
                ),
                (
                    "nox_per_ammonia_percent",
                    models.DecimalField(
                        decimal_places=5,
                        default=Decimal("14.107"),
                        help_text="In kg per 1,000 Nm³ of waste gas.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="NOx per percent of ammonia",
                    ),
                ),
            ],
            options={
                "verbose_name": "factor set",
                "verbose_name_plural": "factor sets",
                "ordering": ["-effective_from"],
            },
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.TextField()),
                ("sha256", models.CharField(max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="FlareDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("claimed", models.BooleanField(default=True)),
                (
                    "flare",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.flare",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="MeterDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("nm3/h", "Nm³/hr"),
                            ("nm3", "Nm³"),
                            ("kg/h", "kg/hr"),
                            ("kg", "kg"),
                        ],
                        max_length=6,
                    ),
                ),
                ("molar_mass", models.DecimalField(decimal_places=6, max_digits=10, null=True)),
                ("values", models.JSONField()),
                ("invalid", models.JSONField(default=dict)),
                ("flow_nm3", models.DecimalField(decimal_places=6, max_digits=20)),
                ("excused_nm3", models.DecimalField(decimal_places=6, max_digits=20)),
                ("missing", models.PositiveSmallIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "flare",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.flare",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meter_days",
                        to="plants.plant",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="NonEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(verbose_name="date")),
                ("reason", models.CharField(max_length=500, verbose_name="reason")),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="non_events",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "day that was no event",
                "verbose_name_plural": "days that were no event",
            },
        ),
        migrations.CreateModel(
            name="OtherFlaring",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField(verbose_name="month")),
                (
                    "voc_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="VOCs outside events (kg)",
                    ),
                ),
                (
                    "so2_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="SO₂ outside events (kg)",
                    ),
                ),
                (
                    "crude_barrels",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="crude processed (barrels)",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="other_flaring",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "flaring outside events",
                "verbose_name_plural": "flaring outside events",
                "ordering": ["month"],
            },
        ),
        migrations.CreateModel(
            name="PastEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField(verbose_name="start")),
                ("end", models.DateTimeField(verbose_name="end")),
                (
                    "flow_nm3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="flow (Nm³)",
                    ),
                ),
                (
                    "sox_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="SOx (kg)",
                    ),
                ),
                (
                    "nox_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="NOx (kg)",
                    ),
                ),
                (
                    "voc_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="VOCs (kg)",
                    ),
                ),
                (
                    "flare",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="past_events",
                        to="plants.flare",
                        verbose_name="flare",
                    ),
                ),
            ],
            options={
                "verbose_name": "past event",
                "verbose_name_plural": "past events",
                "ordering": ["-start"],
            },
        ),
        migrations.CreateModel(
            name="PlannedFlaring",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField(verbose_name="start")),
                ("last_day", models.DateField(verbose_name="last day")),
                ("purpose", models.CharField(max_length=200, verbose_name="purpose")),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="planned_flaring",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "planned flaring",
                "verbose_name_plural": "planned flaring",
                "ordering": ["start"],
            },
        ),
        migrations.CreateModel(
            name="PlantSpecies",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("label", models.CharField(max_length=40, verbose_name="name on the form")),
                (
                    "molar_mass",
                    models.DecimalField(
                        decimal_places=5,
                        max_digits=9,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="molar mass (kg/kmol)",
                    ),
                ),
                (
                    "net_heat_kj_mol",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=9,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="net heat of combustion (kJ/mol)",
                    ),
                ),
                (
                    "is_voc",
                    models.BooleanField(
                        default=True,
                        help_text="An organic compound that boils at or below 250 °C (Art. 2).",
                        verbose_name="counts as a VOC",
                    ),
                ),
                (
                    "source",
                    models.CharField(max_length=200, verbose_name="source of these figures"),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="species",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "plant's own species",
                "verbose_name_plural": "plants' own species",
                "ordering": ["label"],
            },
        ),
        migrations.CreateModel(
            name="ReadingMark",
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
                            ("faulty", "Faulty readings"),
                            ("breakdown", "Flow from a qualifying breakdown"),
                        ],
                        max_length=10,
                        verbose_name="kind of mark",
                    ),
                ),
                ("start_minute", models.PositiveSmallIntegerField(verbose_name="start")),
                ("end_minute", models.PositiveSmallIntegerField(verbose_name="end")),
                (
                    "flow_nm3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="For a breakdown that caused part of the flow. Blank means all of it.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="only this much of it (Nm³)",
                    ),
                ),
                ("reason", models.CharField(max_length=500, verbose_name="reason")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "meter_day",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="marks",
                        to="events.meterday",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "mark on readings",
                "verbose_name_plural": "marks on readings",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Report",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("serial", models.PositiveIntegerField()),
                ("day", models.DateField(verbose_name="8. Date")),
                (
                    "flares",
                    models.ManyToManyField(
                        related_name="reports", through="events.FlareDay", to="plants.flare"
                    ),
                ),
                (
                    "meter_group",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.metergroup",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="plants.plant",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=120)),
                ("text_zh", models.TextField()),
                ("text_en", models.TextField()),
                ("path", models.CharField(max_length=200)),
                ("created_at", models.DateTimeField(default=plants.clock.now)),
                ("read_at", models.DateTimeField(null=True)),
                ("mail_due", models.BooleanField(default=False)),
                ("mail_claim", models.UUIDField(null=True)),
                ("mail_claimed_at", models.DateTimeField(null=True)),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.plant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.report",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="flareday",
            name="report",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="flare_days",
                to="events.report",
            ),
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("preparer", "Preparer"),
                            ("supervisor", "Supervisor"),
                            ("manager", "Plant manager"),
                            ("executive", "Executive"),
                            ("operator", "Control room"),
                            ("reader", "Read-only"),
                            ("admin", "Plant administrator"),
                        ],
                        max_length=20,
                    ),
                ),
                ("name", models.CharField(max_length=40)),
                ("deputy_for", models.CharField(blank=True, max_length=40)),
                ("signed_at", models.DateTimeField()),
                ("sheet_sha256", models.CharField(max_length=64)),
                ("sha256", models.CharField(max_length=64)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "snapshot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="events.snapshot",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="SpeciesAlias",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("spelling", models.CharField(max_length=200, verbose_name="spelling")),
                ("species", models.CharField(max_length=60, verbose_name="species")),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="species_aliases",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "remembered spelling",
                "verbose_name_plural": "remembered spellings",
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("batch", models.UUIDField(db_index=True)),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("created_at", models.DateTimeField(default=plants.clock.now)),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.plant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "filler_name",
                    models.CharField(blank=True, max_length=40, verbose_name="5. Filled in by"),
                ),
                (
                    "filler_phone",
                    models.CharField(blank=True, max_length=40, verbose_name="6. Their phone"),
                ),
                (
                    "periods",
                    models.JSONField(
                        blank=True, default=list, verbose_name="9, 10. Periods of flaring"
                    ),
                ),
                (
                    "sampled_minute",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="11. Sampling time"
                    ),
                ),
                (
                    "continuous_monitor",
                    models.BooleanField(default=False, verbose_name="Continuous monitor"),
                ),
                (
                    "source_name",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="16. Source of the event"
                    ),
                ),
                (
                    "source_location",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="16. Location of the source"
                    ),
                ),
                (
                    "usage_items",
                    models.JSONField(
                        blank=True, default=list, verbose_name="17. Items of the usage plan"
                    ),
                ),
                (
                    "outside_plan",
                    models.BooleanField(default=False, verbose_name="Not in the plan"),
                ),
                (
                    "use",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("emergency", "Emergency"),
                            ("startup", "Start-up"),
                            ("shutdown", "Shutdown"),
                            ("turnaround", "Turnaround"),
                            ("fuel-gas", "Necessary operation: fuel gas pressure out of range"),
                            ("valve-leak", "Necessary operation: leaking relief valve"),
                            ("supplement", "Necessary operation: gas added for heating value"),
                            ("intermittent", "Necessary operation: small intermittent releases"),
                            ("overpressure", "Necessary operation: excess pressure or temperature"),
                            (
                                "regeneration",
                                "Necessary operation: catalyst or adsorbent regeneration",
                            ),
                            ("safety", "Necessary operation: other safety reasons"),
                            ("routine", "Routine discharge"),
                        ],
                        max_length=20,
                        verbose_name="18. Occasion",
                    ),
                ),
                ("cause", models.TextField(blank=True, max_length=5000, verbose_name="18. Cause")),
                (
                    "routine_controlled",
                    models.BooleanField(
                        default=False,
                        verbose_name="Recovery equipment or an improvement measure is in place",
                    ),
                ),
                (
                    "routine_source",
                    models.CharField(
                        blank=True,
                        max_length=500,
                        verbose_name="18. Source of the routine discharge",
                    ),
                ),
                (
                    "composition",
                    models.JSONField(
                        blank=True,
                        default=events.models.inputs.form_rows,
                        verbose_name="Gas analysis",
                    ),
                ),
                (
                    "meter",
                    models.CharField(
                        choices=[
                            ("volume", "Volume meter (Nm³)"),
                            ("mass", "Mass meter (kg)"),
                            ("volume-as-mass", "Volume meter that displays mass (kg)"),
                        ],
                        default="volume",
                        max_length=20,
                        verbose_name="Kind of flow meter",
                    ),
                ),
                (
                    "flow_reading",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="21. The day's flow, as the meter reads it",
                    ),
                ),
                (
                    "flow_note",
                    models.CharField(
                        blank=True,
                        max_length=500,
                        verbose_name="21. Why the flow stands despite gaps in the readings",
                    ),
                ),
                (
                    "meter_molar_mass",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="Molar mass set in the meter",
                    ),
                ),
                (
                    "steam_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="For the steam ratio of Art. 5. It does not print on the form.",
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="Steam used while flaring (kg)",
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
                    "other_voc_kg",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="25. VOCs by another approved method (kg)",
                    ),
                ),
                (
                    "other_voc_reason",
                    models.CharField(
                        blank=True,
                        max_length=500,
                        verbose_name="25. The method, and why it is used",
                    ),
                ),
                (
                    "follows_measures",
                    models.BooleanField(
                        blank=True,
                        null=True,
                        verbose_name="26. Were the plan's reduction measures followed?",
                    ),
                ),
                (
                    "reduction_items",
                    models.JSONField(blank=True, default=list, verbose_name="26. Reduction items"),
                ),
                (
                    "unplanned_measure",
                    models.CharField(
                        blank=True,
                        max_length=500,
                        verbose_name="26. A measure taken that the plan lacks",
                    ),
                ),
                (
                    "improvement",
                    models.TextField(blank=True, max_length=5000, verbose_name="27. Improvement"),
                ),
                (
                    "remarks",
                    models.TextField(blank=True, max_length=5000, verbose_name="28. Remarks"),
                ),
                (
                    "prevention",
                    models.TextField(
                        blank=True,
                        max_length=5000,
                        verbose_name="28. How a recurrence will be prevented",
                    ),
                ),
                (
                    "total_sulfur_ppm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Refineries must report it. Where given, field 23 uses it in place of H₂S.",
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="28. Total sulfur (ppm)",
                    ),
                ),
                ("number", models.PositiveSmallIntegerField(default=1)),
                ("voids", models.BooleanField(default=False, verbose_name="voids the report")),
                ("reason", models.TextField(blank=True, verbose_name="reason")),
                ("readings_sha256", models.CharField(blank=True, max_length=64)),
                (
                    "metered_reading",
                    models.DecimalField(decimal_places=6, max_digits=15, null=True),
                ),
                ("revision", models.PositiveIntegerField(default=0)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("returned", "Returned"),
                            ("review", "Under review"),
                            ("approved", "Approved"),
                            ("filed", "Filed"),
                            ("superseded", "Superseded"),
                            ("void", "Void"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="draft",
                        max_length=12,
                        verbose_name="state",
                    ),
                ),
                (
                    "waiting_for",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("preparer", "Preparer"),
                            ("supervisor", "Supervisor"),
                            ("manager", "Plant manager"),
                            ("executive", "Executive"),
                            ("operator", "Control room"),
                            ("reader", "Read-only"),
                            ("admin", "Plant administrator"),
                        ],
                        max_length=20,
                        verbose_name="waiting for",
                    ),
                ),
                ("filed_on", models.DateField(null=True, verbose_name="date of filing")),
                (
                    "filing_number",
                    models.CharField(blank=True, max_length=100, verbose_name="document number"),
                ),
                ("flow_nm3", models.DecimalField(decimal_places=6, max_digits=20, null=True)),
                ("sox_kg", models.DecimalField(decimal_places=6, max_digits=20, null=True)),
                ("nox_kg", models.DecimalField(decimal_places=6, max_digits=20, null=True)),
                ("voc_kg", models.DecimalField(decimal_places=6, max_digits=20, null=True)),
                ("signed_minutes", models.PositiveIntegerField(default=0)),
                ("signed_days", models.PositiveSmallIntegerField(default=0)),
                ("signed_plant_days", models.PositiveSmallIntegerField(default=0)),
                ("authors", models.ManyToManyField(related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "copied_from",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.version",
                    ),
                ),
                (
                    "meter_day",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.meterday",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="events.report",
                    ),
                ),
                (
                    "snapshot",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.snapshot",
                    ),
                ),
                (
                    "submitter",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "report",
                "verbose_name_plural": "reports",
                "ordering": ["number"],
            },
        ),
        migrations.AddField(
            model_name="snapshot",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="snapshots",
                to="events.version",
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="counted",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="events.version",
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="latest",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="events.version",
            ),
        ),
        migrations.CreateModel(
            name="Evidence",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255, verbose_name="file name")),
                ("size", models.PositiveIntegerField()),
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
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="evidence",
                        to="events.version",
                    ),
                ),
            ],
            options={
                "verbose_name": "evidence",
                "verbose_name_plural": "evidence",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255, verbose_name="file name")),
                (
                    "kind",
                    models.CharField(choices=[("pdf", "PDF"), ("xlsx", "Excel")], max_length=4),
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
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="documents",
                        to="events.version",
                    ),
                ),
            ],
            options={
                "ordering": ["kind"],
            },
        ),
        migrations.CreateModel(
            name="DutyRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(verbose_name="date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("notify", "Notify the local authority"),
                            ("sample", "Take a gas sample"),
                            ("hotline", "Tell the public hotline"),
                            ("publish", "Publish the cause and the prevention"),
                            ("file", "File the report"),
                            ("planned-hotline", "Tell the public hotline of planned flaring"),
                            ("file-plan", "File an improvement plan"),
                            ("fold-plan", "Apply to fold the improvement plan into the usage plan"),
                        ],
                        max_length=20,
                        verbose_name="duty",
                    ),
                ),
                ("done_at", models.DateTimeField(verbose_name="done at")),
                ("how", models.CharField(max_length=500, verbose_name="how it was done")),
                (
                    "published_text",
                    models.TextField(
                        blank=True, max_length=12000, verbose_name="text of the notice"
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="duty_records",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "duty",
                "verbose_name_plural": "duties",
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "day", "kind"), name="duty_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="ImprovementPlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("year", models.PositiveSmallIntegerField(verbose_name="year")),
                ("triggered_on", models.DateField(verbose_name="triggered on")),
                ("by_hand", models.BooleanField(default=False, verbose_name="entered by hand")),
                (
                    "filed_on",
                    models.DateField(blank=True, null=True, verbose_name="date of filing"),
                ),
                (
                    "filing_number",
                    models.CharField(blank=True, max_length=100, verbose_name="document number"),
                ),
                (
                    "approved_on",
                    models.DateField(blank=True, null=True, verbose_name="approved on"),
                ),
                (
                    "approval_number",
                    models.CharField(
                        blank=True, max_length=100, verbose_name="approval's document number"
                    ),
                ),
                (
                    "folded_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="applied to change the usage plan on"
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="improvement_plans",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "improvement plan",
                "verbose_name_plural": "improvement plans",
                "ordering": ["year"],
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "year"), name="one_plan_a_year")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="meterday",
            index=models.Index(fields=["plant", "day"], name="events_mete_plant_i_a2717f_idx"),
        ),
        migrations.AddConstraint(
            model_name="meterday",
            constraint=models.UniqueConstraint(fields=("flare", "day"), name="meter_day_once"),
        ),
        migrations.AddConstraint(
            model_name="meterday",
            constraint=models.UniqueConstraint(
                condition=models.Q(("flare", None)),
                fields=("plant", "day"),
                name="daily_total_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="nonevent",
            constraint=models.UniqueConstraint(fields=("plant", "day"), name="non_event_once"),
        ),
        migrations.AddConstraint(
            model_name="otherflaring",
            constraint=models.UniqueConstraint(fields=("plant", "month"), name="month_once"),
        ),
        migrations.AddConstraint(
            model_name="pastevent",
            constraint=models.UniqueConstraint(
                fields=("flare", "start", "end"), name="past_event_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="plantspecies",
            constraint=models.UniqueConstraint(fields=("plant", "label"), name="species_once"),
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(fields=["user", "read_at"], name="events_noti_user_id_36b539_idx"),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(fields=("user", "key"), name="notice_once"),
        ),
        migrations.AddConstraint(
            model_name="flareday",
            constraint=models.UniqueConstraint(
                condition=models.Q(("claimed", True)),
                fields=("flare", "day"),
                name="one_report_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(fields=("snapshot", "role"), name="line_once"),
        ),
        migrations.AddConstraint(
            model_name="speciesalias",
            constraint=models.UniqueConstraint(fields=("plant", "spelling"), name="spelling_once"),
        ),
        migrations.AddIndex(
            model_name="version",
            index=models.Index(fields=["state"], name="events_vers_state_d57c15_idx"),
        ),
        migrations.AddConstraint(
            model_name="version",
            constraint=models.UniqueConstraint(fields=("report", "number"), name="version_once"),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(
                fields=["plant", "-day", "-serial"], name="events_repo_plant_i_96e798_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(fields=("plant", "serial"), name="serial_once"),
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(fields=("version", "kind"), name="document_once"),
        ),
    ]
