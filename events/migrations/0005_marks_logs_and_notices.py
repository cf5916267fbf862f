"""Fill in what release 0.1.0 did not keep about marks, the control room's logs and reminders."""

from typing import Any

from django.db import migrations

STAGES = {"soon": 1, "near": 1, "overdue": 2, "reached": 2}


def forwards(apps: Any, editor: Any) -> None:
    note_what_was_seen(apps)
    note_logs(apps)
    remember_what_was_told(apps)
    # PostgreSQL alters no table that has checks pending, and a restore is one transaction.
    editor.connection.check_constraints()


def note_what_was_seen(apps: Any) -> None:
    """Release 0.1.0 did not keep it, so a mark answers the flow that is stored now."""
    for mark in apps.get_model("events", "NonEvent").objects.all():
        days = mark.plant.meter_days.filter(day=mark.day)
        sums = [
            sum(each.flow_nm3 - each.excused_nm3 for each in days.filter(meter__whole_plant=whole))
            for whole in (False, True)
        ]
        mark.seen_nm3 = max(sums) or None
        mark.save()


def note_logs(apps: Any) -> None:
    """Only the control room has written in a draft that has no author."""
    drafts = apps.get_model("events", "Version").objects.filter(state="draft", authors=None)
    for draft in drafts:
        draft.logged_periods = [period for period in draft.periods if period[1] is not None]
        draft.save(update_fields=["logged_periods"])


def remember_what_was_told(apps: Any) -> None:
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


class Migration(migrations.Migration):
    dependencies = [("events", "0004_readings_to_meters")]

    operations = [migrations.RunPython(forwards, migrations.RunPython.noop)]
