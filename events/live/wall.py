"""What the control room's wall shows."""

from datetime import timedelta
from functools import cached_property
from itertools import pairwise

from events.compliance import duties
from events.compliance.clocks import Clocks, recent_days, running
from events.compliance.outlook import Outlook
from events.live import flames
from events.live.now import FlareNow, Now
from events.live.threshold import NEAR_PERCENT
from events.models import Alarm, Quantity
from events.rules import regulation
from plants.models import Plant

Kind = Alarm.Kind
MINUTE = timedelta(minutes=1)


class Picture:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.now = plant, Now(plant)

    @property
    def is_blind(self) -> bool:
        """By the data's age, not by an alarm, which needs the server's loop to have run."""
        return bool(self.silent) or not any(each.is_fed for each in self.now.flares)

    @cached_property
    def silent(self) -> list[FlareNow]:
        fed = (each for each in self.now.flares if each.is_fed)
        return [each for each in fed if each.is_silent or not each.rate or each.rate.is_stale]

    @property
    def is_behind(self) -> bool:
        """A feed may keep its rhythm, and still be too slow for the hour that the law gives."""
        return (self.age_minutes or 0) * MINUTE > regulation.NOTIFY.span

    @property
    def lacks_a_rate(self) -> bool:
        return self.is_blind or self.is_behind or self.has_unfed_flares

    @cached_property
    def has_gaps(self) -> bool:
        """Whether any of today, before a meter's last reading, has no valid flow."""
        outlets = (each.outlet(self.now.day) for each in self.now.flares if not each.is_exempt)
        for readings in (each for outlet in outlets if outlet for each in outlet.readings):
            spans = [(reading.start, reading.end) for reading, _rate in readings.rates]
            if any(start > end for (_, end), (start, _) in pairwise([(0, 0), *spans])):
                return True
        return False

    @property
    def verdict(self) -> str:
        """The worst first. Only the last may look calm."""
        holds = {
            "over": self.now.is_over,
            "near": self.now.percent >= NEAR_PERCENT,
            "silent": self.is_blind,
            "alarm": bool(self.alarms or self.clocks),
            "behind": self.is_behind,
            "flaring": any(each.is_flaring for each in self.now.flares),
            "partial": self.has_unfed_flares,
            "calm": True,
        }
        return next(name for name, is_so in holds.items() if is_so)

    @property
    def has_unfed_flares(self) -> bool:
        return not all(each.is_fed or each.is_exempt for each in self.now.flares)

    @property
    def age_minutes(self) -> int | None:
        """Of the flare that is furthest behind."""
        ages = [each.age for each in self.now.flares if each.age is not None]
        return max(ages) // MINUTE if ages else None

    @cached_property
    def alarms(self) -> dict[str, list[str]]:
        """Each kind once, with its flares, so that any number fits. The total shows its own."""
        names = {str(pk): str(each) for each in self.now.flares for pk in each.meter_ids}
        found: dict[str, list[str]] = {}
        for alarm in self.plant.alarms.standing().filter(kind__in=flames.KINDS):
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
