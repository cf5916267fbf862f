"""The code on an approved cover: 80 random bits, in Crockford's base 32 so that it can be typed."""

import re
import secrets
import unicodedata

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
LENGTH = 16
LOOKALIKES = str.maketrans("OIL", "011")


def new() -> str:
    return _grouped("".join(secrets.choice(ALPHABET) for _ in range(LENGTH)))


def read(typed: str) -> str:
    """Forgives case, spaces, full-width typing, and the whole address in place of its end."""
    last = unicodedata.normalize("NFKC", typed).strip().rstrip("/").rpartition("/")[2]
    return _grouped(re.sub("[^0-9A-Z]", "", last.upper()).translate(LOOKALIKES))


def _grouped(characters: str) -> str:
    return "-".join(re.findall(".{1,4}", characters))
