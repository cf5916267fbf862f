"""How each channel did over some days: its valid hours, and what it read in them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from events.models import Channel, ChannelDay, Quantity, ReadingMark
from events.models.meters import OF_THE_FLARE, is_analysis
from events.monitoring import runs
from events.monitoring.exemption import are_exempt
from events.monitoring.readings import is_marked
from events.monitoring.runs import DAY, HOUR, SUBSTITUTE, Reading
from events.monitoring.timeline import timeline
from events.rules import regulation
from plants.models import Flare, Plant


@dataclass
class Instrument:
    """Times are in seconds. A substitute value is used, but is not a valid measurement."""

    channel: Channel
    flares: set[Flare]
    days: set[date]  # On which it had to work
    valid: int = 0
    invalid: int = 0
    read: int = 0
    integral: Decimal = Decimal(0)
    lowest: Decimal | None = None
    highest: Decimal | None = None

    @property
    def whole(self) -> int:
        return len(self.days) * DAY

    @property
    def missing(self) -> int:
        return self.whole - self.valid - self.invalid

    @property
    def valid_percent(self) -> Decimal:
        """(T − invalid − missing) ÷ (T − replacement time). No replacement is on record here."""
        return Decimal(self.valid * 100) / self.whole

    @property
    def passes(self) -> bool | None:
        """Art. 6 sets a figure for the pilot sensor alone."""
        if self.channel.quantity != Quantity.PILOT_TEMPERATURE:
            return None
        return self.valid_percent > regulation.PILOT_VALID_PERCENT

    @property
    def mean(self) -> Decimal | None:
        return self.integral / self.read if self.read else None

    @property
    def amount(self) -> Decimal | None:
        """Of a rate by the hour."""
        return self.integral / HOUR if self.read else None

    def take(self, readings: list[Reading], marks: list[ReadingMark]) -> None:
        sound = [each for each in readings if each.is_valid]
        if marks:
            sound = [each for each in sound if not is_marked(each, marks, ReadingMark.Kind.FAULTY)]
        valid = sum(each.end - each.start for each in sound if SUBSTITUTE not in each.text)
        self.valid += valid
        self.invalid += sum(each.end - each.start for each in readings) - valid
        if sound and self.channel.quantity in OF_THE_FLARE:
            values = [(each.value, each.end - each.start) for each in sound]
            self.read += sum(seconds for _, seconds in values)
            self.integral += sum(value * seconds for value, seconds in values)
            seen = [x for x, _ in values] + [
                x for x in (self.lowest, self.highest) if x is not None
            ]
            self.lowest, self.highest = min(seen), max(seen)


def instruments(plant: Plant, first: date, last: date) -> list[Instrument]:
    """Each channel that had begun by `last`, over the days on which it served a flare."""
    channels = Channel.objects.filter(meter__plant=plant, days__day__lte=last).distinct()
    related = channels.prefetch_related("meter__services__flare__earlier_settings")
    days, found = [first + timedelta(n) for n in range((last - first).days + 1)], {}
    for channel in related.order_by("meter", "pk"):
        services = channel.meter.services.all()
        served = {day: [s.flare for s in services if s.covers(day)] for day in days}
        served = {day: its for day, its in served.items() if its and not are_exempt(its, day)}
        if served:
            found[channel.pk] = Instrument(channel, set().union(*served.values()), set(served))
    marks = defaultdict(list)
    standing = ReadingMark.objects.filter(meter_day__plant=plant, withdrawn=False)
    for mark in standing.filter(meter_day__day__range=(first, last)).select_related("meter_day"):
        marks[mark.meter_day.meter_id, Quantity.FLOW.value, mark.meter_day.day].append(mark)
    rows = ChannelDay.objects.filter(channel__in=found, day__range=(first, last))
    for pk, day, packed in rows.values_list("channel", "day", "runs").iterator(chunk_size=200):
        if day in (each := found[pk]).days:
            readings = timeline(runs.unpack(packed), holds=is_analysis(each.channel.quantity))
            each.take(readings, marks[each.channel.meter_id, each.channel.quantity, day])
    # Retiring has no date, so a retired flare's silence is no fault.
    return [
        each
        for each in found.values()
        if each.valid or each.invalid or not all(flare.retired for flare in each.flares)
    ]
