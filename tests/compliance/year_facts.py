"""The first half of the model: what has happened at a plant, and what its meters make of it."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

HOUR, DAY = timedelta(hours=1), timedelta(1)
BREAKDOWN_DUTIES = ("breakdown-notify", "breakdown-repair", "breakdown-report")


def threshold(day):
    return 15_000 if day.year < 2026 else 5_000


def moment(day, minute=0):
    return datetime.combine(day, time()) + timedelta(minutes=minute)


@dataclass
class Paper:
    """A live report, by the version that counts."""

    day: date
    flares: frozenset
    periods: list
    flow: float | None = None
    is_log: bool = False  # Only the control room has written in it.
    is_analysed: bool = False
    is_emergency: bool = False
    is_sampled: bool = False
    is_filed: bool = False
    is_open_in_a_correction: bool = False

    @property
    def is_open(self):
        return self.is_open_in_a_correction or any(end is None for _, end in self.periods)


@dataclass
class Facts:
    """All that people have done, as they would remember it."""

    now: datetime
    papers: dict = field(default_factory=dict)  # By serial
    readings: dict = field(default_factory=dict)  # (meter, day): {hour: Nm³}
    served: dict = field(default_factory=dict)  # (meter, day): flares
    marks: dict = field(default_factory=dict)  # id: (meter, day, kind, hours)
    answers: list = field(default_factory=list)  # (a breakdown's start, kind, done at or None)
    settings: list = field(default_factory=list)  # (flare, name, since, value), oldest first
    retired: set = field(default_factory=set)
    grouped: set = field(default_factory=set)
    plans: dict = field(default_factory=dict)  # First day: (start, last day)
    past: dict = field(default_factory=dict)  # id: (flare, days, kg of VOCs)
    dismissed: dict = field(default_factory=dict)  # Day: the gas seen, and whether it was over
    records: dict = field(default_factory=dict)  # (day, kind): {surely: the flares known then}
    routines_since: date | None = None
    returns: set = field(default_factory=set)  # The quarters that were filed, such as 20254

    @property
    def today(self):
        return self.now.date()

    def setting(self, flare, name, day):
        held = [v for f, n, since, v in self.settings if (f, n) == (flare, name) and since <= day]
        return held[-1] if held else 0

    def marked(self, day, kind):
        marks = [mark for mark in self.marks.values() if mark[1:3] == (day, kind)]
        return {(meter, hour) for meter, _, _, hours in marks for hour in hours}

    def all_gas(self, day):
        """Nm³ by meter and hour."""
        faulty = self.marked(day, "faulty")
        return {
            (meter, hour): nm3
            for (meter, read), hours in self.readings.items()
            for hour, nm3 in hours.items()
            if read == day and (meter, hour) not in faulty
        }

    def bound(self, flares, day):
        return {flare for flare in flares if not self.setting(flare, "exempt", day)}

    def meters(self, day):
        """Those that the chapter applies to, with their flares."""
        served = {meter: flares for (meter, read), flares in self.served.items() if read == day}
        return {meter: flares for meter, flares in served.items() if self.bound(flares, day)}

    def gas(self, day):
        meters = self.meters(day)
        return {key: nm3 for key, nm3 in self.all_gas(day).items() if key[0] in meters}

    def flow(self, day, flares, with_partners=False):
        if with_partners and flares & self.grouped:
            flares = flares | self.grouped
        gas = self.all_gas(day).items()
        return sum(nm3 for (meter, _), nm3 in gas if self.served[meter, day] & flares)

    def breakdowns(self):
        """The start and end of each unbroken stretch of marked hours."""
        hours = {
            moment(day, hour * 60)
            for _, day, kind, hours in self.marks.values()
            for hour in hours
            if kind == "breakdown"
        }
        starts = sorted(hour for hour in hours if hour - HOUR not in hours)
        ends = sorted(hour + HOUR for hour in hours if hour + HOUR not in hours)
        return list(zip(starts, ends, strict=True))

    def verdicts(self, start, end):
        """Whether each of a breakdown's duties was done in time. None if nobody has said."""
        dues = start + HOUR, start + DAY, moment(start.date() + DAY * 16)
        verdicts = dict.fromkeys(BREAKDOWN_DUTIES)
        for began, kind, at in self.answers:
            if start <= began < end:
                is_in_time = bool(at and at <= dues[BREAKDOWN_DUTIES.index(kind)])
                verdicts[kind] = verdicts[kind] or is_in_time
        return verdicts

    def metered_flares(self, day):
        return set().union(*self.meters(day).values())

    def tested(self, day, surely):
        """A breakdown's flow is out of the test only if its three deadlines are met."""
        met, marked = {True, None} if surely else {True}, self.marked(day, "breakdown")
        spans = [span for span in self.breakdowns() if set(self.verdicts(*span).values()) <= met]
        return {
            (meter, hour): nm3
            for (meter, hour), nm3 in self.gas(day).items()
            if (meter, hour) not in marked
            or not any(start <= moment(day, hour * 60) < end for start, end in spans)
        }

    def is_over(self, day, surely):
        return sum(self.tested(day, surely).values()) > threshold(day)

    def crossing(self, day, surely):
        gas = self.tested(day, surely)
        by_hour = (sum(v for (_, hour), v in gas.items() if hour < end) for end in range(25))
        return next((end * 60 for end, nm3 in enumerate(by_hour) if nm3 > threshold(day)), None)

    def above_idle(self, day):
        """The meters and hours of flaring."""
        gas = self.gas(day)
        levels = {
            meter: sum(self.setting(flare, "idle", day) for flare in flares)
            for meter, flares in self.meters(day).items()
        }
        if sum(nm3 for (meter, _), nm3 in gas.items() if nm3 <= levels[meter]) > threshold(day):
            levels = dict.fromkeys(levels, 0)
        return {(meter, hour) for (meter, hour), nm3 in gas.items() if nm3 > levels[meter]}

    def burned(self, day, surely):
        """Flares that may share a report may be taken as one."""
        flares, above = set(), self.above_idle(day)
        for meter, served in self.meters(day).items():
            shared = [p.flares for p in self.papers.values() if p.day == day and p.flares & served]
            together = served.union(*shared, self.grouped if served & self.grouped else ())
            others = [m for m, theirs in self.meters(day).items() if theirs & together]
            if not surely:
                flares |= together if any(m in others for m, _ in above) else set()
            elif any(
                m == meter and (len(others) == 1 or self.gas(day)[m, h] > 999) for m, h in above
            ):
                bound, is_disused = self.bound(served, day), together <= self.retired
                flares |= bound if is_disused else bound - self.retired
        return flares

    def is_quiet(self, day, flares):
        """Whether the meters show that a logged flaring made no event of the day."""
        is_whole = len(self.gas(day)) == 24 * len(self.meters(day))
        is_read = day < self.today and is_whole and flares <= self.metered_flares(day)
        return is_read and not self.is_over(day, surely=False)
