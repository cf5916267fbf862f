"""What the benchmarks share: databases, a real server, a person at a browser, and the verdict."""

import re
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import requests
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.urls import reverse
from lxml import html

from events.models import Version
from plants.models import User
from tests.factories import PASSWORD

COMMAND = str(Path(sys.executable).with_name("flarereport"))


def migrate() -> None:
    call_command("migrate", verbosity=0)


def use_database(name: str) -> Path:
    """Switch to the SQLite database of another data folder, and return that folder."""
    folder = settings.DATA_DIR / name
    folder.mkdir(exist_ok=True)
    connection.close()
    connection.settings_dict["NAME"] = folder / "flarereport.sqlite3"
    return folder


def compare(
    page: str,
    requests: dict[str, dict[str, Callable[[], Any]]],
    rounds: int,
    *,
    is_repeat: bool = False,
) -> float:
    """A page's median time in the second of two databases, over that in the first.

    Each database's plant displaces the other's from what the process keeps. So a request costs
    what it does after a change, unless it `is_repeat` of one just made.
    """
    seconds = defaultdict(list)
    for name in [*requests] * rounds:
        if is_repeat:
            use_database(name)
            requests[name][page]()
        use_database(name)  # So each request opens the database afresh, as it does in the server.
        started = time.process_time()
        status = requests[name][page]().status_code
        seconds[name].append(time.process_time() - started)
        if status != 200:
            raise SystemExit(f"{page} answered {status}.")
    small, large = (median(each) * 1000 for each in seconds.values())
    print(f"{page}: {small:.0f} ms, then {large:.0f} ms: {large / small:.2f} times", flush=True)
    return large / small


def verdict(held: bool) -> int:
    print("The target holds." if held else "The target was missed.")
    return 0 if held else 1


@contextmanager
def served() -> Iterator[tuple[str, int]]:
    """`flarereport serve` on a free loopback port. Yields its address and its process id."""
    command = [COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())
            if not address:
                raise SystemExit("The server did not start.")
            yield address[0], server.pid
        finally:
            server.terminate()


class Visitor:
    """One signed-in person. Keeps the time of each request by its kind, and every error."""

    def __init__(self, address: str, user: User) -> None:
        self.address, self.session = address, requests.Session()
        self.session.trust_env = False  # No proxy
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.get("sign in", reverse("login"))
        credentials = {"username": user.username, "password": PASSWORD}
        self.post("sign in", reverse("login"), credentials, expect=302)
        self.seconds.clear()

    def get(self, kind: str, path: str) -> requests.Response:
        return self._request(kind, "GET", path, None, 200)

    def post(self, kind: str, path: str, data: dict[str, Any], *, expect: int) -> requests.Response:
        token = {"csrfmiddlewaretoken": self.session.cookies["csrftoken"]}
        return self._request(kind, "POST", path, data | token, expect)

    def sign(self, version: Version, move: str = "sign") -> None:
        page = html.fromstring(self.get("read", version.get_absolute_url()).text)
        data = {"shown": page.xpath("//input[@name='shown']/@value")[0], "password": PASSWORD}
        self.post("sign", version.url(move), data, expect=302)

    def _request(
        self, kind: str, method: str, path: str, data: Any, expect: int
    ) -> requests.Response:
        started = time.perf_counter()
        response = self.session.request(
            method, self.address + path, data=data, allow_redirects=False, timeout=60
        )
        self.seconds[kind].append(time.perf_counter() - started)
        if response.status_code != expect:
            self.errors.append(f"{method} {path}: {response.status_code}")
        return response
