"""The demo in a process and a folder of its own, for the scripts that look at it."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PLANT = "/plants/Z9900101/"
PASSWORD = "flare-demo"


@contextmanager
def demo(command: list[str | Path], folder: Path, **settings: str) -> Iterator[str]:
    """Yields its address."""
    ours = ("DJANGO_", "DATABASE_", "FLAREREPORT_", "PYTHONPATH")
    variables = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    with subprocess.Popen(
        [*command, "serve", "--demo", "--port", "0"],
        cwd=folder,
        env=variables | settings | {"FLAREREPORT_DATA_DIR": str(folder)},
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stdout or [])
            address = next(filter(None, found), None) or sys.exit("The demo did not start.")
            yield address[0]
        finally:
            server.terminate()
