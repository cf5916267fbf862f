"""Real servers, fed by folder and by API, which are killed and then run two at once."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from plants import clock
from tests.databases import migrated_database
from tests.installation.test_two_servers import free_ports, stop, wait_until
from tests.processes import Site
from tests.signoff.notices.receiver import TOKEN, Receiver

PLANTS = FIRST, SECOND = "E5600001", "E5600002"
# 320 Nm³ a minute against 5,000 a day: 13 minutes are 83%, and the 16th crosses.
RATE, NEAR, OVER = 19_200, range(13), range(13, 16)
SEED = """
from events.models import Token
from plants.models import Installation
from tests.factories import *
from tests.signoff.notices.receiver import make_address
Installation.objects.create()
for number in {plants}:
    plant = make_plant(number, number)
    make_user(number, plant, "operator", "preparer")
    make_address(plant, "{url}")
    print(Token(plant=plant, name="Historian", can_write=True).issue())
"""
# At the worst moment: the readings, the alert and the draft are written, and not yet committed.
SERVE_AND_DIE = """
import os, signal
from django.core.management import call_command
from events.live import following
follow = following.after_delivery
def follow_and_die(plant, written):
    follow(plant, written)
    if plant.reports.exists():
        os.killpg(0, signal.SIGKILL)
following.after_delivery = follow_and_die
os.setsid()  # The group is this server and its workers.
call_command("serve", "--port", "{port}")
"""
STORED = """
import json
from events.models import *
print(json.dumps({
    "alerts": sorted(Alert.objects.values_list("is_due", flat=True)),
    "reports": Report.objects.count(),
    "told": [f"{each.user.username} {each.text_en}" for each in Notice.objects.all()],
}))
"""


class Historian:
    def __init__(self, folder, tokens, noon):
        self.folder, self.tokens = folder, dict(zip(PLANTS, tokens, strict=True))
        self.began = noon - timedelta(minutes=16)

    def at(self, minute):
        return self.began + timedelta(minutes=minute)

    def drop(self, plant, minutes):
        rows = [f"{self.at(each):%Y-%m-%d %H:%M},{RATE}\n" for each in minutes]
        (self.folder / plant).mkdir(parents=True, exist_ok=True)
        file = self.folder / plant / f"flow-{minutes[0]}.csv"
        file.write_text("".join(["Start time,A001 flow (Nm3/h)\n", *rows]))

    def post(self, port, plant, minutes):
        reading = {"tag": "A001", "minutes": 1, "value": RATE, "unit": "Nm3/h"}
        readings = [reading | {"start": self.at(each).isoformat()} for each in minutes]
        return self.ask(port, plant, "readings", json.dumps({"readings": readings}).encode())

    def ask(self, port, plant, path, body=None):
        headers = {"Authorization": f"Bearer {self.tokens[plant]}"}
        headers["Content-Type"] = "application/json"
        request = Request(f"http://127.0.0.1:{port}/api/v1/plants/{plant}/{path}", body, headers)
        with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
            return json.load(answer)


def test_a_crossing_is_told_once_through_kills_and_two_servers(tmp_path):
    noon = clock.moment(clock.today(), 12 * 60)
    with ExitStack() as stack:
        phone, ports = stack.enter_context(Receiver()), free_ports(2)
        site = Site(
            tmp_path / "data",
            DJANGO_SETTINGS_MODULE="tests.installation.shifted_clock",
            SHIFT_SECONDS=(noon - clock.now()).total_seconds(),
            FLAREREPORT_WORKERS="1",
            FLAREREPORT_REMIND_SECONDS="1",
            FLAREREPORT_WATCH_DIR=tmp_path / "share",
            **stack.enter_context(migrated_database(tmp_path / "data")),
        )
        site.folder.mkdir(exist_ok=True)
        tokens = site.python(SEED.format(plants=PLANTS, url=phone.url)).split()
        historian = Historian(tmp_path / "share", tokens, noon)

        def start(*arguments):
            server = site.start(*arguments)
            stack.callback(stop, server)
            return server

        def heard():
            return sorted(tuple(message.split()[:2]) for message in phone.messages)

        def stored():
            return json.loads(site.python(STORED))

        # A command that ends at once still sends its alert.
        historian.drop(SECOND, NEAR)
        site.run("watch", historian.folder, "--once")
        assert heard() == [(SECOND, "Near")]

        # Killed in the middle of a post, and then in the middle of a file
        dying = ("shell", "--no-imports", "-c", SERVE_AND_DIE.format(port=ports[0]))
        server = start(*dying)
        assert "Serving" in server.stdout.readline()
        assert historian.post(ports[0], FIRST, NEAR)["added"] == 13
        wait_until(lambda: len(phone.messages) == 2)
        wait_until(lambda: stored()["alerts"] == [False, False])
        with pytest.raises(ConnectionError):
            historian.post(ports[0], SECOND, OVER)
        assert server.wait(60) == -signal.SIGKILL
        historian.drop(FIRST, OVER)
        assert start(*dying).wait(300) == -signal.SIGKILL
        assert heard() == [(FIRST, "Near"), (SECOND, "Near")]

        # Both servers find the file, and both are sent the post that got no answer.
        servers = [start("serve", "--port", port) for port in ports]
        for server in servers:
            assert "Serving" in server.stdout.readline(), server.stderr.read()
        with ThreadPoolExecutor() as pool:
            receipts = pool.map(lambda port: historian.post(port, SECOND, OVER), ports)
        assert sorted((each["added"], each["unchanged"]) for each in receipts) == [(0, 3), (3, 0)]
        wait_until(lambda: len(phone.messages) >= 4)
        for port, plant in zip(ports, PLANTS, strict=True):
            day = historian.ask(port, plant, f"days/{noon.date()}")
            assert float(day["flow_nm3"]) == 5_120
            assert day["crossed_at"] == f"{historian.at(16):%H:%M}"
            (report,) = historian.ask(port, plant, "reports")["items"]
            assert (report["flares"], report["state"]) == (["A001"], "draft")
        end = stored()  # Which takes long enough for another round on each server
        complaints = "".join(stop(server)[1] for server in servers)

    assert heard() == [(plant, news) for plant in PLANTS for news in ("Near", "Over")]
    assert not [message for message in phone.messages if "Sent again" in message]
    assert (end["alerts"], end["reports"]) == ([False] * 4, 2)
    for news in ("Near the threshold", "Over the threshold"):
        assert sorted(each.split()[0] for each in end["told"] if news in each) == list(PLANTS)
    assert "Traceback" not in complaints
    assert TOKEN not in complaints
