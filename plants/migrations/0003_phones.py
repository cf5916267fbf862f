from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0002_meters"),
    ]

    operations = [
        migrations.AddField(
            model_name="plant",
            name="authority_phone",
            field=models.CharField(
                blank=True,
                help_text="Shown to the control room while it flares, to tap. Put # before an extension.",
                max_length=40,
                verbose_name="the local authority's phone",
            ),
        ),
        migrations.AddField(
            model_name="plant",
            name="hotline_phone",
            field=models.CharField(
                blank=True, max_length=40, verbose_name="the public hotline's phone"
            ),
        ),
    ]
