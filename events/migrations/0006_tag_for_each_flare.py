from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0005_drop_readings_by_flare"),
        ("plants", "0002_meters"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="tag",
            name="tag_once",
        ),
        migrations.AddConstraint(
            model_name="tag",
            constraint=models.UniqueConstraint(
                fields=("source", "text", "flare"), name="tag_once_a_flare"
            ),
        ),
        migrations.AddConstraint(
            model_name="tag",
            constraint=models.UniqueConstraint(
                condition=models.Q(("flare", None)), fields=("source", "text"), name="tag_once"
            ),
        ),
    ]
