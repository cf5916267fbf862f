import asyncio
import socket
import threading
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from flarereport.config.mail import smtp_settings


def sent():
    """Wait for the mail that is leaving in the background."""
    for thread in threading.enumerate():
        if thread.name == "mail":
            thread.join()


def use(settings, url):
    settings.EMAIL_URL, settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = url, False, False
    for name, value in smtp_settings(url).items():
        setattr(settings, name, value)


class MailServer:
    """A real SMTP server on loopback, which can go down and come back on the same port."""

    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.messages, self.recipients, self.asked, self.logins = [], [], [], []
        self.refused, self.password, self.answer = {}, "right", "250 OK"
        self.delay, self.hangs_up, self.gate = 0, False, None
        self.controller = None

    def start(self, **options):
        self.stop()
        self.controller = Controller(
            self,
            hostname="127.0.0.1",
            port=self.port,
            ready_timeout=30,
            authenticator=self.authenticate,
            auth_require_tls=False,
            auth_exclude_mechanism=["LOGIN"],
            **options,
        )
        self.controller.start()

    def authenticate(self, server, session, envelope, mechanism, given):
        self.logins.append(password := given.password.decode())
        if password == self.password:
            return AuthResult(success=True)
        return AuthResult(success=False, handled=False, message=f"535 {password} is wrong")

    def stop(self):
        if self.controller:
            self.controller.stop()
            self.controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.asked.append(address)
        envelope.rcpt_tos.append(address)
        return self.refused.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.recipients += envelope.rcpt_tos
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        if self.gate:
            await asyncio.to_thread(self.gate.wait, 30)
        await asyncio.sleep(self.delay)
        if self.hangs_up:
            server.transport.close()
        return self.answer


@pytest.fixture
def smtp(settings, transactional_db):
    server = MailServer()
    use(settings, f"smtp://127.0.0.1:{server.port}")
    settings.DEFAULT_FROM_EMAIL = "flarereport@example.test"
    settings.BASE_URL = "https://flare.example.test"
    server.start()
    yield server
    sent()
    server.stop()
