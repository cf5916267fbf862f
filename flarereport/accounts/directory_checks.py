"""Check the FLAREREPORT_LDAP_ settings."""

import ssl
from importlib.util import find_spec
from typing import Any

from django.conf import settings
from django.core import checks

from events.documents.lazy import on_first_use
from flarereport.config.environment import url_parts

active_directory = on_first_use("flarereport.accounts.active_directory")

NEEDED = {
    "LDAP_BASE": "Say where people are looked for, such as DC=example,DC=com.",
    "LDAP_USER": "Name a read-only account that looks people up, such as flare@example.com.",
    "LDAP_PASSWORD": "Give the password of FLAREREPORT_LDAP_USER.",
}


def check_directory(**kwargs: Any) -> list[checks.CheckMessage]:
    if not settings.LDAP_URL:
        return []
    if found := mistakes():
        return found
    try:
        active_directory.try_settings()
    except ConnectionError as error:
        # Only a warning: local accounts must get in while the directory is down.
        hint = (
            "Company accounts cannot sign in until it can. Check the host and port, that its "
            "certificate names that host and comes from FLAREREPORT_LDAP_CA_FILE, and the user, "
            "password and base."
        )
        message = f"The directory could not be asked: {error}"
        return [checks.Warning(message, hint, id="flarereport.W030")]
    return []


def mistakes() -> list[checks.CheckMessage]:
    found = {
        f"FLAREREPORT_LDAP_URL is set, but FLAREREPORT_{name} is not.": hint
        for name, hint in NEEDED.items()
        if not getattr(settings, name)
    }
    if not _is_one_host(settings.LDAP_URL):
        found["FLAREREPORT_LDAP_URL is not the address of one LDAP server."] = (
            "Write it as ldaps://dc.example.com, or as ldap://dc.example.com for StartTLS."
        )
    if settings.LDAP_CA_FILE and not _holds_certificates(settings.LDAP_CA_FILE):
        found["FLAREREPORT_LDAP_CA_FILE cannot be read as PEM certificates."] = (
            "Check the path and who may read it. On Windows, export it as Base-64 encoded X.509."
        )
    if not find_spec("ldap"):
        found["FLAREREPORT_LDAP_URL is set, but python-ldap is not installed."] = (
            "Install the extra [ldap], as docs/directory.md describes."
        )
    return [checks.Error(text, hint, id="flarereport.E030") for text, hint in found.items()]


def _is_one_host(url: str) -> bool:
    """libldap would take a list, whose later addresses might not be encrypted."""
    parts = url_parts(url, "ldap", "ldaps")
    is_bare = parts and url.rstrip("/").lower() == f"{parts.scheme}://{parts.netloc}".lower()
    return bool(is_bare) and not set(url) & set(" ,@")


def _holds_certificates(path: str) -> bool:
    try:
        ssl.create_default_context(cafile=path)
    except OSError:
        return False
    return True
