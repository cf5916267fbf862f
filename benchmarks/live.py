"""50 plants post a quarter hour to a real server, and one of them crosses the threshold."""

import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer
from queue import Empty, SimpleQueue
from statistics import median
from threading import Thread
from typing import Any

import requests
from django.db import connection
from django.urls import reverse

from benchmarks import harness, records
from events.models import AlertAddress, Token
from plants import clock
from plants.models import Plant, Role
from tests.factories import holder

PLANTS, FLARES, QUARTER = 50, 13, timedelta(minutes=15)
MOST_SECONDS, MOST_SLOWDOWN, MOST_ALERT_SECONDS = 90, 1.5, 60
QUIET_SECONDS, PAUSE = 10, 0.1
SPECIES = "methane ethane propane ethylene propylene n-butane isobutane 1-butene 1,3-butadiene"
SPECIES += " n-pentane hydrogen nitrogen"
# Each flare's 20 channels: their usual values and units.
CHANNELS = {
    "flow": (20, "Nm3/h"),
    "heating-value": (45, "MJ/Nm3"),
    "molar-mass": (30, "kg/kmol"),
    "sulfur": (40, "ppm"),
    "steam": (300, "kg/h"),
    "pilot-gas": (8, "Nm3/h"),
    "pilot-temperature": (650, "°C"),
    "seal-pressure": (200, "mmH2O"),
    **dict.fromkeys(SPECIES.split(), (8.2, "%")),
}


class Historian:
    def __init__(self, address: str, plant: Plant) -> None:
        self.url = f"{address}/api/v1/plants/{plant.control_no}/readings"
        self.secret = Token(plant=plant, name="historian", can_write=True).issue()
        self.chance = random.Random(plant.pk)

    def post(self, *starts: datetime, burning: int = 0) -> None:
        readings: list[dict[str, Any]] = [
            {
                "tag": f"A{flare:03}:{quantity}",
                "start": start.isoformat(),
                "minutes": 15,
                "value": round(usual * self.chance.uniform(0.97, 1.03), 2),
                "unit": unit,
            }
            for start in starts
            for flare in range(1, FLARES + 1)
            for quantity, (usual, unit) in CHANNELS.items()
        ]
        readings[0]["value"] += burning
        with requests.Session() as session:
            session.trust_env = False  # No proxy
            headers = {"Authorization": f"Bearer {self.secret}"}
            send = partial(session.post, self.url, headers=headers, timeout=300)
            if (reply := send(json={"readings": readings})).status_code == 503:
                print("The database was busy, so a post is sent again.")
                reply = send(json={"readings": readings})
        if reply.status_code != 200 or reply.json()["added"] != len(readings):
            raise SystemExit(f"A post got {reply.status_code}: {reply.text[:500]}")


def receiver(arrivals: SimpleQueue[float]) -> HTTPServer:
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            self.rfile.read(int(self.headers["Content-Length"]))
            arrivals.put(time.monotonic())
            self.send_response(200)
            self.end_headers()

        def log_message(self, *args: Any) -> None:
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    Thread(target=server.serve_forever, daemon=True).start()
    return server


def browse(person: harness.Visitor, plant: Plant, *work: Any) -> tuple[float, dict[str, float]]:
    """Read pages while these calls run at once. Gives their time, and each page's median."""
    pages = {
        "plant": reverse("plant", args=[plant.control_no]),
        "reports": reverse("reports", args=[plant.control_no]),
        "day": reverse("day", args=[plant.control_no, clock.today()]),
    }
    person.seconds.clear()
    started = time.monotonic()
    with ThreadPoolExecutor(len(work)) as threads:
        jobs = [threads.submit(lambda call: call() or time.monotonic(), call) for call in work]
        while not (person.seconds and all(job.done() for job in jobs)):
            for name, path in pages.items():
                person.get(name, path)
                time.sleep(PAUSE)
    elapsed = max(job.result() for job in jobs) - started
    return elapsed, {name: median(seconds) for name, seconds in person.seconds.items()}


def show(title: str, seconds: float, busy: dict[str, float], quiet: dict[str, float]) -> float:
    print(f"{title}: {seconds:.1f} s")
    for page, took in busy.items():
        ratio = took / quiet[page]
        print(
            f"  {page}: {quiet[page] * 1000:.0f} ms, then {took * 1000:.0f} ms: {ratio:.2f} times"
        )
    return max(busy[page] / quiet[page] for page in busy)


def time_to_alert(plant: Plant, historian: Historian, start: datetime) -> float:
    """The address is new and the plant was calm, so the first alert is of this post."""
    arrivals: SimpleQueue[float] = SimpleQueue()
    with receiver(arrivals) as server:
        address = AlertAddress(plant=plant, label="receiver")
        address.set_url(f"json://127.0.0.1:{server.server_port}", "JSON")
        address.save()
        started = time.monotonic()
        historian.post(start, burning=80_000)
        try:
            return arrivals.get(timeout=2 * MOST_ALERT_SECONDS) - started
        except Empty:
            raise SystemExit("No alert came.") from None
        finally:
            server.shutdown()


def main() -> int:
    harness.migrate()
    plants = [records.staffed_plant(number) for number in range(1, PLANTS + 1)]
    for plant in plants:
        for flare in range(plant.flares.count() + 1, FLARES + 1):
            plant.flares.create(code=f"A{flare:03}")
    midnight = clock.moment(clock.today())
    begun = (clock.now() - midnight) // QUARTER + 1
    if begun < 4:
        raise SystemExit("Run this after 00:45 in Taipei: it needs some of today behind it.")
    *earlier, first, second, crossing = (midnight + QUARTER * n for n in range(begun))

    with harness.served() as (address, _):
        historians = [Historian(address, plant) for plant in plants]

        def in_turn(*starts: datetime) -> None:
            for each in historians:
                each.post(*starts)

        started = time.monotonic()
        in_turn(*earlier)
        filled = time.monotonic() - started
        print(f"{connection.display_name}: {len(earlier)} earlier quarters took {filled:.0f} s")
        person = harness.Visitor(address, holder(plants[0], Role.PREPARER))
        _, quiet = browse(person, plants[0], lambda: time.sleep(QUIET_SECONDS))
        seconds, busy = browse(person, plants[0], lambda: in_turn(first))
        slowdown = show(f"{PLANTS} posts, one after another", seconds, busy, quiet)
        at_once = [lambda each=each: each.post(second) for each in historians]
        burst, busy = browse(person, plants[0], *at_once)
        show("All in the same instant, when pages have no target", burst, busy, quiet)
        alert = time_to_alert(plants[0], historians[0], crossing)
    print(f"From the post that crosses to the alert: {alert:.1f} s", *person.errors[:10], sep="\n")
    is_quick = max(seconds, burst) < MOST_SECONDS and alert < MOST_ALERT_SECONDS
    return harness.verdict(is_quick and slowdown <= MOST_SLOWDOWN and not person.errors)


if __name__ == "__main__":
    sys.exit(main())
