from typing import Any

from django.db import migrations, models


def note_what_was_seen(apps: Any, editor: Any) -> None:
    """Release 0.1.0 did not keep it, so a mark answers the flow that is stored now."""
    for mark in apps.get_model("events", "NonEvent").objects.all():
        days = mark.plant.meter_days.filter(day=mark.day)
        sums = [
            sum(each.flow_nm3 - each.excused_nm3 for each in days.filter(meter__whole_plant=whole))
            for whole in (False, True)
        ]
        mark.seen_nm3 = max(sums) or None
        mark.save()
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0009_lab_samples"),
    ]

    operations = [
        migrations.AddField(
            model_name="dutyrecord",
            name="flares",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="nonevent",
            name="seen_nm3",
            field=models.DecimalField(
                decimal_places=6, max_digits=20, null=True, verbose_name="flow (Nm³)"
            ),
        ),
        migrations.RunPython(note_what_was_seen, migrations.RunPython.noop),
    ]
