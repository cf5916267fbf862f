"""Random edits and moves, checked against a model that counts minute by minute."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from hypothesis.stateful import run_state_machine_as_test as run

from events.figures.ledger import Ledger
from events.models import State, Version
from events.rules.hours import Totals
from events.signoff import issuing, workflow
from events.signoff.moves import Refused
from tests import factories
from tests.documents.sealing import token_issue
from tests.factories import fresh

DAYS = st.sampled_from([date(2025, 12, 31) + timedelta(days) for days in range(4)])
FLARES = st.sampled_from(["A001", "A002"])
BURNS = st.fixed_dictionaries(
    {
        "periods": st.sampled_from([[[0, 1440]], [[60, 180], [600, 675]], [[480, 500]]]),
        "flow_reading": st.sampled_from([Decimal(0), Decimal(9000), Decimal(48000)]),
    }
)
PICKS = st.integers(0, 20)


class Office(RuleBasedStateMachine):
    def __init__(self, plant, signers, seen):
        super().__init__()
        self.plant, self.preparer, self.supervisor, self.seen = plant, *signers[:2], seen
        self.atomic = transaction.atomic()
        self.atomic.__enter__()
        self.latest = []  # Each report's newest version
        self.typed = {}  # Version id: its periods and flow
        self.counted = {}  # (flare, day): the id of the version that should count
        self.approved = {}  # Version id: all that must never change

    def teardown(self):
        self.seen.update(Version.objects.values_list("state", flat=True))
        transaction.set_rollback(True)
        self.atomic.__exit__(None, None, None)

    def pick(self, index):
        return fresh(self.latest[index % len(self.latest)]).report.latest

    def key(self, version):
        return version.report.flare_ids, version.report.day

    def frozen(self, version):
        files = [file.read() for file in version.documents.all()]
        signatures = list(version.snapshot.signatures.values())
        return version.typed_values(), version.snapshot.content, signatures, files

    @rule(day=DAYS, flare=FLARES, burn=BURNS)
    def start(self, day, flare, burn):
        if (flare, day) in self.counted:
            with pytest.raises(Refused):
                factories.draft(self.plant, day, flare, **burn)
            return
        version = factories.draft(self.plant, day, flare, **burn)
        self.latest.append(version)
        self.typed[version.pk], self.counted[flare, day] = burn, version.pk

    @precondition(lambda self: self.latest)
    @rule(index=PICKS, burn=BURNS)
    def edit(self, index, burn):
        with suppress(Refused):
            self.typed[factories.edit(self.pick(index), **burn).pk] = burn

    @precondition(lambda self: self.latest)
    @rule(index=PICKS, lines=st.sampled_from([4, 4, 1, 2]))
    def sign(self, index, lines):
        version = self.pick(index)
        with suppress(Refused):
            for _ in range(lines):
                version = (factories.sign if version.waiting_for else factories.submit)(version)
        if version.documents.exists() and version.pk not in self.approved:
            self.approved[version.pk] = self.frozen(fresh(version))
            del self.counted[self.key(version)]
            if not version.voids:
                self.counted[self.key(version)] = version.pk

    @precondition(lambda self: self.latest)
    @rule(
        index=PICKS, move=st.sampled_from([workflow.send_back, workflow.withdraw, workflow.cancel])
    )
    def take_back(self, index, move):
        user = self.supervisor if move is workflow.send_back else self.preparer
        with suppress(Refused):
            version = move(user, self.pick(index), comment="原因")
            if move is workflow.cancel and version.number == 1:
                del self.counted[self.key(version)]

    @precondition(lambda self: self.approved)
    @rule(index=PICKS, voids=st.booleans(), burn=BURNS, lines=st.sampled_from([4, 2, 0]))
    def follow_up(self, index, voids, burn, lines):
        version = self.pick(index)
        with suppress(Refused):
            new = factories.void(version) if voids else factories.correct(version, **burn)
            self.typed[new.pk] = self.typed[version.pk] if voids else burn
            self.sign(index, lines)

    @invariant()
    def nothing_approved_has_changed_or_lacks_a_signature(self):
        done = [State.APPROVED, State.SUPERSEDED, State.VOID]
        versions = Version.objects.filter(state__in=done)
        assert {version.pk: self.frozen(version) for version in versions} == self.approved
        for _, _, signatures, files in self.approved.values():
            assert (len({each["user_id"] for each in signatures}), len(files)) == (4, 2)

    @invariant()
    def the_ledger_equals_a_count_by_the_minute(self):
        counted = {key: self.typed[pk] for key, pk in self.counted.items() if key[1].year == 2026}
        ledger = Ledger(self.plant, 2026)
        for flare in self.plant.flares.all():
            own = {day: burn for (code, day), burn in counted.items() if code == flare.code}
            minutes = {
                (day, minute)
                for day, burn in own.items()
                for start, end in burn["periods"]
                for minute in range(start, end)
                if burn["flow_reading"]
            }
            plant_days = len({day for _, day in counted})
            assert ledger.year_end([flare.pk]) == Totals(len(minutes), len(own), plant_days)


def test_any_sequence_of_moves(plant, signers, monkeypatch):
    # Real documents are tested elsewhere, and would make this a hundred times slower.
    monkeypatch.setattr(issuing, "render", token_issue)
    seen = set()
    limits = settings(
        max_examples=20, stateful_step_count=40, suppress_health_check=list(HealthCheck)
    )
    run(lambda: Office(plant, signers, seen), settings=limits)
    assert seen >= {State.APPROVED, State.SUPERSEDED, State.VOID, State.CANCELLED}
