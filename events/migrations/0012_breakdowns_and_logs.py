from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def note_logs(apps: Any, editor: Any) -> None:
    """Only the control room has written in a draft that has no author."""
    drafts = apps.get_model("events", "Version").objects.filter(state="draft", authors=None)
    for draft in drafts:
        draft.logged_periods = [period for period in draft.periods if period[1] is not None]
        draft.save(update_fields=["logged_periods"])


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0011_missed_duties"),
        ("plants", "0003_phones"),
    ]

    operations = [
        migrations.AddField(
            model_name="nonevent",
            name="cancelled",
            field=models.JSONField(default=list),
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
        migrations.AddField(
            model_name="version",
            name="logged_periods",
            field=models.JSONField(default=list),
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
        migrations.RunPython(note_logs, migrations.RunPython.noop),
    ]
