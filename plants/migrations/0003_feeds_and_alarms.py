import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0002_dated_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="flare",
            name="cold_pilot_celsius",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=200,
                help_text="Only for automatic data: an alarm is raised when every pilot sensor reads less. 200 is our choice, not the regulation's. Blank means no alarm.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1500)],
                verbose_name="cold pilot below (°C)",
            ),
        ),
    ]
