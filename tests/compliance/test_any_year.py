"""A plant's year in any order, checked after every step against a model of the rules.

ANY_YEAR=200 plays that many years, with a new seed each time, and prints what they reached.
"""

import os
from collections import Counter
from datetime import timedelta

from django.test import Client
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import initialize, precondition, rule
from hypothesis.stateful import run_state_machine_as_test as run

from events.compliance.duty import RECORDED
from events.models import EDITABLE, PastEvent, ReadingMark, Service
from events.signoff import issuing, seal_history
from tests.compliance.year_facts import BREAKDOWN_DUTIES, DAY, Paper, moment
from tests.compliance.year_office import FLARES, PICKS, Office, has, pick, typed
from tests.documents.sealing import token_issue
from tests.imports.test_readings import HEAD, load

PURGE = dict.fromkeys(range(24), 14)
FILES = {
    "surge": PURGE | {8: 24_000, 9: 24_000},
    "purge": PURGE,
    "small": dict.fromkeys(range(24), 0) | {14: 3_000},
    "between the thresholds": PURGE | {1: 4_000, 15: 4_000},
    "into the night": PURGE | {23: 2_000},
    "the morning, with a gap": {0: 14, 1: 9_000, 3: 9_000, 4: 14},
    "the evening": dict.fromkeys(range(18, 22), 20_000),
    "a high floor": dict.fromkeys(range(24), 250),
}
FILE = st.sampled_from(list(FILES))


class Year(Office):
    @initialize(
        files=st.lists(st.tuples(FLARES, PICKS, FILE), min_size=2, max_size=4), logs=st.booleans()
    )
    def begin(self, files, logs):
        for each in files:
            self.import_readings(*each)
        if logs:
            self.log_a_start(0, 17)

    # Readings

    @rule(flare=FLARES, day=PICKS, file=FILE)
    def import_readings(self, flare, day, file):
        flare, day = self.flare(flare), self.day(day)
        hours = {h: v for h, v in FILES[file].items() if moment(day, h * 60 + 60) <= self.model.now}
        if len(hours) < 3:
            return
        rows = "".join(f"{flare.code},{day} {hour}:00,{nm3}\n" for hour, nm3 in hours.items())
        load(self.plant, HEAD + rows, stamp="start", interval="60")
        (meter,) = [s.meter_id for s in Service.objects.filter(flare=flare) if s.covers(day)]
        self.model.readings.setdefault((meter, day), {}).update(hours)
        self.sources.add((flare.pk, meter, day))

    @has("readings")
    @rule(
        index=PICKS,
        kind=st.sampled_from(["faulty", "breakdown"]),
        hours=st.sampled_from([range(24), range(8, 10), range(12)]),
    )
    def mark_readings(self, index, kind, hours):
        meter, day = pick(self.model.readings, index)
        times = {"start_minute": f"{hours.start}:00", "end_minute": f"{hours.stop}:00"}
        chosen = self.plant.meter_days.get(meter=meter, day=day).pk
        said = {"kind": kind, "meter": chosen, "reason": "跳車", "qualifies": "on"}
        assert self.post("preparer", "mark", day, **said, **times)
        self.model.marks[ReadingMark.objects.latest("pk").pk] = meter, day, kind, hours
        self.last_day = day

    @has("marks")
    @rule(index=PICKS)
    def withdraw_a_mark(self, index):
        mark = pick(self.model.marks, index)
        assert self.post("preparer", "withdraw-mark", self.model.marks.pop(mark)[1], mark=mark)

    @precondition(lambda self: self.model.breakdowns())
    @rule(index=PICKS, minutes=st.sampled_from([(30, 30, 30), (90,), (None,), (30, 30)]))
    def answer_for_a_breakdown(self, index, minutes):
        model, (start, end) = self.model, pick(self.model.breakdowns(), index)
        for kind, minute in zip(BREAKDOWN_DUTIES, minutes, strict=False):
            at, name = minute and start + timedelta(minutes=minute), f"{start:%Y%m%d%H%M}-{kind}"
            said = {name: "done" if at else "missed", f"{name}-how": "電話"}
            said[f"{name}-done_at"] = f"{at:%Y/%m/%d %H:%M}" if at else ""
            if self.post("operator", "record-breakdown", start.date(), **said):
                kept = [a for a in model.answers if not (start <= a[0] < end and a[1] == kind)]
                model.answers = [*kept, (start, kind, at)]

    # The control room

    def take_in_the_logs(self):
        for report in self.plant.reports.live():
            flares = frozenset(flare.pk for flare in report.flares.all())
            new = Paper(report.day, flares, [], is_log=True)
            self.model.papers.setdefault(report.serial, new).periods = report.counted.periods

    def is_logged(self, flare, at):
        """Or else its report is past changing, and the control room was told so."""
        report = self.plant.reports.live().get(day=at.date(), flares=flare)
        minute, version = at.hour * 60 + at.minute, report.latest
        is_in = any(start <= minute < (end or 1441) for start, end in version.periods)
        return is_in or version.state not in EDITABLE or version.voids

    @rule(flare=FLARES, hours_ago=st.sampled_from([1, 0, 3, 17]))
    def log_a_start(self, flare, hours_ago):
        flare, at = self.flare(flare), self.model.now - timedelta(hours=hours_ago)
        group = self.plant.flares.filter(pk__in=self.model.grouped, retired=False)
        key = ",".join(f.code for f in group) + "+" if flare in group and group[1:] else flare.code
        if self.post("operator", "flaring-now", flares=key, **typed(at)):
            assert self.is_logged(flare, at)
            self.take_in_the_logs()
            self.last_day = at.date()

    @precondition(lambda self: any(paper.is_open for paper in self.model.papers.values()))
    @rule(index=PICKS, goes_on=st.booleans())
    def log_a_stop(self, index, goes_on):
        model = self.model
        serial = pick([serial for serial, paper in model.papers.items() if paper.is_open], index)
        paper, data = model.papers[serial], {"goes-on": ""} if goes_on else typed(model.now)
        began = moment(paper.day, self.plant.reports.get(serial=serial).latest.periods[-1][0])
        if self.post("operator", "flaring-stopped", serial, **data):
            last = model.now - timedelta(minutes=1)
            if began <= last and (model.today - paper.day).days <= 7:
                assert all(self.is_logged(flare, last) for flare in paper.flares)
            self.take_in_the_logs()

    @rule(day=PICKS, hour=st.sampled_from([0, 12, 22]), days=st.integers(0, 1))
    def plan_or_call_off(self, day, hour, days):
        day = self.day(day)
        if self.model.plans.pop(day, None):
            planned = self.plant.planned_flaring.get(start__date=day)
            assert self.post("operator", "change-planned", planned.pk, remove="")
            return
        start, last = moment(day, hour * 60), day + DAY * days
        if self.post("operator", "add-planned", **typed(start), last_day=last, purpose="歲修"):
            self.model.plans[day] = start, last

    # Duties

    @rule(index=PICKS, whole_day=st.booleans())
    def record_duties(self, index, whole_day):
        model = self.model
        owed = sorted(each for each in model.owed(True) if each[1] in RECORDED)
        said = {"how": "電話", "published_text": "公告", **typed(model.now)}
        for day, kind in owed:
            if (day, kind) == pick(owed, index) or (whole_day and day == pick(owed, index)[0]):
                assert self.post("preparer", "duty", day, kind, **said)
                model.records[day, kind] = {each: model.flares(day, each) for each in (True, False)}

    @has("records")
    @rule(index=PICKS)
    def remove_a_record(self, index):
        key = pick(self.model.records, index)
        assert self.post("preparer", "duty", *key, remove="")
        del self.model.records[key]

    @rule(day=PICKS)
    def say_it_was_no_event(self, day):
        day, model = self.day(day), self.model
        shown = self.clients["preparer"].get(self.url("non-event", day)).context["stake"].token
        if self.post("preparer", "non-event", day, reason="校正訊號", shown=shown):
            was_over = {each: model.is_over(day, each) for each in (True, False)}
            model.dismissed[day] = model.tested(day, True), was_over
            for serial in [serial for serial, paper in model.papers.items() if paper.day == day]:
                self.cancelled.setdefault(day, {})[serial] = model.papers.pop(serial)

    @has("dismissed")
    @rule(index=PICKS)
    def say_it_was_one_after_all(self, index):
        day = pick(self.model.dismissed, index)
        assert self.post("preparer", "non-event", day, remove="")
        del self.model.dismissed[day]
        for serial, paper in sorted(self.cancelled.pop(day, {}).items(), reverse=True):
            if not paper.flares & self.model.held(day):
                self.model.papers[serial] = paper

    @rule(index=PICKS)
    def see_to_the_recurring_duties(self, index):
        model = self.model
        if not model.routines_since:
            since = dict.fromkeys(["quarterly-return", "gas-test"], model.today)
            assert self.post("preparer", "choose-routines", **since)
            model.routines_since = model.today
        elif owed := model.recurring(self.flares):
            kind, number = pick(owed, index)
            if self.post("preparer", "routine", kind, number, done_on=model.today):
                model.returns |= {number} if kind == "quarterly-return" else set()

    @rule(flare=FLARES, day=PICKS, size=st.sampled_from([(1, 0), (1, 2500), (30, 0)]))
    def enter_or_remove_a_past_event(self, flare, day, size):
        if len(self.model.past) > 1:
            assert self.post("preparer", "remove-past-event", self.model.past.popitem()[0])
            return
        (count, kg), flare, last = size, self.flares[flare], self.day(day)
        days = [last - DAY * n for n in range(count)]
        span = {"start": f"{days[-1]} 0:10", "end": f"{last} 0:50"}
        if self.post("preparer", "past-events", flare=flare, voc_kg=kg, **span):
            self.model.past[PastEvent.objects.latest("pk").pk] = flare, days, kg


def test_any_year(plant, signers, operator, plant_admin, monkeypatch):
    # Real documents are tested elsewhere, and would make this a hundred times slower.
    monkeypatch.setattr(issuing, "render", token_issue)
    monkeypatch.setattr(seal_history, "warn_of_a_change", lambda: None)
    plant.flares.create(code="A003")
    clients, seen = {}, Counter()
    for member in plant.memberships.all():
        clients[member.role] = Client()
        clients[member.role].force_login(member.user)
    years = int(os.environ.get("ANY_YEAR", 0))
    limits = settings(
        max_examples=years or 2,
        derandomize=not years,
        stateful_step_count=30,
        phases=[Phase.generate],  # Shrinking would take an hour.
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    try:
        run(lambda: Year(plant, clients, seen), settings=limits)
    finally:
        print(dict(seen))
    assert seen["unreported"], "The years were too quiet to prove anything."
