from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0006_drop_replaced_fields"),
    ]

    operations = [
        migrations.AddField(
            model_name="nonevent",
            name="seen_by_hour",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="nonevent",
            name="unseen_nm3",
            field=models.FloatField(default=0),
        ),
    ]
