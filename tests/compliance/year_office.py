"""The steps of a year that are taken at a desk: the clock, reports and the admin site."""

import io
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.core.management import call_command
from django.utils.timezone import make_aware
from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from events.drafts import drafting, from_readings
from events.models import State
from events.signoff import workflow
from events.signoff.moves import Refused
from plants import clock
from plants.models import MeterGroup
from tests import factories
from tests.admin import pages as admin
from tests.compliance.year_checks import Checks
from tests.compliance.year_facts import DAY, Paper, moment
from tests.compliance.year_model import Model

EVE = date(2025, 12, 31)  # The threshold falls from 15,000 to 5,000 overnight.
SETTINGS = {"idle": "idle_nm3_per_hour", "monitor": "has_monitor", "exempt": "is_exempt"}
CHANGES = [
    ("idle", 20),
    ("idle", 300),
    ("monitor", 1),
    ("exempt", 1),
    ("monitor", 0),
    ("exempt", 0),
]
PICKS, FLARES = st.integers(0, 11), st.sampled_from([0, 1, 2])
BURNS = st.fixed_dictionaries(
    {
        "periods": st.sampled_from([[[480, 600]], [[0, 30]], [[60, 180], [900, 1440]]]),
        "flow_reading": st.sampled_from([48_000, 4_000, 0, 240_000]).map(Decimal),
        "use": st.sampled_from(["startup", "emergency"]),
        "is_sampled": st.booleans(),
    }
)


def pick(things, index):
    return sorted(things)[index % len(things)]


def typed(at):
    return {"day": f"{at:%Y/%m/%d}", "minute": f"{at:%H:%M}"}


def has(name):
    return precondition(lambda self: getattr(self.model, name))


class Office(Checks):
    def __init__(self, plant, clients, seen):
        super().__init__(plant, clients, Model(datetime(2026, 1, 1, 16)), seen)
        self.preparer = factories.holder(plant, "preparer")
        self.cancelled = {}  # Day: the Papers that "not an event" took, by serial
        self.corrections = {}  # Version id: the Paper that it will make
        self.clock = ExitStack()
        self.wait(timedelta())

    def teardown(self):
        self.clock.close()
        super().teardown()

    def day(self, index):
        """Few days, so that actions collide."""
        today = self.model.today
        self.last_day = [EVE, today, today - DAY, EVE + DAY][index % 4]
        return self.last_day

    def flare(self, index):
        return self.plant.flares.get(pk=self.flares[index])

    def version(self, index):
        report = self.plant.reports.get(serial=pick(self.model.papers, index))
        self.last_day = report.day
        return report.latest

    def post(self, role, name, *args, **data):
        """Whether the form was taken."""
        response = self.clients[role].post(self.url(name, *args), data)
        assert response.status_code in (200, 302)
        return response.status_code == 302

    # The clock

    @rule(span=st.sampled_from([timedelta(hours=n) for n in (7, 2, 9, 24, 24 * 9)]))
    def wait(self, span):
        self.model.now += span
        self.clock.enter_context(clock.set_to(make_aware(self.model.now)))

    @precondition(lambda self: self.model.today.day > 2)
    @rule()
    def wait_for_new_years_eve(self):
        self.wait(max(datetime(self.model.today.year, 12, 31, 23) - self.model.now, DAY))

    @rule()
    def remind(self):
        call_command("remind", stdout=io.StringIO())
        told = self.preparer.notices.count()
        call_command("remind", stdout=io.StringIO())
        assert self.preparer.notices.count() == told

    # Reports

    def fill_in(self, version, burn):
        """As a preparer would, so that it can be submitted."""
        values = factories.complete_values() | burn | {"flow_note": "儀器維修"}
        values["continuous_monitor"] = not values.pop("is_sampled")
        values["sampled_minute"] = values["periods"][0][0] if burn["is_sampled"] else None
        version = factories.edit(version, filler_name="陳經辦", filler_phone="07-0", **values)
        drafting.attach(self.preparer, version, [("紀錄.txt", b"trip")])
        paper = replace(
            self.model.papers[version.report.serial],
            periods=burn["periods"],
            flow=float(burn["flow_reading"]),
            is_log=False,
            is_analysed=True,
            is_emergency=burn["use"] == "emergency",
            is_sampled=burn["is_sampled"],
        )
        if version.number == 1:
            self.model.papers[version.report.serial] = paper
        else:
            self.corrections[version.pk] = paper

    @rule(flare=FLARES, day=PICKS, burn=BURNS)
    def type_a_report(self, flare, day, burn):
        flare, day = self.flare(flare), self.day(day)
        if flare.pk in self.model.held(day) or moment(day, burn["periods"][-1][1]) > self.model.now:
            return
        version = factories.draft(self.plant, day, flare.code, periods=burn["periods"])
        self.model.papers[version.report.serial] = Paper(day, frozenset([flare.pk]), [])
        self.fill_in(version, burn)

    def take_in(self, version):
        flares = frozenset(flare.pk for flare in version.report.flares.all())
        new = Paper(version.report.day, flares, [])
        paper = self.model.papers.setdefault(version.report.serial, new)
        if version.flow_reading is not None:
            paper.flow = self.model.flow(paper.day, flares)
            assert version.flow_reading == paper.flow
        paper.periods, paper.is_log = version.periods, False
        minute = version.sampled_minute
        paper.is_sampled &= any(a <= (minute or 0) <= (b or 1440) for a, b in version.periods)

    @has("readings")
    @rule(index=PICKS)
    def draft_from_readings(self, index):
        model, (_, day) = self.model, pick(self.model.readings, index)
        allowed = model.held(day) | model.burned(day, False)
        for version in from_readings.draft_day(self.preparer, self.plant, day):
            self.take_in(version)
        assert model.burned(day, True) <= model.held(day) <= allowed
        self.last_day = day

    @has("papers")
    @rule(index=PICKS)
    def take_the_readings_again(self, index):
        if (version := self.version(index)).number == 1:
            with suppress(Refused):
                self.take_in(from_readings.take_readings(self.preparer, version))

    @has("papers")
    @rule(index=PICKS, burn=BURNS)
    def edit(self, index, burn):
        with suppress(Refused):
            self.fill_in(self.version(index), burn)

    @has("papers")
    @rule(index=PICKS, lines=st.sampled_from([4, 4, 2, 1]), burn=BURNS, files=st.booleans())
    def sign(self, index, lines, burn, files):
        version, papers = self.version(index), self.model.papers
        serial = version.report.serial
        with suppress(Refused):
            if not papers[serial].is_analysed or papers[serial].is_open:
                self.fill_in(version, burn)
            for _ in range(lines):
                version = (factories.sign if version.waiting_for else factories.submit)(version)
        if version.state == State.VOID:
            del papers[serial]
        elif version.state == State.APPROVED:
            # The control room may have added a period to a correction.
            paper = self.corrections.pop(version.pk, papers[serial])
            papers[serial] = replace(
                paper, periods=version.periods, is_filed=papers[serial].is_filed
            )
            if files:
                workflow.record_filing(self.preparer, version, filed_on=clock.today(), number="1")
                papers[serial].is_filed = True

    @has("papers")
    @rule(index=PICKS, move=st.sampled_from(["send_back", "withdraw", "cancel"]))
    def take_back(self, index, move):
        user = factories.holder(self.plant, "supervisor" if move == "send_back" else "preparer")
        with suppress(Refused):
            version = getattr(workflow, move)(user, self.version(index), comment="原因")
            if move == "cancel" and version.number == 1:
                del self.model.papers[version.report.serial]

    @has("papers")
    @rule(index=PICKS, voids=st.booleans(), burn=BURNS, lines=st.sampled_from([4, 2, 0]))
    def correct_or_void(self, index, voids, burn, lines):
        live = len(self.model.papers)
        self.sign(index, 4, burn, files=lines != 2)
        if len(self.model.papers) < live:  # That was its voiding.
            return
        with suppress(Refused):
            if voids:
                factories.void(self.version(index))
            else:
                self.fill_in(factories.correct(self.version(index)), burn)
            self.sign(index, lines, burn, files=False)

    # The admin site

    def administer(self, record, page="change", **changes):
        response = admin.submit(self.clients["admin"], admin.url(record, page), **changes)
        assert response.status_code == 302, response.context["errors"]

    @rule(flare=FLARES)
    def rename(self, flare):
        flare = self.flare(flare)
        self.administer(flare, code={"A": "Z", "Z": "A"}[flare.code[0]] + flare.code[1:])

    @rule(flare=FLARES)
    def retire_or_bring_back(self, flare):
        flare = self.flare(flare)
        self.administer(flare, retired="" if flare.retired else "on")
        self.model.retired ^= {flare.pk}

    @rule(since=PICKS)
    def group_or_ungroup(self, since):
        model = self.model
        if not model.grouped:
            consent = {"consent": "同意函", "consented_on": self.day(since)}
            self.administer(
                MeterGroup, "add", plant=self.plant.pk, flares=self.flares[:2], **consent
            )
            model.grouped = set(self.flares[:2])
            return
        self.clients["admin"].post(
            admin.url(self.plant.meter_groups.get(), "delete"), {"post": "1"}
        )
        if not self.plant.meter_groups.exists():  # One that a report cites stays.
            model.grouped = set()

    @rule(
        flare=FLARES,
        change=st.sampled_from(CHANGES),
        is_from_today=st.booleans(),
    )
    def change_a_setting(self, flare, change, is_from_today):
        flare, (name, value), model = self.flare(flare), change, self.model
        if model.setting(flare.pk, name, model.today) != value:
            self.administer(
                flare, since=model.today if is_from_today else "", **{SETTINGS[name]: value or ""}
            )
            model.settings.append(
                (flare.pk, name, model.today if is_from_today else date.min, value)
            )
