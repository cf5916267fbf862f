"""The real settings, for a server whose clock is set off, so that no test meets midnight."""

import os
from datetime import timedelta

from django.utils import timezone

from flarereport.settings import *  # noqa: F403

_now = timezone.now
timezone.now = lambda: _now() + timedelta(seconds=float(os.environ["SHIFT_SECONDS"]))
