import io
from hashlib import sha256

import pytest

from events.drafts.from_readings import draft_day
from events.imports.importer import Scope, finish
from events.imports.readings import ReadingsImporter
from events.live import replacements
from events.models import Notice, ReadingMark
from events.monitoring.changes import save_mark
from events.signoff import workflow
from plants.models import AuditEntry, Plant
from tests.factories import DAY, complete_values, edit, fresh, submit
from tests.live.deliveries import send, table, total

EVENT = dict.fromkeys(range(4), 20000)  # 20,000 Nm³ in the first hour
WAITING = "/plants/E5600001/readings/waiting/"


def submit_the_day(plant, preparer):
    (version,) = draft_day(preparer, plant, DAY)
    read = ("periods", "flow_reading")
    version = edit(version, **{k: v for k, v in complete_values().items() if k not in read})
    return submit(edit(version, flow_note="其餘時段未燃燒"))


@pytest.fixture
def report(plant, signers):
    send(plant, EVENT)
    return submit_the_day(plant, signers[0])


def waiting_ids(plant):
    return list(replacements.waiting(plant).values_list("pk", flat=True))


def test_a_later_value_replaces_an_earlier_one_which_stays_visible(plant, reader, client):
    send(plant, {0: 444, 1: 400})
    assert send(plant, {0: 800}, "fix.csv") == (0, 1, 0, 0)
    assert total(plant) == 300
    client.force_login(reader)
    day = client.get(f"/plants/E5600001/days/{DAY}/").text
    assert "Values sent again (1)" in day
    assert "PI" in day
    page = client.get(f"/plants/E5600001/days/{DAY}/replaced/").text
    assert all(each in page for each in ("444 Nm³/hr", "800 Nm³/hr", "flow.csv", "fix.csv", "PI"))


def test_under_a_submitted_report_only_the_replacements_wait(plant, report):
    assert send(plant, EVENT | {0: 4000, 4: 400}) == (1, 0, 3, 1)
    assert send(plant, EVENT | {0: 4000, 4: 400, 5: 400}) == (1, 0, 4, 1)
    assert total(plant) == 20200
    assert fresh(report).readings_have_changed
    assert len(waiting_ids(plant)) == Notice.objects.filter(key__startswith="held:").count() == 1
    for value, counts in ((4, (1, 0, 0, 0)), (8, (0, 1, 0, 0))):  # No report rests on this flare.
        assert send(plant, table({0: value}, "A002")) == counts


def test_a_person_takes_a_value_and_a_second_tab_changes_nothing(plant, report, preparer, client):
    send(plant, {0: 4000})
    client.force_login(preparer)
    assert WAITING in client.get("/").text
    assert all(each in client.get(WAITING).text for each in ("20000 Nm³/hr", "4000 Nm³/hr"))
    ids = waiting_ids(plant)
    client.post(f"{WAITING}decide/", {"reading": ids, "take": ""})
    second = client.post(f"{WAITING}decide/", {"reading": ids, "decline": ""}, follow=True)
    assert "Nothing was changed" in second.text
    assert total(plant) == 16000
    assert fresh(report).readings_have_changed
    assert plant.replacements.get().decided_by == AuditEntry.objects.latest("pk").actor == preparer
    assert WAITING not in client.get("/").text
    assert send(plant, EVENT) == (0, 0, 4, 0)  # The first file, once more


def test_a_declined_value_is_not_asked_about_again_but_another_is(plant, report, preparer):
    send(plant, {0: 4000})
    replacements.decide(preparer, plant, waiting_ids(plant), takes=False)
    assert send(plant, {0: 4000, 4: 0}) == (1, 0, 1, 0)
    for value in (8000, 12000):
        assert send(plant, {0: value}) == (0, 0, 0, 1)
    (line,) = replacements.lines(plant, replacements.waiting(plant))
    assert (line.new, total(plant)) == ("12000 Nm³/hr", 20000)


def test_once_the_report_is_withdrawn_a_resent_value_goes_in(plant, report, preparer):
    send(plant, {0: 4000})
    workflow.withdraw(preparer, fresh(report), comment="再確認")
    assert send(plant, {0: 4000}) == (0, 1, 0, 0)
    assert (total(plant), waiting_ids(plant)) == (16000, [])


def test_a_gap_erases_nothing_and_an_hour_waits_unless_it_is_the_same_gas(plant, report):
    assert send(plant, {0: "Bad", 1: 20000}) == (0, 0, 2, 0)
    assert send(plant, table({0: 20000}, minutes=60)) == (0, 0, 1, 0)
    assert send(plant, table({0: 100}, minutes=60)) == (0, 0, 0, 1)
    assert total(plant) == 20000


def test_a_cems_hour_does_not_displace_the_quarters_of_a_submitted_report(plant, signers):
    def cems(*rows):
        return "\n".join(["1000,E5600001,FLR,V107", *rows, "\x04"]).encode()

    send(plant, cems(*(f"A980,A001,1150304,00{m},40000,NA10" for m in ("00", "15", "30"))))
    submit_the_day(plant, signers[0])
    assert send(plant, cems("A280,A001,1150304,0000,100,NA10")) == (0, 0, 0, 1)
    assert total(plant) == 30000
    replacements.decide(signers[0], plant, waiting_ids(plant), takes=True)
    assert total(plant) == 100


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_growing_file_does_not_undo_a_correction(plant, by_hand):
    send(plant, {0: 400})
    if by_hand:
        importer = ReadingsImporter(Scope(Plant.objects.all(), plant=plant), {})
        finish(importer.run([(io.BytesIO(table({0: 800})), "fix.csv")], dry_run=False))
    else:
        send(plant, {0: 800}, "fix.csv")
    for count in (2, 3):
        send(plant, dict.fromkeys(range(count), 400))
    assert (total(plant), len(waiting_ids(plant))) == (400, 1)


def test_a_file_may_take_back_its_own_correction(plant):
    for value in (400, 800, 400):
        send(plant, {0: value})
    assert (total(plant), waiting_ids(plant)) == (100, [])


def test_a_mark_outlasts_its_readings_and_the_preparer_is_told(plant, preparer):
    send(plant, {0: 90000, 1: 400})
    mark = {"kind": "faulty", "start_minute": 0, "end_minute": 15, "reason": "突波"}
    save_mark(ReadingMark(meter_day=plant.meter_days.get(), **mark))
    send(plant, {0: 400})
    assert total(plant) == 100
    assert "The mark still applies" in preparer.notices.get(key__startswith="remarked").text_en


def test_a_report_leads_to_its_bundle_as_it_stood(plant, signers, client):
    for count in (2, 3, 4):
        send(plant, dict.fromkeys(range(count), 20000))
    version = submit_the_day(plant, signers[0])
    send(plant, EVENT | {4: 0})
    (named,) = (each.sha256 for each in version.extract.files if each.name.endswith(".tar"))
    assert not plant.data_files.filter(sha256=named).exists()
    client.force_login(signers[0])
    assert named in client.get(version.url("intervals")).text
    content = client.get(f"/plants/E5600001/readings/files/{named}/").getvalue()
    assert sha256(content).hexdigest() == named


def test_a_file_with_other_plants_rows_is_withheld(plant, reader, client):
    head, row = table({0: 400}).decode().splitlines()
    send(plant, f"管制編號,{head}\nE5600001,{row}\nP5800002,{row}\n".encode())
    client.force_login(reader)
    path = f"/plants/E5600001/readings/files/{plant.data_files.get().sha256}/"
    assert client.get(path).status_code == 403
