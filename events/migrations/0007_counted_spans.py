import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0006_tag_for_each_flare"),
    ]

    operations = [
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
    ]
