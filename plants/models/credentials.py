"""What a person proves themselves with: a password here or in the directory, and recovery codes."""

from typing import Any

from axes.utils import reset
from django.conf import settings
from django.contrib.auth import hashers
from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _


class Account(AbstractUser):
    in_directory = models.BooleanField(
        _("company account"),
        default=False,
        help_text=_(
            "Signs in and signs with the password of the same username in the company's "
            "directory. Changing this signs them out and removes their password here."
        ),
    )
    # "new:old". Sessions are tied to the password's hash, and this lets them outlive its upgrade.
    upgraded_session = models.CharField(max_length=129, blank=True, editable=False)

    _password: str | None

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        moved = self._accounts().filter(pk=self.pk).exclude(in_directory=self.in_directory).exists()
        if moved or (self.in_directory and self.has_usable_password()):
            self.set_unusable_password()
            self._password = None
            if fields := kwargs.get("update_fields"):
                kwargs["update_fields"] = {*fields, "password"}
        if self._password is not None:
            reset(username=self.username)  # The wrong guesses were at another password.
        super().save(**kwargs)

    def clean(self) -> None:
        super().clean()
        if not self.in_directory:
            return
        if self.is_superuser:
            raise ValidationError(
                gettext(
                    "The installation's administrator cannot be a company account: they must be "
                    "able to sign in while the directory is down."
                )
            )
        # The directory ignores case, so one person there would be two signers here.
        twins = self._accounts().filter(in_directory=True, username__iexact=self.username)
        if twins.exclude(pk=self.pk).exists():
            raise ValidationError(gettext("Another company account has this username."))

    def check_password(self, raw_password: str) -> bool:
        return hashers.check_password(raw_password, self.password, self._upgrade_hash)

    def get_session_auth_hash(self) -> str:
        current = super().get_session_auth_hash()
        new, _colon, old = self.upgraded_session.partition(":")
        return old if new == current else current

    def _upgrade_hash(self, raw_password: str) -> None:
        """The same password, so nothing is logged. One that was changed meanwhile is left alone."""
        unchanged = self._accounts().filter(pk=self.pk, password=self.password)
        old = self.get_session_auth_hash()
        self.password = hashers.make_password(raw_password)
        self.upgraded_session = f"{super().get_session_auth_hash()}:{old}"
        unchanged.update(password=self.password, upgraded_session=self.upgraded_session)

    def _accounts(self) -> models.QuerySet[Any]:
        return self._meta.default_manager.all()  # type: ignore[union-attr]


class RecoveryCode(models.Model):
    """Stands in for a one-time code, once. Hashed like a password."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="recovery_codes"
    )
    hashed = models.CharField(max_length=128)

    def __str__(self) -> str:
        return str(self.user)
