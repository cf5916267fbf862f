"""Ask for a new password unless the log shows that the person chose the present one."""

from django.db import migrations


def read_the_log(apps, schema_editor):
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


class Migration(migrations.Migration):
    dependencies = [("plants", "0007_invitations")]

    operations = [migrations.RunPython(read_the_log, migrations.RunPython.noop)]
