"""The flares that one report is about."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from events.models import FlareDay
from plants.models import Flare, FlareSettings, MeterGroup, Plant


@dataclass(frozen=True)
class Stack:
    """What field 7 names: one flare, or the flares on a shared meter."""

    flares: tuple[Flare, ...]
    group: MeterGroup | None = None

    def __str__(self) -> str:
        return ",".join(flare.code for flare in self.flares)

    @property
    def key(self) -> str:
        return f"{self}+" if self.group else str(self)

    def settings_on(self, day: date) -> list[FlareSettings]:
        return [flare.settings_on(day) for flare in self.flares]

    def lacks_consent(self, day: date) -> bool:
        return bool(self.group and day < self.group.consented_on)

    def claims(self, day: date) -> QuerySet[FlareDay]:
        """The hold that live reports have on any of these flares that day."""
        return FlareDay.objects.filter(flare__in=self.flares, day=day, claimed=True)


def stacks(plant: Plant) -> list[Stack]:
    """What a new report can be about."""
    flares = plant.flares.filter(retired=False).select_related("meter_group")
    groups: dict[MeterGroup, list[Flare]] = {}
    for flare in flares:
        if flare.meter_group:
            groups.setdefault(flare.meter_group, []).append(flare)
    shared = [Stack(tuple(members), group) for group, members in groups.items() if members[1:]]
    return [*(Stack((flare,)) for flare in flares), *shared]
