"""Which meter a flare's readings belong to. No function here moves a reading that is stored."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import Max, Min

from events.models import Channel, ChannelDay, Meter, Service
from plants.models import Flare, Plant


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
        sharers = list(flare.meter_group.flares.all()) if flare.meter_group else [flare]
        shared = (self._serving(each, day, pipe) for each in sharers)
        meter = next(filter(None, shared), None) or self._new_meter(pipe=pipe)
        for each in sharers:
            if not self._serving(each, day, pipe):
                self._serve(meter, each, day)
        return meter

    def channel(self, meter: Meter, quantity: str, sensor: str) -> Channel:
        key = meter.pk, quantity, sensor
        if key not in self.channels:
            self.channels[key] = meter.channels.create(quantity=quantity, sensor=sensor)
        return self.channels[key]

    def _serving(self, flare: Flare, day: date, pipe: str) -> Meter | None:
        for service in self._services[flare.pk]:
            if service.meter.pipe == pipe and service.covers(day):
                return service.meter
        return None

    def _new_meter(self, **fields: object) -> Meter:
        return Meter.objects.bulk_create([Meter(plant=self.plant, **fields)])[0]

    def _serve(self, meter: Meter, flare: Flare, day: date) -> None:
        """For all the days around this one on which no other meter serves the flare."""
        others = [each for each in self._services[flare.pk] if each.meter.pipe == meter.pipe]
        ended = [each.last_day for each in others if each.last_day and each.last_day < day]
        later = [each.first_day for each in others if each.first_day and each.first_day > day]
        service = Service(
            meter=meter,
            flare=flare,
            first_day=max(ended) + timedelta(1) if ended else None,
            last_day=min(later) - timedelta(1) if later else None,
        )
        self._services[flare.pk] += Service.objects.bulk_create([service])


def join(flares: Collection[Flare], since: date) -> None:
    """Put these flares on one meter, each from the day after its own meter's last reading.

    A flare with no readings joins on `since`, so that the meter's earlier days keep their flare.
    """
    current = list(_current(flares))
    if not current:
        return
    meter = max((each.meter for each in current), key=lambda each: _read(each)[1] or date.min)
    first_read = _read(meter)[0]
    for flare in flares:
        own = [each for each in current if each.flare_id == flare.pk]
        if any(each.meter == meter for each in own):
            continue
        for service in own:
            _end(service)
        ended = flare.services.filter(meter__pipe="").aggregate(day=Max("last_day"))["day"]
        starts = [ended + timedelta(1)] if ended else []
        if first_read and first_read < since:
            starts.append(since)
        meter.services.create(flare=flare, first_day=max(starts, default=None))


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
