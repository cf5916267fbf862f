import uuid

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import plants.clock


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0002_immutable"),
        ("plants", "0002_settings_and_accounts"),
    ]

    operations = [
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
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meters",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter",
                "verbose_name_plural": "meters",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("whole_plant", True)),
                        fields=("plant",),
                        name="plant_total_once",
                    )
                ],
            },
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
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="data_files",
                        to="plants.plant",
                    ),
                ),
                ("is_bundle", models.BooleanField(default=False)),
                ("names_other_plants", models.BooleanField(default=False)),
                ("sender", models.CharField(blank=True, max_length=120)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "sha256"), name="data_file_once")
                ],
                "indexes": [
                    models.Index(
                        fields=["plant", "imported_at"], name="events_data_plant_i_b0afa0_idx"
                    )
                ],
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
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sources",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "source",
                "verbose_name_plural": "sources",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "name"), name="source_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Crossing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("threshold_nm3", models.PositiveIntegerField()),
                ("minute", models.PositiveSmallIntegerField(null=True)),
                (
                    "plant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="crossings",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "day"), name="crossing_once")
                ],
            },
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
        migrations.CreateModel(
            name="BreakdownRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("began_at", models.DateTimeField(verbose_name="start of the breakdown")),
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
                            ("quarterly-return", "File the quarterly return"),
                            ("gas-test", "Test the gas every six days"),
                            ("calibrate-pilot", "Calibrate the pilot gas meter"),
                            ("calibrate-seal", "Calibrate the water seal gauge"),
                            ("calibrate-steam", "Calibrate the steam meter"),
                            ("publish-plan", "Publish the usage plan"),
                            (
                                "breakdown-notify",
                                "Tell the authority of the breakdown (Air Pollution Control Act)",
                            ),
                            (
                                "breakdown-repair",
                                "Repair the breakdown, or stop operating (Air Pollution Control Act)",
                            ),
                            (
                                "breakdown-report",
                                "Report the breakdown in writing (Air Pollution Control Act)",
                            ),
                        ],
                        max_length=20,
                        verbose_name="duty",
                    ),
                ),
                ("done_at", models.DateTimeField(null=True, verbose_name="done at")),
                (
                    "how",
                    models.CharField(blank=True, max_length=500, verbose_name="how it was done"),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="breakdown_records",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "duty after a breakdown",
                "verbose_name_plural": "duties after a breakdown",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="RoutineRecord",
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
                            ("notify", "Notify the local authority"),
                            ("sample", "Take a gas sample"),
                            ("hotline", "Tell the public hotline"),
                            ("publish", "Publish the cause and the prevention"),
                            ("file", "File the report"),
                            ("planned-hotline", "Tell the public hotline of planned flaring"),
                            ("file-plan", "File an improvement plan"),
                            ("fold-plan", "Apply to fold the improvement plan into the usage plan"),
                            ("quarterly-return", "File the quarterly return"),
                            ("gas-test", "Test the gas every six days"),
                            ("calibrate-pilot", "Calibrate the pilot gas meter"),
                            ("calibrate-seal", "Calibrate the water seal gauge"),
                            ("calibrate-steam", "Calibrate the steam meter"),
                            ("publish-plan", "Publish the usage plan"),
                            (
                                "breakdown-notify",
                                "Tell the authority of the breakdown (Air Pollution Control Act)",
                            ),
                            (
                                "breakdown-repair",
                                "Repair the breakdown, or stop operating (Air Pollution Control Act)",
                            ),
                            (
                                "breakdown-report",
                                "Report the breakdown in writing (Air Pollution Control Act)",
                            ),
                        ],
                        max_length=20,
                        verbose_name="duty",
                    ),
                ),
                (
                    "quarter_end",
                    models.DateField(null=True, verbose_name="last day of the quarter"),
                ),
                ("done_on", models.DateField(verbose_name="done on")),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="document number or note"
                    ),
                ),
                (
                    "flare",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="plants.flare",
                        verbose_name="flare",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="plants.plan",
                        verbose_name="usage plan",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routine_records",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "record of a recurring duty",
                "verbose_name_plural": "records of recurring duties",
                "ordering": ["done_on", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Routine",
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
                            ("notify", "Notify the local authority"),
                            ("sample", "Take a gas sample"),
                            ("hotline", "Tell the public hotline"),
                            ("publish", "Publish the cause and the prevention"),
                            ("file", "File the report"),
                            ("planned-hotline", "Tell the public hotline of planned flaring"),
                            ("file-plan", "File an improvement plan"),
                            ("fold-plan", "Apply to fold the improvement plan into the usage plan"),
                            ("quarterly-return", "File the quarterly return"),
                            ("gas-test", "Test the gas every six days"),
                            ("calibrate-pilot", "Calibrate the pilot gas meter"),
                            ("calibrate-seal", "Calibrate the water seal gauge"),
                            ("calibrate-steam", "Calibrate the steam meter"),
                            ("publish-plan", "Publish the usage plan"),
                            (
                                "breakdown-notify",
                                "Tell the authority of the breakdown (Air Pollution Control Act)",
                            ),
                            (
                                "breakdown-repair",
                                "Repair the breakdown, or stop operating (Air Pollution Control Act)",
                            ),
                            (
                                "breakdown-report",
                                "Report the breakdown in writing (Air Pollution Control Act)",
                            ),
                        ],
                        max_length=20,
                        verbose_name="duty",
                    ),
                ),
                ("since", models.DateField(verbose_name="tracked from")),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routines",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "recurring duty",
                "verbose_name_plural": "recurring duties",
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "kind"), name="routine_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="MailRoute",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("failures", models.PositiveIntegerField(default=0)),
                (
                    "fault",
                    models.CharField(
                        blank=True,
                        choices=[
                            (
                                "unreachable",
                                "The mail server cannot be reached, or cannot take mail now.",
                            ),
                            ("certificate", "The mail server's certificate is not trusted."),
                            ("password", "The mail server refused the user name or the password."),
                            ("sender", "The mail server refused the sender."),
                            ("deferred", "The mail server asked for it to be sent later."),
                            ("address", "The mail server refused this address."),
                            ("message", "The mail server refused this message."),
                            (
                                "unconfirmed",
                                "The mail server did not confirm it. It may have arrived.",
                            ),
                        ],
                        max_length=12,
                    ),
                ),
                ("detail", models.CharField(blank=True, max_length=300)),
                ("failed_at", models.DateTimeField(null=True)),
                ("retry_at", models.DateTimeField(null=True)),
                ("is_stopped", models.BooleanField(default=False)),
                ("fingerprint", models.CharField(max_length=64, unique=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MailTurn",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("holder", models.UUIDField(null=True)),
                ("until", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Watch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=120)),
                ("known_at", models.DateTimeField(default=plants.clock.now)),
                (
                    "stage",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "Far"), (1, "Near"), (2, "Reached")], default=0
                    ),
                ),
                ("reached_at", models.DateTimeField(null=True)),
                ("flares", models.JSONField(null=True)),
                ("told", models.JSONField(default=dict)),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "key"), name="watch_once")
                ],
            },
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
                            ("unanalysed", "Flaring with no analysis"),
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
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "label"), name="alert_label_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="WatchedFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=32)),
                ("name", models.CharField(max_length=255)),
                ("stamp", models.CharField(max_length=60)),
                ("sha256", models.CharField(max_length=64)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("taken", "Imported"),
                            ("asks", "Needs an answer"),
                            ("refused", "Refused"),
                            ("unended", "Seems unfinished"),
                            ("set-aside", "Set aside"),
                        ],
                        max_length=10,
                    ),
                ),
                ("read_at", models.DateTimeField(default=plants.clock.now)),
                ("vouched", models.CharField(blank=True, max_length=32)),
                ("trouble", models.CharField(blank=True, max_length=32)),
                ("cause_zh", models.TextField(blank=True)),
                ("cause_en", models.TextField(blank=True)),
                ("setup", models.BigIntegerField(default=0)),
                ("packed", models.BinaryField(default=b"")),
                (
                    "plant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="watched_files",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["plant", "state"], name="events_watc_plant_i_c7a374_idx")
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("plant", "key"), name="watched_file_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Wall",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60, verbose_name="where the screen is")),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                (
                    "seen_at",
                    models.DateTimeField(default=plants.clock.now, verbose_name="last seen"),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="set up by",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="walls",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "wall screen",
                "verbose_name_plural": "wall screens",
                "ordering": ["pk"],
            },
        ),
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
        migrations.CreateModel(
            name="Sighting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=plants.clock.now)),
                (
                    "snapshot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sightings",
                        to="events.snapshot",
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
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("snapshot", "user"), name="sighting_once")
                ],
            },
        ),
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
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="channels",
                        to="events.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "channel",
                "verbose_name_plural": "channels",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("meter", "quantity", "sensor"), name="channel_once"
                    )
                ],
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
                (
                    "flare",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="services",
                        to="plants.flare",
                        verbose_name="flare",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="services",
                        to="events.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "flare served",
                "verbose_name_plural": "flares served",
                "ordering": ["pk"],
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
        migrations.CreateModel(
            name="FilePart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "blob",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.blob",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="parts",
                        to="events.datafile",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(db_index=True, max_length=255)),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("size", models.PositiveBigIntegerField()),
                ("at", models.DateTimeField(default=plants.clock.now)),
                ("file_sha256", models.CharField(db_index=True, max_length=64)),
                ("file_size", models.PositiveBigIntegerField()),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="events.datafile",
                    ),
                ),
            ],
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
                (
                    "flare",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.flare",
                        verbose_name="flare",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tags",
                        to="events.source",
                        verbose_name="source",
                    ),
                ),
            ],
            options={
                "verbose_name": "tag",
                "verbose_name_plural": "tags",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("source", "text", "flare"), name="tag_once_a_flare"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("flare", None)),
                        fields=("source", "text"),
                        name="tag_once",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Letter",
            fields=[
                ("failures", models.PositiveIntegerField(default=0)),
                (
                    "fault",
                    models.CharField(
                        blank=True,
                        choices=[
                            (
                                "unreachable",
                                "The mail server cannot be reached, or cannot take mail now.",
                            ),
                            ("certificate", "The mail server's certificate is not trusted."),
                            ("password", "The mail server refused the user name or the password."),
                            ("sender", "The mail server refused the sender."),
                            ("deferred", "The mail server asked for it to be sent later."),
                            ("address", "The mail server refused this address."),
                            ("message", "The mail server refused this message."),
                            (
                                "unconfirmed",
                                "The mail server did not confirm it. It may have arrived.",
                            ),
                        ],
                        max_length=12,
                    ),
                ),
                ("detail", models.CharField(blank=True, max_length=300)),
                ("failed_at", models.DateTimeField(null=True)),
                ("retry_at", models.DateTimeField(null=True)),
                ("is_stopped", models.BooleanField(default=False)),
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("address", models.CharField(max_length=254)),
                ("created_at", models.DateTimeField(default=plants.clock.now)),
                ("doubts", models.PositiveSmallIntegerField(default=0)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="letters",
                        to="events.mailroute",
                    ),
                ),
            ],
            options={
                "abstract": False,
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
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("is_due", True)), fields=["address"], name="alerts_due"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("address", "key"), name="alert_once")
                ],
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
                (
                    "channel",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="days",
                        to="events.channel",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("channel", "day"), name="channel_day_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="CountedSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("unit", models.CharField(max_length=3)),
                ("first_second", models.BigIntegerField()),
                ("first_figure", models.TextField()),
                ("last_second", models.BigIntegerField()),
                ("last_figure", models.TextField()),
                (
                    "channel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="counted",
                        to="events.channel",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Replacement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("old", models.TextField()),
                ("new", models.TextField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("made", "Replaced"),
                            ("waiting", "Waiting"),
                            ("declined", "Declined"),
                            ("overtaken", "Overtaken by a later value"),
                        ],
                        max_length=10,
                    ),
                ),
                ("sender", models.CharField(blank=True, max_length=120)),
                ("file_name", models.CharField(blank=True, max_length=255)),
                ("at", models.DateTimeField(default=plants.clock.now)),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "channel",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.channel",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacements",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["plant", "state", "day"], name="events_repl_plant_i_e0d30a_idx"
                    ),
                    models.Index(fields=["channel", "day"], name="events_repl_channel_0c7687_idx"),
                ],
            },
        ),
        migrations.AddField(
            model_name="dutyrecord",
            name="flares",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="dutyrecord",
            name="was_missed",
            field=models.BooleanField(default=False, verbose_name="was not done"),
        ),
        migrations.AlterField(
            model_name="dutyrecord",
            name="kind",
            field=models.CharField(
                choices=[
                    ("notify", "Notify the local authority"),
                    ("sample", "Take a gas sample"),
                    ("hotline", "Tell the public hotline"),
                    ("publish", "Publish the cause and the prevention"),
                    ("file", "File the report"),
                    ("planned-hotline", "Tell the public hotline of planned flaring"),
                    ("file-plan", "File an improvement plan"),
                    ("fold-plan", "Apply to fold the improvement plan into the usage plan"),
                    ("quarterly-return", "File the quarterly return"),
                    ("gas-test", "Test the gas every six days"),
                    ("calibrate-pilot", "Calibrate the pilot gas meter"),
                    ("calibrate-seal", "Calibrate the water seal gauge"),
                    ("calibrate-steam", "Calibrate the steam meter"),
                    ("publish-plan", "Publish the usage plan"),
                    (
                        "breakdown-notify",
                        "Tell the authority of the breakdown (Air Pollution Control Act)",
                    ),
                    (
                        "breakdown-repair",
                        "Repair the breakdown, or stop operating (Air Pollution Control Act)",
                    ),
                    (
                        "breakdown-report",
                        "Report the breakdown in writing (Air Pollution Control Act)",
                    ),
                ],
                max_length=20,
                verbose_name="duty",
            ),
        ),
        migrations.AddField(
            model_name="meterday",
            name="peak_nm3_per_hour",
            field=models.DecimalField(decimal_places=6, default=0, max_digits=20),
            preserve_default=False,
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
            model_name="meterday",
            name="sulfur_analysed_nm3",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="sulfur_nm3",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="voc_analysed_nm3",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="voc_inlet_kg",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="voc_species",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="nonevent",
            name="seen_nm3",
            field=models.DecimalField(
                decimal_places=6, max_digits=20, null=True, verbose_name="flow (Nm³)"
            ),
        ),
        migrations.AddField(
            model_name="nonevent",
            name="cancelled",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="nonevent",
            name="seen_by_hour",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="nonevent",
            name="unseen_nm3",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="notice",
            name="letter",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="notices",
                to="events.letter",
            ),
        ),
        migrations.AlterField(
            model_name="notice",
            name="plant",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="plants.plant",
            ),
        ),
        migrations.AddField(
            model_name="readingmark",
            name="began_at",
            field=models.DateTimeField(null=True, verbose_name="start of the breakdown"),
        ),
        migrations.AddField(
            model_name="readingmark",
            name="exclusion",
            field=models.CharField(
                choices=[
                    ("holds", "The exclusion holds"),
                    ("pending", "The exclusion is not confirmed yet"),
                    ("fallen", "The exclusion does not hold"),
                ],
                default="holds",
                max_length=10,
                verbose_name="exclusion",
            ),
        ),
        migrations.AlterModelOptions(name="report", options={"verbose_name": "report"}),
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
            model_name="version",
            name="sampled_day",
            field=models.DateField(blank=True, null=True, verbose_name="11. Sampling date"),
        ),
        migrations.AddField(
            model_name="version",
            name="logged_periods",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="version",
            name="follows_readings",
            field=models.BooleanField(default=False, verbose_name="follows the instruments"),
        ),
    ]
