"""What a process keeps of a plant is never shown after a record or the time has overtaken it."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal
from django.db import connection, transaction
from django.urls import reverse

from events.compliance import all_plants, reminders
from events.compliance.agenda import kept_agenda
from events.compliance.all_plants import kept_glance
from events.models import FactorSet, Version, stamps
from events.models.stamps import Stamps
from plants import clock
from plants.models import Deputy, Plant, Role, User
from tests.compliance.keeping import assert_kept_is_fresh
from tests.factories import draft, make_user, past_days, submit
from tests.readings.meters import meter, steady

DAY = date(2026, 6, 15)


@pytest.fixture(autouse=True)
def at_half_past_eight():
    with clock.set_to(clock.moment(DAY, 510)):
        yield


def test_it_follows_people_settings_and_writes_that_take_no_lock(plant, signers, reader):
    meter(plant, steady(0, 24, 900), DAY - timedelta(3), unit="nm3", count=24)
    submit(draft(plant, DAY - timedelta(20)))
    drafts, supervisor = Version.objects.filter(pk=draft(plant, DAY - timedelta(1)).pk), signers[1]
    deputy = {"role": Role.SUPERVISOR, "first_day": DAY, "last_day": DAY}
    changes = [
        lambda: User.objects.filter(pk=supervisor.pk).update(name="林改名"),
        lambda: Deputy.objects.create(plant=plant, signer=supervisor, user=reader, **deputy),
        lambda: User.objects.filter(pk=reader.pk).update(is_active=False),
        lambda: supervisor.memberships.all().delete(),
        lambda: make_user("another", plant, Role.SUPERVISOR),
        lambda: drafts.update(voc_kg=Decimal(4000)),
        lambda: past_days(plant, date(2026, 1, 1), 30),
        lambda: Plant.objects.update(kind=Plant.Kind.REFINERY),
        lambda: plant.flares.update(is_exempt=True),
    ]
    seen = [assert_kept_is_fresh(plant)]
    for number, change in enumerate(changes):
        change()
        seen.append(assert_kept_is_fresh(plant))
        assert seen[-1] != seen[-2], number


def test_duties_fall_due_with_nothing_written(client, plant, signers):
    draft(plant, DAY, periods=[[480, 490]], sampled_minute=485)
    client.force_login(signers[0])
    seen = []
    for day, minute in ((0, 510), (0, 541), (15, 1439), (16, 0)):
        with clock.set_to(clock.moment(DAY + timedelta(day), minute)):
            assert_kept_is_fresh(plant)
            page, (row,) = client.get(reverse("all-plants")), kept_agenda(plant).rows
            shows_overdue = 'class="state state-void"' in page.text
            seen.append(("notify" in [duty.kind for duty in row.pressing], shows_overdue))
    assert seen == [(True, False), (False, False), (False, False), (False, True)]


def test_only_the_plant_that_changed_is_worked_out_again(client, plant, other_plant, signers):
    def glances():
        return [kept_glance(each, DAY.year) for each in (plant, other_plant)]

    before = glances()
    client.force_login(signers[0])
    assert glances() == before
    draft(plant, DAY - timedelta(1))
    after = glances()
    assert (after[0] is before[0], after[1] is before[1]) == (False, True)
    FactorSet.objects.create(effective_from=DAY)
    assert not set(glances()) & set(after)


def test_a_change_that_is_rolled_back_leaves_nothing(plant, signers):
    with transaction.atomic():
        draft(plant, DAY - timedelta(1))
        assert kept_agenda(plant).rows
        transaction.set_rollback(True)
    assert kept_agenda(plant).rows == []


def test_nothing_is_kept_while_the_triggers_are_off(plant, signers):
    stamps.unwatch()
    assert kept_agenda(plant).rows == []
    draft(plant, DAY - timedelta(1))
    assert kept_agenda(plant).rows


def test_the_round_prunes_the_stamps_and_no_old_one_comes_back(plant):
    seen = {Stamps().of(plant.pk)}
    for _ in range(60):
        plant.flares.update(retired=False)
        seen.add(Stamps().of(plant.pk))
    reminders.raise_all()
    assert len(seen | {Stamps().of(plant.pk)}) == 62
    with connection.cursor() as cursor:
        cursor.execute("SELECT COUNT(*) FROM events_stamp WHERE plant_id = %s", [plant.pk])
        assert cursor.fetchone() == (1,)


def test_each_watched_model_has_a_way_that_ends_at_a_plant():
    for label, way in stamps.WATCHED.items():
        model = apps.get_model(label)
        for name in filter(None, way.split(".")):
            model = model._meta.get_field(name).related_model or model
        assert model is Plant or not way, label


def test_all_my_plants_asks_the_same_for_one_plant_and_for_two(
    client, plant, other_plant, signers, neighbour, django_assert_num_queries
):
    submit(draft(plant, DAY - timedelta(20)))
    draft(other_plant, DAY - timedelta(20), by=neighbour)
    client.force_login(signers[0])
    client.get(reverse("home"))
    all_plants.get_ready()
    with django_assert_num_queries(100, exact=False) as with_one:
        client.get(reverse("all-plants"))
    count = len(with_one)
    other_plant.memberships.create(user=signers[0], role=Role.READER)
    all_plants.get_ready()
    with django_assert_num_queries(count):
        assert client.get(reverse("all-plants")).text.count('<li class="late">') == 2


def test_a_start_with_nothing_to_migrate_leaves_the_triggers_alone(plant):
    """Taking them off locks every table against the servers that are running."""
    before = Stamps().of(plant.pk)
    emit_pre_migrate_signal(0, False, "default", plan=[])
    emit_post_migrate_signal(0, False, "default", plan=[])
    assert Stamps().of(plant.pk) == before is not None
