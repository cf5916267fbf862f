from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0003_phones"),
    ]

    operations = [
        migrations.AddField(
            model_name="earliersettings",
            name="is_exempt",
            field=models.BooleanField(
                default=False,
                help_text="It serves only natural gas or LPG tanks and pressure tanks. Its flow is outside the threshold and the triggers, and it needs no report.",
                verbose_name="exempt under Art. 3",
            ),
        ),
        migrations.AddField(
            model_name="flare",
            name="is_exempt",
            field=models.BooleanField(
                default=False,
                help_text="It serves only natural gas or LPG tanks and pressure tanks. Its flow is outside the threshold and the triggers, and it needs no report.",
                verbose_name="exempt under Art. 3",
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="approved_on",
            field=models.DateField(
                blank=True,
                help_text="The time for publishing the plan runs from this day (Art. 7).",
                null=True,
                verbose_name="approved on",
            ),
        ),
    ]
