"""The real settings, for a server whose clock is set off, so that no test meets midnight."""

import os
from datetime import timedelta

from django.utils import timezone

from flarereport.settings import *  # noqa: F403

# pytest imports this file too, for its doctests.
if seconds := os.environ.get("SHIFT_SECONDS"):
    _now, _shift = timezone.now, timedelta(seconds=float(seconds))
    timezone.now = lambda: _now() + _shift
