"""What the control room's wall shows."""

from datetime import timedelta
from functools import cached_property

from events.compliance import duties
from events.compliance.clocks import Clocks, recent_days, running
from events.compliance.outlook import Outlook
from events.live.now import Now
from events.live.threshold import NEAR_PERCENT
from events.models import Alarm, Quantity
from plants.models import Plant

Kind = Alarm.Kind
OF_THE_FLAME = (Kind.LEAN, Kind.FAST, Kind.COLD)


class Picture:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.now = plant, Now(plant)

    @property
    def is_blind(self) -> bool:
        """By the data's age, not by an alarm, which needs the server's loop to have run."""
        return not self.now.is_fed or any(each.is_silent for each in self.now.flares)

    @property
    def verdict(self) -> str:
        """The worst first. Only the last may look calm."""
        holds = {
            "over": self.now.is_over,
            "silent": self.is_blind,
            "near": self.now.percent >= NEAR_PERCENT,
            "alarm": bool(self.alarms or self.clocks),
            "flaring": any(each.is_flaring for each in self.now.flares),
            "partial": bool(self.unfed),
            "calm": True,
        }
        return next(name for name, is_so in holds.items() if is_so)

    @property
    def unfed(self) -> list[str]:
        """Flares that count towards the total, and send nothing by themselves."""
        return [str(each) for each in self.now.flares if not (each.is_fed or each.is_exempt)]

    @property
    def age_minutes(self) -> int | None:
        """Of the flare that is furthest behind."""
        ages = [each.age for each in self.now.flares if each.age is not None]
        return max(ages) // timedelta(minutes=1) if ages else None

    @cached_property
    def alarms(self) -> dict[str, list[str]]:
        """Each kind once, with its flares, so that any number fits. The total shows its own."""
        names = {str(pk): str(each) for each in self.now.flares for pk in each.meter_ids}
        found: dict[str, list[str]] = {}
        for alarm in self.plant.alarms.standing().filter(kind__in=OF_THE_FLAME):
            found.setdefault(alarm.get_kind_display(), []).append(names.get(alarm.subject, ""))
        for feed in self.now.feeds:
            if feed.is_silent:
                label = f"{Kind.SILENT.label} · {Quantity(feed.quantity).label}"
                found.setdefault(label, []).append(names.get(str(feed.meter_id), ""))
        return {label: sorted(set(flares)) for label, flares in found.items()}

    @cached_property
    def clocks(self) -> Clocks:
        outlook = Outlook(self.plant)
        owed = [duty for day in recent_days() for duty in duties.on_day(outlook, day)]
        return running(self.plant, owed)
