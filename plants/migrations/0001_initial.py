import datetime
from decimal import Decimal

import django.contrib.auth.models
import django.contrib.auth.validators
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import plants.clock
import plants.models.sites


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="Installation",
            fields=[
                (
                    "id",
                    models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False),
                ),
                ("demo", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Plant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("company", models.CharField(max_length=60, verbose_name="company")),
                ("name", models.CharField(max_length=60, verbose_name="plant name")),
                (
                    "site_name",
                    models.CharField(
                        blank=True,
                        help_text="Leave blank to print the company followed by the plant name.",
                        max_length=120,
                        verbose_name="1. Name of the premises",
                    ),
                ),
                (
                    "control_no",
                    plants.models.sites.IdField(
                        max_length=8,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z][0-9]{2}[A-Z0-9][0-9]{4}\\Z",
                                "A control number is a letter, two digits, a letter or digit, and four digits.",
                            )
                        ],
                        verbose_name="2. Control number",
                    ),
                ),
                (
                    "responsible_name",
                    models.CharField(blank=True, max_length=40, verbose_name="3. Person in charge"),
                ),
                (
                    "responsible_phone",
                    models.CharField(blank=True, max_length=40, verbose_name="4. Their phone"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("refinery", "Refinery"),
                            ("cracker", "Naphtha cracker"),
                            ("other", "Other petrochemical plant"),
                        ],
                        default="other",
                        max_length=20,
                        verbose_name="kind of plant",
                    ),
                ),
                (
                    "allows_two_lines",
                    models.BooleanField(
                        default=False,
                        help_text="For a small plant where, say, the plant manager is also the executive.",
                        verbose_name="one person may sign two approver lines",
                    ),
                ),
                (
                    "requires_totp",
                    models.BooleanField(
                        default=False,
                        help_text="Each sets them up with an authenticator app, and gives one at sign-in.",
                        verbose_name="signers must use one-time codes",
                    ),
                ),
                (
                    "amended_rules_from",
                    models.DateField(
                        default=datetime.date(2023, 12, 4),
                        help_text="For the tonnage triggers, the hotline and sampling under Art. 10. Existing flares come under them in phases: ask your authority.",
                        verbose_name="the 2023 amendment applies from",
                    ),
                ),
                (
                    "reading_stamp",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("start", "The start of its interval"),
                            ("end", "The end of its interval"),
                        ],
                        max_length=5,
                        verbose_name="a meter reading's time marks",
                    ),
                ),
            ],
            options={
                "verbose_name": "plant",
                "verbose_name_plural": "plants",
                "ordering": ["control_no"],
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="email address"),
                ),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                (
                    "date_joined",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="date joined"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="As it should print on a signature line.",
                        max_length=40,
                        verbose_name="full name",
                    ),
                ),
                ("phone", models.CharField(blank=True, max_length=40, verbose_name="phone")),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
            ],
            options={
                "verbose_name": "person",
                "verbose_name_plural": "people",
                "ordering": ["username"],
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "effective_from",
                    models.DateField(
                        help_text="It stays in force until the next version's date.",
                        verbose_name="in force from",
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=100, verbose_name="approval's document number"
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "usage plan",
                "verbose_name_plural": "usage plans",
                "ordering": ["plant_id", "-effective_from"],
            },
        ),
        migrations.CreateModel(
            name="MeterGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "consent",
                    models.CharField(
                        help_text="The document number of the letter that allows one report for these flares.",
                        max_length=100,
                        verbose_name="authority's consent",
                    ),
                ),
                ("consented_on", models.DateField(verbose_name="date of consent")),
                (
                    "tip_area_m2",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Needed to check the exit velocity.",
                        max_digits=8,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.0001"))],
                        verbose_name="tip area of the group (m²)",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meter_groups",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "shared meter",
                "verbose_name_plural": "shared meters",
            },
        ),
        migrations.CreateModel(
            name="Membership",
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
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "role",
                "verbose_name_plural": "roles",
            },
        ),
        migrations.CreateModel(
            name="Flare",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    plants.models.sites.IdField(
                        max_length=10,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9][A-Z0-9-]*\\Z",
                                "A flare id is letters and digits, such as A001.",
                            )
                        ],
                        verbose_name="flare id",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=60, verbose_name="description")),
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
                    "retired",
                    models.BooleanField(
                        default=False,
                        help_text="Not offered for new reports.",
                        verbose_name="retired",
                    ),
                ),
                (
                    "meter_group",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="flares",
                        to="plants.metergroup",
                        verbose_name="shared meter",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="flares",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "flare",
                "verbose_name_plural": "flares",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Deputy",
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
                ("first_day", models.DateField(verbose_name="first day")),
                ("last_day", models.DateField(verbose_name="last day")),
                (
                    "signer",
                    models.ForeignKey(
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
                        verbose_name="deputy",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deputies",
                        to="plants.plant",
                        verbose_name="plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "deputy",
                "verbose_name_plural": "deputies",
                "ordering": ["first_day"],
            },
        ),
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=plants.clock.now, verbose_name="time")),
                ("actor_name", models.CharField(blank=True, max_length=200, verbose_name="person")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("create", "Created"),
                            ("change", "Changed"),
                            ("delete", "Deleted"),
                            ("submit", "Submitted"),
                            ("sign", "Signed"),
                            ("approve", "Gave final approval"),
                            ("return", "Returned it"),
                            ("withdraw", "Withdrew it"),
                            ("cancel", "Cancelled it"),
                            ("file", "Recorded the filing"),
                            ("import", "Imported"),
                        ],
                        max_length=20,
                        verbose_name="action",
                    ),
                ),
                ("model", models.CharField(max_length=100)),
                ("label", models.TextField(verbose_name="record")),
                ("subject", models.CharField(db_index=True, max_length=120)),
                (
                    "changes",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "actor",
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
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plants.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "audit entry",
                "verbose_name_plural": "audit entries",
            },
        ),
        migrations.CreateModel(
            name="ReductionItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=10, verbose_name="item number")),
                ("text", models.CharField(max_length=500, verbose_name="measure")),
                (
                    "due_on",
                    models.DateField(blank=True, null=True, verbose_name="to be completed by"),
                ),
                (
                    "completed_on",
                    models.DateField(blank=True, null=True, verbose_name="completed on"),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="plants.plan",
                        verbose_name="usage plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "reduction item",
                "verbose_name_plural": "reduction items",
                "ordering": [django.db.models.functions.text.Length("number"), "number"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="UsageItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=10, verbose_name="item number")),
                (
                    "use",
                    models.CharField(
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
                        verbose_name="occasion",
                    ),
                ),
                (
                    "flow_nm3_per_hour",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="gas flow (Nm³/hr)",
                    ),
                ),
                (
                    "mode",
                    models.CharField(
                        blank=True,
                        choices=[("continuous", "Continuous"), ("batch", "Batch")],
                        max_length=12,
                        verbose_name="continuous or batch",
                    ),
                ),
                (
                    "batch_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=7,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="hours per batch",
                    ),
                ),
                (
                    "composition",
                    models.CharField(blank=True, max_length=200, verbose_name="gas composition"),
                ),
                (
                    "heating_value",
                    models.CharField(blank=True, max_length=40, verbose_name="heating value"),
                ),
                (
                    "description",
                    models.CharField(blank=True, max_length=500, verbose_name="description"),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="plants.plan",
                        verbose_name="usage plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "usage item",
                "verbose_name_plural": "usage items",
                "ordering": [django.db.models.functions.text.Length("number"), "number"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.UniqueConstraint(
                fields=("plant", "effective_from"), name="one_plan_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(fields=("plant", "user", "role"), name="role_once"),
        ),
        migrations.AddConstraint(
            model_name="flare",
            constraint=models.UniqueConstraint(fields=("plant", "code"), name="flare_id_once"),
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(fields=["plant", "-id"], name="plants_audi_plant_i_d804f0_idx"),
        ),
        migrations.AddConstraint(
            model_name="reductionitem",
            constraint=models.UniqueConstraint(
                fields=("plan", "number"), name="reductionitem_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="usageitem",
            constraint=models.UniqueConstraint(fields=("plan", "number"), name="usageitem_once"),
        ),
    ]
