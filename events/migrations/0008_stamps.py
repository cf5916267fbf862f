from django.db import migrations

from events.models import stamps


class Migration(migrations.Migration):
    dependencies = [("events", "0007_seal_certificates")]

    operations = [
        migrations.RunSQL(
            [
                "CREATE TABLE events_stamp (plant_id bigint NOT NULL, value bigint NOT NULL)",
                "CREATE INDEX events_stamp_sums ON events_stamp (plant_id, value)",
            ],
            "DROP TABLE events_stamp",
        ),
        migrations.RunPython(migrations.RunPython.noop, lambda apps, editor: stamps.unwatch()),
    ]
