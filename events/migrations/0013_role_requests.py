import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0012_sightings"),
        ("plants", "0006_role_requests"),
    ]

    operations = [
        migrations.AlterField(
            model_name="notice",
            name="plant",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="plants.plant",
            ),
        ),
    ]
