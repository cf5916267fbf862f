from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0014_letters_and_watches"),
    ]

    operations = [
        migrations.AddField(
            model_name="meterday",
            name="sulfur_analysed_nm3",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="sulfur_nm3",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="voc_analysed_nm3",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="voc_inlet_kg",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="meterday",
            name="voc_species",
            field=models.PositiveSmallIntegerField(default=0),
        ),
    ]
