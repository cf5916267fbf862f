"""The keys that go into a backup, and putting them back without losing any."""

from contextlib import ExitStack
from pathlib import Path

from django.conf import settings

from events.documents import seal
from plants import clock
from plants.keys import read_or_create

SECRET = "secret.key"
COMPANY_SEAL = "company-seal.p12"
NAMES = (SECRET, seal.OWN_FILE, COMPANY_SEAL)


def in_use() -> dict[str, bytes]:
    """The company's file is taken as it is: its password stays out of the backup."""
    keys = {SECRET: str(settings.SECRET_KEY).encode()}
    if (own := settings.DATA_DIR / seal.OWN_FILE).exists():
        keys[seal.OWN_FILE] = own.read_bytes()
    if settings.SEAL_FILE:
        keys[COMPANY_SEAL] = Path(settings.SEAL_FILE).read_bytes()
    return keys


def install(keys: dict[str, bytes], undo: ExitStack) -> list[Path]:
    """Write them to the data folder. Give the new names of other keys that were in the way."""
    kept = []
    for name, content in keys.items():
        path = settings.DATA_DIR / name
        if path.exists():
            if path.read_bytes() == content:
                continue
            aside = path.rename(f"{path}.before-{clock.now():%Y%m%d-%H%M%S-%f}")
            undo.callback(aside.rename, path)
            kept.append(aside)
        read_or_create(path, content.__bytes__)
        undo.callback(path.unlink)
    return kept
