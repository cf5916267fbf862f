"""Which meter a flare's readings belong to. No function here moves a reading that is stored."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import Max, Min

from events.models import Channel, ChannelDay, FlareDay, Meter, Service
from plants.models import Flare, MeterGroup, Plant


class Meters:
    """One plant's meters and channels, made as they are first needed. Hold the plant's lock.

    The import's own audit entry stands for the new ones.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._services: dict[int, list[Service]] = defaultdict(list)
        for service in Service.objects.filter(meter__plant=plant).select_related("meter"):
            self._services[service.flare_id].append(service)
        channels = Channel.objects.filter(meter__plant=plant)
        self.channels = {(each.meter_id, each.quantity, each.sensor): each for each in channels}
        self._whole_plant: Meter | None = None

    def of(self, flare: Flare | None, day: date, pipe: str = "") -> Meter:
        """With no flare, the meter for the plant's daily totals."""
        if flare is None:
            found = self._whole_plant or self.plant.meters.filter(whole_plant=True).first()
            self._whole_plant = found or self._new_meter(whole_plant=True)
            return self._whole_plant
        if meter := self._serving(flare, day, pipe):
            return meter
        group = list(flare.meter_group.flares.all()) if flare.meter_group else [flare]
        shared = next(filter(None, (self._serving(each, day, pipe) for each in group)), None)
        # Dates on record that keep a flare off the shared meter stand. Putting it there would
        # write its readings over another flare's.
        if shared and not self._on(flare, pipe):
            meter, served = shared, [each for each in group if not self._on(each, pipe)]
        else:
            free = [each for each in group if self._is_free(each, day, pipe)]
            meter, served = self._new_meter(pipe=pipe), free if flare in free else [flare]
        for each in served:
            self._serve(meter, each, day)
        return meter

    def channel(self, meter: Meter, quantity: str, sensor: str) -> Channel:
        key = meter.pk, quantity, sensor
        if key not in self.channels:
            self.channels[key] = meter.channels.create(quantity=quantity, sensor=sensor)
        return self.channels[key]

    def _serving(self, flare: Flare, day: date, pipe: str) -> Meter | None:
        return next((each.meter for each in self._on(flare, pipe) if each.covers(day)), None)

    def _on(self, flare: Flare, pipe: str) -> list[Service]:
        return [each for each in self._services[flare.pk] if each.meter.pipe == pipe]

    def _is_free(self, flare: Flare, day: date, pipe: str) -> bool:
        """Whether it has no meter on this day or after it."""
        return all(each.last_day and each.last_day < day for each in self._on(flare, pipe))

    def _new_meter(self, **fields: object) -> Meter:
        return Meter.objects.bulk_create([Meter(plant=self.plant, **fields)])[0]

    def _serve(self, meter: Meter, flare: Flare, day: date) -> None:
        """For all the days around this one on which no other meter serves the flare."""
        others = self._on(flare, meter.pipe)
        ended = [each.last_day for each in others if each.last_day and each.last_day < day]
        later = [each.first_day for each in others if each.first_day and each.first_day > day]
        service = Service(
            meter=meter,
            flare=flare,
            first_day=max(ended) + timedelta(1) if ended else None,
            last_day=min(later) - timedelta(1) if later else None,
        )
        self._services[flare.pk] += Service.objects.bulk_create([service])


def regroup(group: MeterGroup, chosen: Collection[Flare]) -> list[Flare]:
    """Make these the group's flares, on one meter. Gives those that came or went."""
    members = list(Flare.objects.filter(meter_group=group))
    # If all of them leave, the last keeps the meter: the first by id that is still in service.
    leaving = sorted(set(members) - set(chosen), key=lambda f: (f.retired, f.code), reverse=True)
    coming = [flare for flare in chosen if flare not in members]
    for flare in leaving:
        part(flare)
    if coming:
        join(chosen, group.consented_on)
    for flare in [*leaving, *coming]:
        flare.meter_group = group if flare in coming else None
        flare.save(update_fields=["meter_group"])
    return [*leaving, *coming]


def join(flares: Collection[Flare], since: date) -> None:
    """Put these flares on the meter that was read last, each after its own meter's last reading.

    That meter's days before `since`, and those that have a report, keep the flares they had.
    """
    current = _current(flares)
    if not current:
        return
    meter = max((each.meter for each in current), key=lambda each: _read(each)[1] or date.min)
    first_read = _read(meter)[0]
    settled = [since - timedelta(1)] if first_read and first_read < since else []
    claims = FlareDay.objects.filter(
        flare__in=flares, claimed=True, day__in=meter.days.values("day")
    )
    reported = claims.aggregate(day=Max("day"))["day"]
    for flare in flares:
        own = next((each for each in current if each.flare_id == flare.pk), None)
        if own and own.meter == meter:
            continue
        if own:
            _end(own)
        ended = flare.services.filter(meter__pipe="").aggregate(day=Max("last_day"))["day"]
        last = max(filter(None, [*settled, reported, ended]), default=None)
        if own and own.pk:  # A late file for the days between is still its own meter's.
            own.last_day = last
            own.save()
        meter.services.create(flare=flare, first_day=last + timedelta(1) if last else None)


def part(flare: Flare) -> None:
    """Take a flare off the meter that it shares, from the day after that meter's last reading."""
    for service in _current([flare]):
        if service.meter.services.filter(last_day=None).exclude(flare=flare).exists():
            _end(service)


def _current(flares: Collection[Flare]) -> list[Service]:
    services = Service.objects.filter(flare__in=flares, last_day=None, meter__pipe="")
    return list(services.select_related("meter").order_by("meter"))


def _read(meter: Meter) -> tuple[date | None, date | None]:
    """Its first and last day with readings."""
    days = ChannelDay.objects.filter(channel__meter=meter).aggregate(a=Min("day"), b=Max("day"))
    return days["a"], days["b"]


def _end(service: Service) -> None:
    last = _read(service.meter)[1]
    if last and last >= (service.first_day or date.min):
        service.last_day = last
        service.save()
    else:
        service.delete()
