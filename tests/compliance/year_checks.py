"""What must hold after every step of a plant's year."""

from collections import Counter

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.timezone import make_naive
from hypothesis.stateful import RuleBasedStateMachine, invariant

from events.compliance import duties
from events.compliance.event_days import events_on
from events.compliance.outlook import Outlook
from events.compliance.routines import RULES
from events.models import EDITABLE, Service, State, Version
from events.monitoring.totals import day_totals
from tests.compliance.keeping import assert_kept_is_fresh
from tests.compliance.year_facts import DAY

PAGES = (
    *("day", "plant", "duties", "reports", "day"),
    *("readings", "filing", "flaring-now", "improvement"),
)


class Checks(RuleBasedStateMachine):
    """A subclass acts, and tells `self.model` what it did."""

    def __init__(self, plant, clients, model, seen: Counter):
        super().__init__()
        self.plant, self.clients, self.model, self.seen = plant, clients, model, seen
        self.atomic = transaction.atomic()
        self.atomic.__enter__()
        self.flares = list(plant.flares.values_list("pk", flat=True))
        self.signed = {}  # Snapshot id: all that must never change
        self.sources = set()  # (flare, meter, day) of each file
        self.last_day = model.today

    def teardown(self):
        self.seen["examples"] += 1
        transaction.set_rollback(True)
        self.atomic.__exit__(None, None, None)

    def url(self, name, *args):
        return reverse(name, args=[self.plant.control_no, *args])

    def get(self, role, address):
        response = self.clients[role].get(address)
        assert response.status_code == 200, address
        return response

    def look_around(self):
        """The model is told which flares a meter serves, and what a correction has open."""
        corrections = Version.objects.filter(number__gt=1, state__in=EDITABLE)
        rows = corrections.values_list("report__serial", "periods")
        going_on = {serial for serial, periods in rows if periods[-1:] and periods[-1][1] is None}
        for serial, paper in self.model.papers.items():
            paper.is_open_in_a_correction = serial in going_on
        services = list(Service.objects.all())
        self.model.served = {
            (meter, day): {s.flare_id for s in services if s.meter_id == meter and s.covers(day)}
            for meter, day in self.model.readings
        }

    @invariant()
    def all_is_well(self):
        self.seen["steps"] += 1
        self.outlook = Outlook(self.plant)
        self.look_around()
        self.volume_is_conserved()
        self.no_signed_figure_has_moved()
        self.each_flare_that_burned_has_a_report_or_shows_as_owed()
        self.all_that_is_open_is_in_someones_list(self.the_open_duties_are_those_owed())
        if self.seen["steps"] % 10 == 0:
            assert_kept_is_fresh(self.plant)
        # One page a step, in turn: they are most of the cost.
        page = PAGES[self.seen["steps"] % len(PAGES)]
        self.get("preparer", self.url(page, self.last_day) if page == "day" else self.url(page))

    def volume_is_conserved(self):
        model = self.model
        totals = day_totals(self.plant, model.today - DAY * 4000, model.today)
        expected = {day: sum(model.all_gas(day).values()) for _, day in model.readings}
        assert {day: total.flow_nm3 + total.exempt_nm3 for day, total in totals.items()} == expected
        for flare, meter, day in self.sources:
            assert flare in model.served[meter, day]

    def no_signed_figure_has_moved(self):
        for version in Version.objects.exclude(snapshot=None).select_related("snapshot"):
            figures = [getattr(version, name) for name in Version.FIGURES]
            totals = version.signed_minutes, version.signed_days, version.signed_plant_days
            now = version.typed_values(), version.snapshot.content, figures, totals
            assert self.signed.setdefault(version.snapshot_id, now) == now
            self.seen[version.state] += 1

    def each_flare_that_burned_has_a_report_or_shows_as_owed(self):
        model, live = self.model, self.plant.reports.live().prefetch_related("flares")
        stored = {each.serial: (each.day, {f.pk for f in each.flares.all()}) for each in live}
        assert stored == {serial: (p.day, p.flares) for serial, p in model.papers.items()}
        for event in events_on(self.outlook, model.days()):
            shown = {flare.pk for flare in event.unreported}
            assert model.unreported(event.day, True) <= shown, event.day
            assert shown <= model.unreported(event.day, False), event.day
            self.seen["unreported"] += bool(shown)

    def the_open_duties_are_those_owed(self):
        model = self.model
        found = duties.outstanding(self.outlook)
        recurring = {self.url("routine", *each) for each in model.recurring(self.flares)}
        assert {each.url for each in found if each.kind in RULES} == recurring
        self.seen["recurring"] += len(recurring)
        shown = {(each.day, str(each.kind)): each for each in found if each.kind not in RULES}
        must, may = model.owed(True), model.owed(False)
        plans = [
            {day.year for day, kind in each if kind == "file-plan"} for each in (must, shown, may)
        ]
        assert plans[0] <= plans[1] <= plans[2]
        lost = {each for each in must - set(shown) if each[1] != "file-plan"}
        not_owed = {each for each in set(shown) - may if each[1] != "file-plan"}
        assert not lost, f"Lost: {lost}"
        assert not not_owed, f"Not owed: {not_owed}"
        triggers = {surely: model.triggers(surely) for surely in (True, False)}
        for (day, kind), duty in shown.items():
            self.seen[kind] += 1
            if kind in ("notify", "publish", "file"):
                earliest, latest = sorted(model.due(day, kind, *each) for each in triggers.items())
                due = make_naive(duty.due).replace(second=0, microsecond=0)
                assert earliest <= due <= latest, (day, kind)
        return found

    def all_that_is_open_is_in_someones_list(self, open_duties):
        home = self.home("preparer")
        assert set(home.context["boxes"][0].duties) == set(open_duties)
        for duty in open_duties:
            assert self.links(home, duty.url) or self.links(home, self.url("day", duty.day)), duty
        to_file = Q(state=State.APPROVED) | Q(state=State.VOID, voids=True, filed_on=None)
        for version in Version.objects.filter(to_file | Q(state__in=[*EDITABLE, State.REVIEW])):
            day = self.url("day", version.report.day)
            assert self.links(home, day), version
            if version.waiting_for and version not in home.context["boxes"][0].to_resubmit:
                theirs = self.home(version.waiting_for)
                assert version in theirs.context["boxes"][0].to_sign
                assert self.links(theirs, day), version

    def home(self, role):
        return self.get(role, reverse("home"))

    def links(self, page, address):
        return f'href="{address}"' in page.text
