from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0001_initial"),
    ]

    operations = [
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
        migrations.CreateModel(
            name="RecoveryCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("hashed", models.CharField(max_length=128)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="recovery_codes",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RoleRequest",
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
                        verbose_name="role",
                    ),
                ),
                ("is_offer", models.BooleanField(default=False)),
                ("first_day", models.DateField(null=True, verbose_name="first day")),
                ("last_day", models.DateField(null=True, verbose_name="last day")),
                (
                    "asked_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
                (
                    "signer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="signer",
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
            options={
                "verbose_name": "request for a role",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Untold",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="plants.auditentry",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "sent_to",
                    models.EmailField(blank=True, max_length=254, verbose_name="link e-mailed to"),
                ),
                ("expires_at", models.DateTimeField(verbose_name="link works until")),
                (
                    "shown_to",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="link shown to",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "password link",
                "constraints": [
                    models.UniqueConstraint(fields=("user",), name="one_invitation_each")
                ],
            },
        ),
        migrations.CreateModel(
            name="Typing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tab", models.CharField(max_length=60)),
                ("address", models.TextField()),
                ("posted", models.TextField()),
                ("at", models.DateTimeField()),
                ("is_saved", models.BooleanField(default=False)),
                (
                    "user",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("user", "tab"), name="one_typing_per_tab")
                ],
            },
        ),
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
            model_name="flare",
            name="is_exempt",
            field=models.BooleanField(
                default=False,
                help_text="It serves only natural gas or LPG tanks and pressure tanks. Its flow is outside the threshold and the triggers, and it needs no report.",
                verbose_name="exempt under Art. 3",
            ),
        ),
        migrations.AddField(
            model_name="flare",
            name="cold_pilot_celsius",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=200,
                help_text="Only for automatic data: an alarm is raised when every pilot sensor reads less. 200 is our choice, not the regulation's. Blank means no alarm.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1500)],
                verbose_name="cold pilot below (°C)",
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
        migrations.AddField(
            model_name="plant",
            name="authority_name",
            field=models.CharField(
                blank=True,
                help_text="The addressee of the cover letters that go with filed reports.",
                max_length=60,
                verbose_name="the local authority's full name",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="in_directory",
            field=models.BooleanField(
                default=False,
                help_text="Signs in and signs with the password of the same username in the company's directory. Changing this signs them out and removes their password here.",
                verbose_name="company account",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="upgraded_session",
            field=models.CharField(blank=True, editable=False, max_length=129),
        ),
        migrations.AddField(
            model_name="user",
            name="password_origin",
            field=models.CharField(
                choices=[
                    ("own", "Chosen by them"),
                    ("awaited", "Not chosen yet"),
                    ("given", "Set by an administrator: to be changed at sign-in"),
                    ("inherited", "Others may know it: to be changed before signing"),
                ],
                default="own",
                editable=False,
                max_length=10,
                verbose_name="password",
            ),
        ),
    ]
