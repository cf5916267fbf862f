import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plants", "0006_role_requests"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="password_origin",
            field=models.CharField(
                choices=[
                    ("own", "Chosen by them"),
                    ("awaited", "Not chosen yet"),
                    ("given", "Set by an administrator: to be changed at sign-in"),
                    ("inherited", "Others may know it: to be changed before signing"),
                ],
                default="own",
                editable=False,
                max_length=10,
                verbose_name="password",
            ),
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "sent_to",
                    models.EmailField(blank=True, max_length=254, verbose_name="link e-mailed to"),
                ),
                ("expires_at", models.DateTimeField(verbose_name="link works until")),
                (
                    "shown_to",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="link shown to",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "password link",
                "constraints": [
                    models.UniqueConstraint(fields=("user",), name="one_invitation_each")
                ],
            },
        ),
    ]
