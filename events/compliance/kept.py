"""What a process has worked out about a plant, kept until a record or the date changes.

It is shared between requests. So it is only for pages that write nothing, it must not be altered,
and it may hold nothing that depends on the reader, the language or the time of day.
"""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

from events.models.stamps import Stamps
from plants import clock
from plants.models import Plant

T = TypeVar("T")


class Kept(Generic[T]):
    def __init__(self, work_out: Callable[..., T], *, most: int) -> None:
        self.work_out, self.most = work_out, most
        self._found: dict[Hashable, tuple[Hashable, T]] = {}  # The last used comes last.
        self._lock = Lock()

    def __call__(self, plant: Plant, *args: Hashable, stamps: Stamps | None = None) -> T:
        stamp = (stamps or Stamps()).of(plant.pk)
        key, basis = (plant.pk, *args), (stamp, clock.today())
        found = self._found.get(key)
        if not found or found[0] != basis or stamp is None:
            # Everything is read after the stamp, even the plant, so nothing is older than it.
            found = basis, self.work_out(Plant.objects.get(pk=plant.pk), *args)
        with self._lock:
            self._found.pop(key, None)
            self._found[key] = found
            if len(self._found) > self.most:
                del self._found[next(iter(self._found))]
        return found[1]
