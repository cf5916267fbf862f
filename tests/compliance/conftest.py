from contextlib import ExitStack
from datetime import datetime

import pytest
from django.utils.timezone import make_aware

from plants import clock


@pytest.fixture
def at():
    """Set the clock, in Taipei time, for the rest of the test."""
    with ExitStack() as stack:
        yield lambda text: stack.enter_context(
            clock.set_to(make_aware(datetime.fromisoformat(text)))
        )
