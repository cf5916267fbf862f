from collections.abc import Iterator
from contextlib import contextmanager

from events.models import Version
from plants.models import AuditEntry


def announce(version: Version, entry: AuditEntry) -> None:
    """Tell whoever should hear of the move that `entry` records."""


@contextmanager
def gathered() -> Iterator[None]:
    """Hold e-mail back until the block ends, so that a batch sends each person one."""
    yield
