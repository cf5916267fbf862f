"""The real settings, with a clock that gains a minute for each byte of the file `ahead`."""

from datetime import timedelta

from django.utils import timezone

from flarereport.settings import *  # noqa: F403
from flarereport.settings import DATA_DIR

_now = timezone.now
timezone.now = lambda: _now() + timedelta(minutes=(DATA_DIR / "ahead").stat().st_size)
