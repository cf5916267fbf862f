"""When to try again after a delivery that failed for a passing reason."""

from datetime import timedelta

WAITS = [timedelta(minutes=each) for each in (0.5, 2, 5, 15, 30, 60)]
GIVE_UP_AFTER = timedelta(days=4)  # RFC 5321 4.5.4.1


def wait_after(failures: int) -> timedelta:
    """
    >>> [str(wait_after(n)) for n in (1, 3, 99)]
    ['0:00:30', '0:05:00', '1:00:00']
    """
    return WAITS[min(failures, len(WAITS)) - 1]
