import hashlib
import io
import tarfile

import pytest
from django.apps import apps

from events.live.intake import Sender, take_batch
from events.models import ChannelDay
from events.monitoring import files, runs
from events.monitoring.files import PackedFile
from events.monitoring.store import Batch, Target
from events.rules.messages import BadInput
from plants.models import AuditEntry
from tests.factories import DAY
from tests.live.deliveries import send, table, total


def row_counts():
    return {model: model.objects.count() for model in apps.get_models()}


def post(plant, *pairs):
    batch = Batch()
    for index, value in pairs:
        run = runs.Run(runs.second_of(DAY, index * 900), 900, runs.NM3, 3600, str(value))
        batch.add(Target(plant.flares.get(code="A001")), run)
    packed = PackedFile(io.BytesIO(repr(pairs).encode()), "post.json")
    return take_batch(plant, batch, packed, Sender.token("PI"))


def test_the_same_data_twice_changes_nothing_even_in_other_bytes(plant):
    assert send(plant, {0: 400, 1: 800}) == (2, 0, 0, 0)
    before = row_counts()
    assert send(plant, {0: 400, 1: 800}) == (0, 0, 2, 0)
    assert send(plant, {0: "400.0", 1: 800}, "other.csv") == (0, 0, 2, 0)
    assert row_counts() == before
    assert total(plant) == 300
    assert "PI" in AuditEntry.objects.get(action="import").actor_name


def test_a_batch_that_contradicts_itself_stores_nothing(plant):
    before = row_counts()
    with pytest.raises(BadInput, match=r"A001 has two different readings for .* 0:15–0:30"):
        post(plant, (0, 1), (1, 2), (1, 3))
    assert row_counts() == before


def test_a_day_of_posts_makes_a_few_files_entries_and_runs_and_loses_no_byte(plant):
    for index in range(20):
        assert post(plant, (index, 400)).added == 1
    assert total(plant) == 2000
    assert plant.data_files.count() == AuditEntry.objects.filter(action="import").count() == 4
    assert len(runs.unpack(ChannelDay.objects.get().runs)) == 4
    bundle = plant.data_files.get(is_bundle=True)
    content = b"".join(files.content(bundle))
    assert hashlib.sha256(content).hexdigest() == bundle.sha256
    with tarfile.open(fileobj=io.BytesIO(content)) as tar:
        kept = [tar.extractfile(member).read() for member in tar]
    assert kept == [f"(({index}, 400),)".encode() for index in range(3, 20)]


def test_of_a_growing_file_only_the_new_end_is_kept_again(plant):
    for count in (2, 3, 4):
        send(plant, last := table(dict.fromkeys(range(count), 400)))
    first, bundle = (b"".join(files.content(each)) for each in plant.data_files.order_by("pk"))
    with tarfile.open(fileobj=io.BytesIO(bundle)) as tar:
        assert first + b"".join(tar.extractfile(member).read() for member in tar) == last


def test_only_this_plants_rows_are_taken(plant, other_plant):
    head, *rows = table({0: 400, 1: 400}).decode().splitlines()
    both = [f"{each.control_no},{row}" for each in (other_plant, plant) for row in rows]
    assert send(plant, "\n".join([f"管制編號,{head}", *both]).encode()) == (2, 0, 0, 0)
    assert (total(plant), total(other_plant)) == (200, None)
