"""Private files in the data folder, each made once."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


def read_or_create(path: Path, make: Callable[[], bytes]) -> bytes:
    """Return the file's content, first creating it, readable by its owner alone, if need be."""
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
            draft.write(make())
            draft.flush()
            os.fsync(draft.fileno())
            # A link fails if the name is taken, so racing processes all end up with one key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_bytes()
