from django.db import migrations

from events.audit import immutable


class Migration(migrations.Migration):
    dependencies = [("events", "0001_initial"), ("plants", "0001_initial")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: immutable.protect(editor.connection),
            lambda apps, editor: immutable.unprotect(editor.connection),
        )
    ]
