import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0012_breakdowns_and_logs"),
        ("plants", "0004_exemption_and_routines"),
    ]

    operations = [
        migrations.AlterField(
            model_name="breakdownrecord",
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
    ]
