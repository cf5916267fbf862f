import json
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from plants import clock
from tests.api.calling import Caller, counts, reading, refusals
from tests.factories import DAY, approve, correct, draft


@pytest.mark.parametrize(
    ("path", "command"),
    [
        ("days/2026-03-04", ["day", "--date", "2026-03-04"]),
        ("days/2026-03-05", ["day", "--date", "2026-03-05"]),
        ("ledger/2026", ["ledger", "--year", "2026"]),
    ],
)
def test_a_day_and_the_ledger_are_the_commands_json(api, capsys, path, command):
    gas = reading(tag="A001:ethylene", value=99.5, unit="%")
    counts(api.post(reading(value=70_000.1), gas))
    call_command(*command, "--plant", "E5600001", "--json")
    api.client.cookies.clear()
    assert api.get(path).json() == json.loads(capsys.readouterr().out)


def test_a_correction_in_hand_leaves_the_signed_version_counting(api, plant, signers, other_plant):
    first = approve(draft(plant))
    correct(first)
    report = api.get("reports/1").json()
    assert api.get("reports").json() == {"items": [report], "count": 1}
    assert [report[key] for key in ("number", "flares", "state")] == [
        *("E5600001-0001", ["A001"], "draft")
    ]
    assert (report["counted"]["number"], report["counted"]["state"]) == (1, "approved")
    for kind, path in report["counted"]["documents"].items():
        signed = first.documents.get(kind=kind).read()
        assert api.client.get(path).getvalue() == api.get(f"reports/1/{kind}").getvalue() == signed
    assert set(report["counted"]["documents"]) == {"pdf", "xlsx"}
    assert "approved" in refusals(api.get("reports/1/pdf", version=2), 404)["version"]
    assert refusals(Caller(other_plant).get("reports/1/pdf"), 404).keys() == {"serial"}


def test_lists_are_paged_and_longer_ones_take_no_more_queries(api, plant, preparer):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert api.get("reports").json()["items"]
            assert api.get("duties").json()["items"]
        return len(made)

    with clock.set_to(clock.moment(DAY + timedelta(20))):
        draft(plant)
        few = queries()
        for later in (2, 4, 6):
            draft(plant, DAY + timedelta(later))
        assert queries() == few
    page = api.get("reports", limit=2, offset=1).json()
    assert ([each["serial"] for each in page["items"]], page["count"]) == ([3, 2], 4)
    assert refusals(api.get("reports", limit=501)).keys() == {"limit"}


def test_a_crossing_gives_the_call_that_is_due(api):
    with clock.set_to(clock.moment(DAY, 9 * 60)):
        counts(api.post(reading(value=70_000)))
        [call] = [each for each in api.get("duties").json()["items"] if each["kind"] == "notify"]
        assert api.get("duties", done=True).json()["items"] == []
    assert (call["day"], call["state"]) == ("2026-03-04", "open")
    assert call["due"].startswith("2026-03-04T09:")
    assert call["due"].endswith("+08:00")
