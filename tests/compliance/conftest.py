from contextlib import ExitStack
from datetime import datetime

import pytest
from django.urls import reverse
from django.utils.timezone import make_aware

from plants import clock


@pytest.fixture
def at():
    """Set the clock, in Taipei time, for the rest of the test."""
    with ExitStack() as stack:
        yield lambda text: stack.enter_context(
            clock.set_to(make_aware(datetime.fromisoformat(text)))
        )


@pytest.fixture
def post(client, plant):
    """Send a form to one of the plant's pages, and follow it to the page it lands on."""

    def send(user, name, *args, **data):
        client.force_login(user)
        return client.post(reverse(name, args=[plant.control_no, *args]), data, follow=True)

    return send
