import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import plants.clock


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0008_alerts"),
        ("plants", "0003_feeds_and_alarms"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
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
            ],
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
            ],
        ),
        migrations.AddField(
            model_name="datafile",
            name="is_bundle",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="datafile",
            name="names_other_plants",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="datafile",
            name="sender",
            field=models.CharField(blank=True, max_length=120),
        ),
        migrations.AddIndex(
            model_name="datafile",
            index=models.Index(
                fields=["plant", "imported_at"], name="events_data_plant_i_b0afa0_idx"
            ),
        ),
        migrations.AddField(
            model_name="delivery",
            name="file",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="deliveries",
                to="events.datafile",
            ),
        ),
        migrations.AddField(
            model_name="replacement",
            name="channel",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="events.channel",
            ),
        ),
        migrations.AddField(
            model_name="replacement",
            name="decided_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="replacement",
            name="plant",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="replacements",
                to="plants.plant",
            ),
        ),
        migrations.AddField(
            model_name="watchedfile",
            name="plant",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="watched_files",
                to="plants.plant",
            ),
        ),
        migrations.AddIndex(
            model_name="replacement",
            index=models.Index(
                fields=["plant", "state", "day"], name="events_repl_plant_i_e0d30a_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="replacement",
            index=models.Index(fields=["channel", "day"], name="events_repl_channel_0c7687_idx"),
        ),
        migrations.AddIndex(
            model_name="watchedfile",
            index=models.Index(fields=["plant", "state"], name="events_watc_plant_i_c7a374_idx"),
        ),
        migrations.AddConstraint(
            model_name="watchedfile",
            constraint=models.UniqueConstraint(fields=("plant", "key"), name="watched_file_once"),
        ),
    ]
