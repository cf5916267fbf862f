import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("events", "0005_marks_logs_and_notices")]

    operations = [
        migrations.AlterField(
            model_name="meterday",
            name="meter",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="days", to="events.meter"
            ),
        ),
        migrations.RemoveConstraint(
            model_name="meterday",
            name="meter_day_once",
        ),
        migrations.RemoveConstraint(
            model_name="meterday",
            name="daily_total_once",
        ),
        migrations.RemoveField(
            model_name="meterday",
            name="flare",
        ),
        migrations.RemoveField(
            model_name="meterday",
            name="invalid",
        ),
        migrations.RemoveField(
            model_name="meterday",
            name="molar_mass",
        ),
        migrations.RemoveField(
            model_name="meterday",
            name="sha256",
        ),
        migrations.RemoveField(
            model_name="meterday",
            name="unit",
        ),
        migrations.RemoveField(
            model_name="meterday",
            name="values",
        ),
        migrations.RemoveField(
            model_name="version",
            name="meter_day",
        ),
        migrations.RemoveField(
            model_name="version",
            name="metered_reading",
        ),
        migrations.RemoveField(
            model_name="version",
            name="readings_sha256",
        ),
        migrations.AddConstraint(
            model_name="meterday",
            constraint=models.UniqueConstraint(fields=("meter", "day"), name="one_day_a_meter"),
        ),
        migrations.RemoveField(
            model_name="notice",
            name="mail_claim",
        ),
        migrations.RemoveField(
            model_name="notice",
            name="mail_claimed_at",
        ),
    ]
