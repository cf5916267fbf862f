"""gunicorn, run inside this process."""

import gc
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection
from gunicorn.app.base import BaseApplication

from events.compliance import all_plants
from events.live.watching import ROUND_SECONDS, Watcher
from flarereport.demo import feed
from flarereport.serving.loops import Loop, remind, watch
from flarereport.serving.warm_up import WarmUp
from flarereport.web.guards import LARGEST_REQUEST_MB

SWITCH_SECONDS = 0.001  # Python's own is 0.005.


def bind(host: str, port: int) -> socket.socket:
    """Take the port now, so that a clash is known before any slow work."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except OSError:
        listener.close()
        raise
    return listener


def disconnect() -> None:
    """Call before forking: two processes must not share a database connection."""
    connection.close()


def finish_reading(worker: object, request: Any) -> None:
    """Closing on an unread upload resets the connection, and the sender loses our refusal."""
    with suppress(OSError):
        for _ in range(LARGEST_REQUEST_MB):
            if not request.body.read(2**20):
                break


class Server(BaseApplication):
    def __init__(
        self, listener: socket.socket, ready: Callable[[], None], *, is_demo: bool
    ) -> None:
        loops = [
            Loop("Reminding", settings.REMIND_SECONDS, remind),
            Loop("All my plants", settings.REMIND_SECONDS, all_plants.get_ready, in_each=True),
        ]
        if settings.WATCH_DIR:
            watcher = Watcher(Path(settings.WATCH_DIR), is_lasting=True)
            loops.append(Loop("Watching the folder", ROUND_SECONDS, partial(watch, watcher)))
        if is_demo:
            loops.append(Loop("The simulated feed", feed.ROUND_SECONDS, feed.catch_up))
        warm_up = WarmUp()

        def start_background_work(worker: object) -> None:
            for loop in loops:
                loop.start()
            warm_up.start()

        self.options = {
            "bind": f"fd://{listener.detach()}",
            "worker_class": "gthread",
            "workers": settings.WORKERS,
            "threads": settings.THREADS_PER_WORKER,
            "preload_app": True,
            "graceful_timeout": 10,
            "loglevel": "warning",
            "control_socket_disable": True,
            "post_worker_init": start_background_work,
            "post_request": finish_reading,
            "worker_exit": lambda arbiter, worker: warm_up.cancel(),
            "when_ready": lambda arbiter: ready(),
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            if name in self.cfg.settings:  # Older versions have no control socket.
                self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        disconnect()
        handler = WSGIHandler()
        # Or every full collection would walk all the libraries, and stall a request to do it.
        gc.freeze()
        # After each query a page waits this long for a thread that is busy storing readings.
        sys.setswitchinterval(SWITCH_SECONDS)
        return handler
