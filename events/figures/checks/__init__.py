"""Every error and warning on a report, found in one pass.

An error stops submission. A warning never does, and is frozen into the sheet for the signers.
"""

from events.figures.checks import copied, form, limits, readings
from events.figures.checks.form import before_consent, clash, impossibilities, in_future
from events.figures.checks.problems import Caution, Error, Problem
from events.figures.workings import Workings

__all__ = [
    "Caution",
    "Error",
    "Problem",
    "before_consent",
    "check",
    "clash",
    "impossibilities",
    "in_future",
]


def check(work: Workings) -> list[Problem]:
    return [*form.check(work), *copied.check(work), *readings.check(work), *limits.check(work)]
