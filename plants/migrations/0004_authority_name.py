from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0003_feeds_and_alarms"),
    ]

    operations = [
        migrations.AddField(
            model_name="plant",
            name="authority_name",
            field=models.CharField(
                blank=True,
                help_text="The addressee of the cover letters that go with filed reports.",
                max_length=60,
                verbose_name="the local authority's full name",
            ),
        ),
    ]
