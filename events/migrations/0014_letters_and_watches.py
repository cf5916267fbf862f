import uuid
from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import plants.clock

STAGES = {"soon": 1, "near": 1, "overdue": 2, "reached": 2}


def remember_what_was_told(apps: Any, editor: Any) -> None:
    """Release 0.1.0 kept it in its notices' keys, such as duty:1:2026-03-04:notify:soon."""
    notice_model, watch_model = (apps.get_model("events", name) for name in ("Notice", "Watch"))
    watches: dict[tuple[int, str], Any] = {}
    for notice in notice_model.objects.filter(key__regex="^(duty|trigger):").order_by("pk"):
        sort, _, when, what, stage, *_ = notice.key.split(":")
        key, user = f"{sort}:{when}:{what}", str(notice.user_id)
        new = watch_model(plant_id=notice.plant_id, key=key, known_at=notice.created_at)
        watch = watches.setdefault((notice.plant_id, key), new)
        watch.stage = max(watch.stage, STAGES.get(stage, 0))
        watch.told[user] = max(watch.told.get(user, 0), STAGES.get(stage, 0))
        if watch.stage == STAGES["reached"] and not watch.reached_at:
            watch.reached_at = notice.created_at
    watch_model.objects.bulk_create(watches.values())
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0013_exemption_and_routines"),
        ("plants", "0003_phones"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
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
        migrations.RemoveField(
            model_name="notice",
            name="mail_claim",
        ),
        migrations.RemoveField(
            model_name="notice",
            name="mail_claimed_at",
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
        migrations.RunPython(remember_what_was_told, migrations.RunPython.noop),
    ]
