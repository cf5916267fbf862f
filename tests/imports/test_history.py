import io
from datetime import datetime
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from events.figures.ledger import Ledger
from events.imports.history import HistoryImporter, store_past_event
from events.imports.importer import Scope, finish
from events.models import PastEvent
from events.rules.hours import Totals
from events.rules.messages import BadInput
from plants.models import AuditEntry, Plant
from tests.imports.files import as_ods, as_text, as_xls, as_xlsx

HEAD = ["管制編號", "燃燒塔編號", "開始時間", "結束時間", "流量 (Nm3)"]
ROW = ["E5600001", "A001", "2024-03-04 08:00", "2024-03-04 13:30", "48000"]
STORED = [("A001", "2024/3/4 8:00", "2024/3/4 13:30", 48000)]
CELLS = [*ROW[:2], datetime.fromisoformat(ROW[2]), datetime.fromisoformat(ROW[3]), 48000]
PAGE = "/plants/E5600001/imports/past-events/"


def run(content, dry_run=False):
    file = io.BytesIO(content if isinstance(content, bytes) else as_text(content))
    importer = HistoryImporter(Scope(Plant.objects.all()), {})
    return finish(importer.run([(file, "past.csv")], dry_run=dry_run))


def stored():
    events = PastEvent.objects.order_by("flare__code", "start")
    return [(e.flare.code, e.start_text, e.end_text, e.flow_nm3) for e in events]


@pytest.mark.parametrize(
    "content",
    [
        as_text([["歷史事件"], [], HEAD, ROW, ["合計", "", "", "", "48000"]], "cp950"),
        as_text([HEAD[::-1], ROW[::-1]], "utf-16", delimiter="\t"),
        as_text([HEAD, ["e5600001", "ａ001", "113/3/4 上午 8:00", "113/3/4 下午 1:30", "48,000"]]),
        as_text(
            [
                ["Control No", "Flare", "Start date", "Start time", "End date", "End time", "Flow"],
                [*ROW[:2], "1130304", "0800", "113/3/4", "13:30", "48000"],
            ]
        ),
        as_text([["日期", *HEAD], ["113/3/4", *ROW[:2], "8:00", "13:30", "48000"]]),
        as_xlsx([HEAD, CELLS]),
        as_xls([HEAD, CELLS]),
        as_ods([HEAD, CELLS]),
    ],
    ids=["titled", "reversed", "typed", "split", "one date", "xlsx", "xls", "ods"],
)
def test_every_form_of_a_file_gives_the_same_event(plant, content):
    run(content)
    assert stored() == STORED


def test_events_may_span_years_overlap_and_repeat(plant):
    new_year = [*ROW[:2], "2023-12-31 22:00", "2024-01-01 23:59"]
    outcome = run([HEAD, new_year, new_year, [*ROW[:2], "2024-01-01 20:00", "2024-01-02 01:00"]])
    assert outcome.added == 2
    flares = [plant.flares.get(code="A001").pk]
    assert Ledger(plant, 2023).year_end(flares) == Totals(2 * 60, 1, 1)
    assert Ledger(plant, 2024).year_end(flares) == Totals(25 * 60, 2, 2)


def test_a_shared_meter_counts_hours_for_each_flare_and_flow_once(plant):
    run([HEAD, [ROW[0], "A002, A001", *ROW[2:]]])
    assert stored() == [*STORED, ("A002", "2024/3/4 8:00", "2024/3/4 13:30", None)]


def test_importing_twice_changes_and_logs_nothing(plant):
    run([HEAD, ROW])
    assert AuditEntry.objects.filter(action="import", plant=plant).count() == 1
    entries = AuditEntry.objects.count()
    assert run([HEAD, [*ROW[:4], ""]]).unchanged == run([HEAD, ROW]).unchanged == 1
    assert (stored(), AuditEntry.objects.count()) == (STORED, entries)


def test_a_changed_flow_is_shown_old_beside_new(plant):
    run([HEAD, ROW])
    outcome = run([HEAD, [*ROW[:4], "50000"]], dry_run=True)
    assert outcome.listings[0].rows[0][-2:] == ["48,000", "50,000"]
    assert stored() == STORED


def test_all_bad_rows_are_named_and_nothing_is_stored(plant):
    rows = [
        ["E5600009", *ROW[1:]],
        [ROW[0], "A009", *ROW[2:]],
        [*ROW[:3], "2024-03-04 07:59"],
        [*ROW[:3], "2099-01-01 00:00"],
        [*ROW[:4], "1"],
        [*ROW[:4], "9999999999"],
    ]
    with pytest.raises(BadInput) as refusal:
        run([HEAD, ROW, *rows])
    expected = [
        ("row 3, column A", "not a plant"),
        ("row 4, column B", "no flare “A009”"),
        ("row 5, column D", "after the start"),
        ("row 6, column D", "future"),
        ("row 7, column E", "Row 2"),
        ("row 8, column E", "digits"),
    ]
    for line, (place, cause) in zip(str(refusal.value).splitlines(), expected, strict=True):
        assert place in line
        assert cause in line
    assert stored() == []


def test_a_rate_is_not_taken_for_a_volume(plant):
    with pytest.raises(BadInput, match="Nm3/hr"):
        run([[*HEAD[:4], "流量 (Nm3/hr)"], ROW])


def test_any_cell_is_read_or_refused(plant):
    @settings(max_examples=60)
    @given(st.integers(0, 4), st.text("A012-/:,. e年\x00", max_size=18))
    def check(index, text):
        try:
            outcome = run([HEAD, [*ROW[:index], text, *ROW[index + 1 :]]], dry_run=True)
        except BadInput as refusal:
            assert "past.csv" in str(refusal)  # noqa: PT017
        else:
            assert outcome.added >= 1

    check()


def test_storing_one_event_says_what_it_did(plant):
    event = list(plant.flares.all()), *CELLS[2:4]
    flows = [Decimal(5), Decimal(5), None, Decimal(6)]
    results = [store_past_event(*event, flow_nm3=flow) for flow in flows]
    assert results == ["added", "unchanged", "unchanged", "changed"]
    assert [row[-1] for row in stored()] == [6, None]


def test_the_command_stores_unless_it_is_a_dry_run(plant, tmp_path, capsys):
    file = tmp_path / "past.csv"
    file.write_bytes(as_text([HEAD, ROW]))
    call_command("import_history", file, "--dry-run")
    assert "Added 1, changed 0" in capsys.readouterr().out
    assert stored() == []
    call_command("import_history", file)
    assert stored() == STORED
    with pytest.raises(CommandError, match="no such file"):
        call_command("import_history", tmp_path / "absent.csv")


def test_an_event_is_typed_edited_and_removed_and_each_is_logged(client, plant, preparer):
    client.force_login(preparer)
    typed = {"flare": plant.flares.first().pk, "start": "113/3/4 8:00", "end": "113/3/4 24:00"}
    assert client.post(PAGE, typed).status_code == 302
    assert "already has an event" in client.post(PAGE, typed).text
    assert "after the start" in client.post(PAGE, typed | {"end": "113/3/4 7:00"}).text
    address = f"{PAGE}{PastEvent.objects.get().pk}/"
    assert "2024/3/4 23:59" in client.get(address).text
    client.post(address, typed | {"end": "113/3/4 13:30", "flow_nm3": "48,000"})
    assert stored() == STORED
    client.post(f"{address}remove/")
    assert stored() == []
    log = AuditEntry.objects.filter(model="events.pastevent", actor=preparer).order_by("pk")
    assert [entry.action for entry in log] == ["create", "change", "delete"]


def test_another_plants_event_is_out_of_reach(client, preparer, other_plant):
    run([HEAD, ["P5800002", *ROW[1:]]])
    event = PastEvent.objects.get()
    client.force_login(preparer)
    assert client.post(f"{PAGE}{event.pk}/remove/").status_code == 404
    client.post(PAGE, {"flare": event.flare_id, "start": "113/1/1 1:00", "end": "113/1/1 2:00"})
    assert PastEvent.objects.count() == 1
