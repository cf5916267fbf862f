"""Read the settings that could be mistyped. A blank variable counts as unset."""

import os
import warnings
from collections.abc import Collection
from contextlib import suppress
from typing import Any
from urllib.parse import SplitResult, urlsplit

import environ


class BadSetting(Exception):
    """Not ImproperlyConfigured, which Django's command line swallows and carries on without."""


def as_typed(name: str) -> str:
    """django-environ would take a value that starts with $ for the name of another variable."""
    return os.environ.get(name, "")


def is_on(name: str) -> bool:
    return bool(environ.Env.parse_value(as_typed(name), bool))


def whole_number(name: str, default: int, *, least: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise BadSetting(f"{name} must be a whole number, {least} or more, not {text!r}.")
    return int(text)


def one_of(name: str, choices: Collection[str], default: str) -> str:
    text = os.environ.get(name, "").strip().lower() or default
    if text not in choices:
        raise BadSetting(f"{name} must be {' or '.join(choices)}, not {text!r}.")
    return text


def url_parts(url: str, *schemes: str) -> SplitResult | None:
    try:
        parts = urlsplit(url)
        return parts if parts.scheme in schemes and parts.hostname and parts.port != 0 else None
    except ValueError:
        return None


def site_address(name: str) -> SplitResult | None:
    text = os.environ.get(name, "").strip().rstrip("/")
    if not text:
        return None
    parts = url_parts(text, "http", "https")
    if not parts or parts.path or parts.query or parts.fragment or parts.username or " " in text:
        raise BadSetting(
            f"{name} must be the address that people open, with no path, such as "
            "https://flare.example.com."
        )
    return parts


def service_address(name: str) -> str:
    """The message never repeats the address, which may hold a password."""
    url = as_typed(name).strip()
    if url and not url_parts(url, "http", "https"):
        raise BadSetting(f"{name} must be an address that starts with http:// or https://.")
    return url


def database(name: str) -> dict[str, Any] | None:
    """The message never repeats the address, which holds a password."""
    url = os.environ.get(name, "").strip()
    if not url:
        return None
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        config: dict[str, Any] = environ.Env.db_url_config(url)
        if config.get("ENGINE", "").endswith((".postgresql", ".sqlite3")) and config["NAME"]:
            return config
    raise BadSetting(
        f"{name} is not the address of a PostgreSQL database. Write it as "
        "postgres://user:password@host:5432/name, and percent-encode any punctuation in the "
        "password. Leave it unset to use SQLite."
    )
