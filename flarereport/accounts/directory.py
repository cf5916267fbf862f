"""Company accounts: the directory checks the password, and all else stays ours."""

import logging
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext
from django.views.decorators.debug import sensitive_variables

from flarereport.accounts.directory_checks import active_directory, mistakes
from plants.models import User

logger = logging.getLogger(__name__)


def account_name(typed: str) -> str:
    r"""The account that Chen, CORP\chen or chen@corp.example means. An exact username wins."""
    if User.objects.filter(username=typed).exists():
        return typed
    person = _company_account(typed.rpartition("\\")[2].partition("@")[0])
    return person.username if person else typed


def _company_account(name: str) -> User | None:
    """Should two differ only in case, one person there still gets only the older."""
    return User.objects.filter(in_directory=True, username__iexact=name).order_by("pk").first()


class DirectoryBackend(ModelBackend):
    """Answers for company accounts alone, so nobody else ever waits for the directory."""

    @sensitive_variables()
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **kwargs: Any,
    ) -> User | None:
        person = _company_account(username or "")
        if not person or person.username != username:
            return None
        try:
            if person.is_active and _accepts(person.username, password or ""):
                return person
        except ConnectionError as error:
            logger.error("The directory could not be asked: %s", error)
            # It passes through authenticate() to the form, so no failure is counted.
            raise ValidationError(
                gettext(
                    "The company directory cannot be reached, so your password was not checked. "
                    "Try again in a few minutes, or tell your IT department."
                )
            ) from error
        raise PermissionDenied


def _accepts(username: str, password: str) -> bool:
    if not settings.LDAP_URL:
        raise ConnectionError("FLAREREPORT_LDAP_URL is not set.")
    if found := mistakes():
        raise ConnectionError(found[0].msg)
    return bool(active_directory.accepts(username, password))
