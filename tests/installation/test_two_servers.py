"""Two servers on one database, behind nginx with docs/nginx.conf and a certificate of its own."""

import re
import shutil
import socket
import ssl
import subprocess
import time
from contextlib import ExitStack, suppress
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, HTTPSHandler, ProxyHandler, Request, build_opener

import pytest

from events.documents import seal
from tests.factories import PASSWORD
from tests.processes import ROOT, STAFFED_PLANT, Site, new_database
from tests.signoff.notices.conftest import MailServer

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
pytestmark = pytest.mark.skipif(not NGINX, reason="needs nginx")

MAIN_CONF = """
daemon off; master_process off; pid nginx.pid; events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path other; uwsgi_temp_path other; scgi_temp_path other;
    add_header X-Served-By $upstream_addr always;
    include site.conf;
}
"""
SEED = """
from plants.models import Installation
Installation.objects.create()
for flare in ("A001", "A002"):
    sign(sign(submit(draft(plant, date.today() - timedelta(30), flare))))
make_user("late", plant, "manager")  # Hears of the overdue filing only from the servers' rounds.
"""
PLANT = "/plants/E5600001"


def free_ports(count):
    with ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in held]


def wait_until(condition):
    for _ in range(600):
        with suppress(OSError):
            if condition():
                return
        time.sleep(0.1)
    pytest.fail("It never happened.")


def stop(process):
    process.terminate()
    return process.communicate(timeout=60)


def start_nginx(folder, https, http, first, second):
    conf = (ROOT / "docs/nginx.conf").read_text()
    for shipped, ours in {
        "127.0.0.1:8000;": f"127.0.0.1:{first};",
        "127.0.0.1:8001;": f"127.0.0.1:{second};",
        "listen 443": f"listen 127.0.0.1:{https}",
        "listen 80": f"listen 127.0.0.1:{http}",
        "/etc/ssl/flarereport": str(folder),
    }.items():
        assert shipped in conf
        conf = conf.replace(shipped, ours)
    (folder / "site.conf").write_text(conf)
    (folder / "nginx.conf").write_text(MAIN_CONF)
    openssl = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem "
        "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(openssl.split(), cwd=folder, check=True, capture_output=True)
    return subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])


class Browser:
    def __init__(self, origin, certificate):
        self.origin, self.cookies = origin, HTTPCookieProcessor()
        tls = HTTPSHandler(context=ssl.create_default_context(cafile=certificate))
        self.opener = build_opener(ProxyHandler({}), tls, self.cookies)

    def open(self, path, form=None):
        body = form and urlencode(form, doseq=True).encode()
        request = Request(self.origin + path, body, {"Origin": self.origin})
        return self.opener.open(request, timeout=120)

    def upload(self, path, megabytes, headers):
        """The status and the words of its refusal."""
        request = Request(self.origin + path, [bytes(2**20)] * megabytes, headers)
        with pytest.raises(HTTPError) as refusal:
            self.opener.open(request, timeout=120)
        return refusal.value.code, refusal.value.read().decode()

    def fill(self, path, **typed):
        """Fetch a form from one server, tick everything, and send it to the other."""
        page = self.open(path)
        html = page.read().decode()
        for name in ("csrfmiddlewaretoken", "chosen"):
            typed[name] = re.findall(f'name="{name}" value="([^"]+)"', html)
        return page, self.open(path, typed)


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


def test_two_servers_work_as_one(tmp_path, stack):
    mail = MailServer()
    mail.start()
    stack.callback(mail.stop)
    https, http, *ports = free_ports(4)
    origin = f"https://127.0.0.1:{https}"
    site = Site(
        tmp_path / "data",
        FLAREREPORT_BASE_URL=origin,
        FLAREREPORT_WORKERS="1",
        FLAREREPORT_REMIND_SECONDS="1",
        FLAREREPORT_EMAIL_URL=f"smtp://127.0.0.1:{mail.port}",
        FLAREREPORT_EMAIL_FROM="flarereport@example.test",
        **stack.enter_context(new_database()),
    )

    # Both start at once on an empty database, and print the same link.
    servers = [site.start("serve", "--port", port) for port in ports]
    for server in servers:
        stack.callback(stop, server)
    (link,) = {[server.stdout.readline() for _ in range(3)][2].strip() for server in servers}
    assert link.startswith(f"{origin}/setup/claim/")
    stack.callback(stop, start_nginx(tmp_path, https, http, *ports))
    browser = Browser(origin, tmp_path / "certificate.pem")
    site.python(STAFFED_PLANT + SEED)
    wait_until(lambda: browser.open("/healthz").status == 200)

    _, home = browser.fill("/accounts/login/", username="executive", password=PASSWORD)
    assert "/accounts/" not in home.url
    assert {cookie.secure for cookie in browser.cookies.cookiejar} == {True}
    with pytest.raises(HTTPError, match="403"):
        browser.open(f"{PLANT}/reports/sign/", {"password": PASSWORD})

    # With its length, and in chunks; then one that nginx passes on, and that is refused unread.
    for headers in ({"Content-Length": 130 * 2**20}, {}):
        status, words = browser.upload("/verify/", 130, headers)
        assert (status, "110 MB" in words) == (413, True)
    for _ in servers:
        assert browser.upload("/api/v1/plants/E5600001/readings", 30, {})[0] == 401

    form, progress = browser.fill(f"{PLANT}/reports/sign/", password=PASSWORD)
    assert form.headers["X-Served-By"] != progress.headers["X-Served-By"]
    so_far = b""
    while b'<progress value="0.500">' not in so_far and (piece := progress.read1()):
        so_far += piece
    assert b"Went through" not in so_far
    assert b"Went through (2)" in progress.read()

    def from_both(path):
        answers = [browser.open(path) for _ in servers]
        assert len({answer.headers["X-Served-By"] for answer in answers}) == 2
        (content,) = {answer.read() for answer in answers}
        return content

    pdf = from_both(f"{PLANT}/reports/1/v1/document.pdf")
    assert seal.inspect(pdf).intact
    assert from_both("/verify/seal.cer").hex().encode() in pdf.lower()

    wait_until(lambda: "late@example.test" in mail.recipients)
    time.sleep(2)  # Another round of reminders on each server
    complaints = stop(servers[0])[1]
    assert browser.open(f"{PLANT}/reports/1/v1/document.pdf").read() == pdf
    complaints += stop(servers[1])[1]
    assert "Traceback" not in complaints
    lines = [
        line
        for address, message in zip(mail.recipients, mail.messages, strict=True)
        for line in message.get_content().splitlines()
        if address == "late@example.test" and "Overdue since" in line
    ]
    assert len(lines) == len(set(lines)) > 0
