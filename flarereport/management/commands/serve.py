import errno
import socket
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from django.conf import settings
from django.core.checks import CRITICAL
from django.core.checks.registry import registry
from django.core.management import CommandParser, call_command
from django.urls import reverse
from django.utils.translation import gettext as _

from events.management.base import PlainCommand
from events.rules.messages import BadInput
from flarereport import schema
from flarereport.accounts.claim import claim_token, is_unclaimed
from flarereport.demo import feed
from flarereport.first_run.steps import unfinished_step
from flarereport.serving.checks import FOR_APPROVALS
from flarereport.serving.server import Server, bind, disconnect
from plants.models import Installation

EVERY_ADDRESS = ("0.0.0.0", "::")


class Command(PlainCommand):
    help = "Bring the database up to date, then serve the application until Ctrl-C."
    # They are slow, so handle() takes the port first.
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # The console entry looks for exactly "--demo".
        parser.add_argument("--demo", action="store_true", help="serve the demo's fictional plants")
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        with _listener(host, port) as listener:
            self.check(tags=list(registry.tags_available() - {FOR_APPROVALS}))
            self.check(tags=[FOR_APPROVALS], fail_level=CRITICAL)
            with schema.locked():
                schema.migrate()
            if demo and not Installation.is_demo():
                self._announce([_("Loading the demo...")])
                _apart(call_command, "demo")
            if demo:
                _apart(feed.catch_up)  # First, or its time off would count as silence.
            name = "127.0.0.1" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
            settings.ALLOWED_HOSTS.append(name)
            greeting = _greeting(host, name, listener.getsockname()[1])
            Server(listener, is_demo=demo, ready=lambda: self._announce(greeting)).run()

    def _announce(self, lines: list[str]) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _listener(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise BadInput("The port must be from 0 to 65535, not %(port)s.", port=str(port))
    try:
        return bind(host, port)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise BadInput(
                "Port %(port)s is already in use. Stop the program that has it, "
                "or choose another with --port (with make, PORT=).",
                port=str(port),
            ) from error
        raise BadInput(
            "Cannot listen on %(host)s port %(port)s: %(cause)s.",
            host=host,
            port=str(port),
            cause=error.strerror,
        ) from error


def _apart(work: Callable[..., object], *arguments: str) -> None:
    """In a process of its own: workers must inherit neither Pango's state nor a thread's."""
    disconnect()
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        pool.submit(work, *arguments).result()


def _greeting(host: str, name: str, port: int) -> list[str]:
    address = f"http://{name}:{port}"
    serving = _("Serving at %(address)s (Ctrl-C stops it). Data folder: %(folder)s")
    lines = [serving % {"address": f"{address}/", "folder": settings.DATA_DIR}]
    if host in EVERY_ADDRESS and not settings.BASE_URL:
        others = _(
            "Other computers can use %(address)s. For any other name or IP address, list it in "
            "FLAREREPORT_ALLOWED_HOSTS."
        )
        lines.append(others % {"address": f"http://{socket.gethostname()}:{port}/"})
    public = settings.BASE_URL or address
    if is_unclaimed():
        lines.append(_("To create the administrator's account, open this private link:"))
        lines.append(f"  {public}{reverse('setup-claim', args=[claim_token()])}")
    elif unfinished_step():
        unfinished = _("Set-up is not finished. Carry on at %(address)s")
        lines.append(unfinished % {"address": public + reverse("setup")})
    return lines
