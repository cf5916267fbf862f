import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import plants.clock


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0009_intake"),
        ("plants", "0003_feeds_and_alarms"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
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
    ]
