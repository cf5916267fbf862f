"""A webhook on loopback, for alerts."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from events.models import AlertAddress

TOKEN = "s3cr3t-t0ken"


def make_address(plant, url, label="Shift"):
    address = AlertAddress(plant=plant, label=label)
    address.set_url(url, "JSON")
    address.save()
    return address


def sent():
    """Wait for the alerts that are leaving in the background."""
    for thread in threading.enumerate():
        if thread.name == "alerts":
            thread.join()


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.messages.append(body["message"])
        self.server.heard.set()
        self.server.gate.wait(30)
        self.send_response(self.server.status)
        self.send_header("Location", "/sign-in")
        self.end_headers()
        self.wfile.write(self.path.encode())  # As services do, it repeats what it was sent.

    def log_message(self, *arguments):
        pass


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"json://127.0.0.1:{self.server_port}/{TOKEN}"
        self.messages, self.status = [], 200
        self.heard, self.gate = threading.Event(), threading.Event()
        self.gate.set()
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def handle_error(self, request, client_address):
        pass  # A sender that gave up has hung up.

    def __exit__(self, *exception):
        self.gate.set()
        self.shutdown()
        self.server_close()
