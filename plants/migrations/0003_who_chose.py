"""Ask for a new password unless the log shows that the person chose the present one."""

from typing import Any

from django.db import migrations


def read_the_log(apps: Any, editor: Any) -> None:
    people = apps.get_model("plants", "User").objects
    entries = apps.get_model("plants", "AuditEntry").objects.filter(model="plants.user", plant=None)
    chose = {}
    for entry in entries.order_by("pk").iterator():
        person = int(entry.subject.partition(":")[2])
        if entry.action == "create":
            # Nobody is signed in at the first-run claim, createsuperuser or the demo.
            chose[person] = entry.actor_id is None
        elif "password" in entry.changes:
            # A reset by e-mail names nobody. Nor does changepassword, so neither counts.
            chose[person] = entry.actor_id == person
    trusted = [person for person, did in chose.items() if did]
    people.exclude(pk__in=trusted).update(password_origin="inherited")
    # PostgreSQL alters no table that has checks pending, and a restore is one transaction.
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("plants", "0002_settings_and_accounts")]

    operations = [migrations.RunPython(read_the_log, migrations.RunPython.noop)]
