"""Only someone who can read the server's output, or its data folder, can claim it."""

import secrets
from pathlib import Path

from django.conf import settings
from django.db import IntegrityError, transaction

from plants.keys import read_or_create
from plants.models import Installation, User


def _token_file() -> Path:
    return Path(settings.DATA_DIR) / "setup.token"


def is_unclaimed() -> bool:
    return not Installation.objects.exists() and not User.objects.exists()


def claim_token() -> str:
    """The same token at every start, until it has been used."""
    return read_or_create(_token_file(), lambda: secrets.token_hex(20).encode()).decode()


def is_claim_token(given: str) -> bool:
    return secrets.compare_digest(given.encode(), claim_token().encode())


def claim(user: User) -> bool:
    """Save `user` as the installation's administrator, unless someone else got there first."""
    try:
        with transaction.atomic():
            # Its key is always 1, so the database lets only one of two racing claims through.
            Installation.objects.create()
            user.is_superuser = True
            user.save()
    except IntegrityError:
        return False
    _token_file().unlink(missing_ok=True)
    return True
