"""What a file does to readings that are already stored, and the command."""

from decimal import Decimal
from hashlib import sha256

import pytest
from django.core.management import CommandError, call_command

from events.audit.narration import narrate
from events.drafts import from_readings
from events.models import MeterDay, ReadingMark
from events.monitoring import files
from events.monitoring.changes import built_on_old_readings
from plants.models import AuditEntry
from tests.factories import DAY
from tests.imports.test_readings import CLEAN, CLEAN_STORED, HEAD, hourly, load, stored, texts

CHANGED = CLEAN.replace(",32", ",36")


@pytest.fixture(autouse=True)
def first_file(plant):
    load(plant, CLEAN)


def test_importing_twice_changes_and_logs_nothing(plant):
    entries = AuditEntry.objects.count()
    outcome = load(plant, CLEAN.replace(",32", ",32.00"))
    assert (outcome.added, outcome.changed, outcome.unchanged) == (0, 0, 3)
    assert AuditEntry.objects.count() == entries


def test_a_later_file_fills_gaps_and_erases_nothing(plant):
    outcome = load(plant, HEAD + "A001,115/3/4 0:15,\nA001,115/3/4 0:45,7\n")
    assert (outcome.added, outcome.changed) == (1, 0)
    assert stored() == {("A001", 4): (96, {0: "32", 1: "1200.5", 2: "7", 95: "8"})}


def test_volumes_join_a_day_of_rates(plant):
    outcome = load(plant, "時間,A001(Nm3)\n115/3/4 0:15,8\n115/3/4 0:45,5\n")
    assert (outcome.added, outcome.changed, outcome.unchanged) == (1, 0, 1)
    assert MeterDay.objects.get().flow_nm3 == Decimal("315.125")  # 310.125 + 5


def test_a_change_is_shown_with_its_reports_and_logged(plant, preparer):
    (version,) = from_readings.draft_day(preparer, plant, DAY)
    changes, reports, _ = load(plant, CHANGED).listings
    assert changes.rows == [["E5600001", "A001", "2026/3/4", "0:00–0:15", "32 Nm³/hr", "36 Nm³/hr"]]
    assert [row[0] for row in reports.rows] == [str(version)]
    assert list(built_on_old_readings(plant)) == [version]
    (logged,) = narrate(AuditEntry.objects.latest("pk")).changes
    assert (logged.old, logged.new) == ("0:00–0:15 32 Nm³/hr", "0:00–0:15 36 Nm³/hr")


def test_marks_still_apply_after_a_change(plant):
    MeterDay.objects.get().marks.create(
        kind=ReadingMark.Kind.FAULTY, start_minute=15, end_minute=30, reason="stuck"
    )
    load(plant, CHANGED)
    assert MeterDay.objects.get().flow_nm3 == (36 + 8) / 4


def test_a_daily_total_leaves_finer_readings_alone(plant):
    outcome = load(plant, "燃燒塔編號,監測日期,累計排放量\nA001,115/3/4,900\n")
    assert stored() == CLEAN_STORED
    assert outcome.listings[0].rows == [["E5600001", "A001", "2026/3/4", "310.13", "900.00"]]


def test_another_interval_replaces_only_the_time_that_it_covers(plant):
    assert load(plant, HEAD + hourly("A001", range(1, 9))).changed == 1
    assert "32, 1200.5" in AuditEntry.objects.latest("pk").changes["A001 2026/3/4"][0]
    assert MeterDay.objects.get().flow_nm3 == 8 * 10 + 8 / 4
    assert load(plant, HEAD + hourly("A001")).changed == 1
    assert MeterDay.objects.get().flow_nm3 == 240


def test_the_file_is_kept_as_it_came_and_named_in_the_log(plant):
    kept = plant.data_files.get()
    assert b"".join(files.content(kept)) == CLEAN.encode()
    assert sha256(CLEAN.encode()).hexdigest() in AuditEntry.objects.latest("pk").note


def test_the_command_shows_changes_and_makes_them_only_when_told(tmp_path, capsys):
    path = tmp_path / "r.csv"
    path.write_text(CHANGED, encoding="utf-8")
    with pytest.raises(CommandError, match="--plant"):
        call_command("import_readings", path)
    command = ["import_readings", path, "--plant", "e5600001"]
    with pytest.raises(CommandError, match="--replace"):
        call_command(*command)
    assert "32 Nm³/hr\t36 Nm³/hr" in capsys.readouterr().out
    call_command(*command, "--dry-run")
    assert stored() == CLEAN_STORED
    call_command(*command, "--replace")
    assert texts()[0] == "36"
