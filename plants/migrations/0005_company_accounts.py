import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0004_authority_name"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="in_directory",
            field=models.BooleanField(
                default=False,
                help_text="Signs in and signs with the password of the same username in the company's directory. Changing this signs them out and removes their password here.",
                verbose_name="company account",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="upgraded_session",
            field=models.CharField(blank=True, editable=False, max_length=129),
        ),
        migrations.CreateModel(
            name="RecoveryCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("hashed", models.CharField(max_length=128)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="recovery_codes",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
