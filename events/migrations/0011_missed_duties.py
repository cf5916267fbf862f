from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0010_marks_answer_facts"),
    ]

    operations = [
        migrations.AddField(
            model_name="dutyrecord",
            name="was_missed",
            field=models.BooleanField(default=False, verbose_name="was not done"),
        ),
    ]
