import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from events.drafts import drafting
from events.monitoring.stacks import stacks
from plants.models import Plan, UsageItem, Use
from tests.factories import DAY, analysis, draft, edit, fresh, submit
from tests.reports.posting import figures, form_data, open_form, save


@pytest.fixture
def version(client, plant, preparer):
    client.force_login(preparer)
    return draft(plant)


def test_saving_an_untouched_form_changes_nothing(client, version):
    assert save(client, version, {}).status_code == 302
    assert (fresh(version).typed_values(), fresh(version).revision) == (version.typed_values(), 0)


def test_a_blank_form_is_calm_until_a_try_and_marks_what_it_will_need(client, plant, preparer):
    client.force_login(preparer)
    version = drafting.start(preparer, stacks(plant)[0], DAY, {})
    page = client.get(version.url("edit"))
    assert "Left to fill in: 11" in page.text
    assert not re.search("(text|alert)-danger|error-summary", page.text)
    marked = {f"id_{field.name}" for field in page.context["form"] if field.field.required}
    # The two tables are marked in their headings, and the occasion follows from 17.
    needed = {note.anchor for note in page.context["errors"]}
    assert needed - marked == {"id_periods", "id_composition", "id_use"}

    tried = client.get(save(client, version, {"action": "review", "reduction_items": "1"}).url)
    assert fresh(version).follows_measures is True
    links = html.fromstring(tried.text).xpath("//*[@id='error-summary']//a/@href")
    assert {link[1:] for link in links} == needed - {"id_follows_measures"}


def test_an_incomplete_draft_saves_and_lists_every_error_with_its_link(client, plant, preparer):
    client.force_login(preparer)
    version = drafting.start(preparer, stacks(plant)[0], DAY, {})
    assert save(client, version, {"cause": "查明中"}).status_code == 302
    assert fresh(version).cause == "查明中"

    page = client.get(version.get_absolute_url())
    anchors = {note.anchor for note in page.context["errors"]}
    assert anchors == {
        f"id_{name}"
        for name in (
            *("periods", "sampled_minute", "source_name", "source_location", "usage_items", "use"),
            *("composition", "flow_reading", "follows_measures", "prevention"),
        )
    }
    form = client.get(version.url("edit")).text
    for anchor in anchors:
        assert f"{version.url('edit')}#{anchor}" in page.text
        assert f'id="{anchor}"' in form


def test_figures_follow_the_typing_and_nothing_is_stored(client, version):
    live = figures(client, version, {"flow_reading": "２４，０００", "periods-0-end": "23:59"})
    # Half the worked example's flow, so half its masses.
    assert (live["rows-6"], live["19"], live["25"]) == ("4,208.10", "13,567.36", "271.35")
    assert (live["12"], live["13"], live["14"], live["15"]) == ("16", "16", "1", "1")
    assert fresh(version).flow_reading == 48000


def test_an_unreadable_concentration_blanks_the_figures_that_need_it(client, version):
    live = figures(client, version, {"rows-6-text": "14o"})
    assert (live["19"], live["22"], live["21"]) == (None, None, "48,000.00")


def test_posted_derived_values_are_ignored(client, version):
    save(client, version, {"voc_kg": "1", "flow_nm3": "1", "state": "approved", "cause": "x"})
    stored = fresh(version)
    assert (stored.state, round(stored.voc_kg, 2)) == ("draft", Decimal("542.69"))


def test_rows_are_added_and_removed(client, version):
    changes = {"rows-1-DELETE": "on", "rows-TOTAL_FORMS": "15", "periods-TOTAL_FORMS": "2"}
    changes |= {"rows-13-species": "氨", "rows-13-unit": "ppm", "rows-13-text": "200"}
    changes |= {"rows-14-species": "", "rows-14-unit": "%", "rows-14-text": ""}
    changes |= {"periods-1-start": "0100", "periods-1-end": "3:00"}
    save(client, version, changes)
    stored = fresh(version)
    assert stored.composition == [r for r in analysis(ammonia="200") if r["species"] != "oxygen"]
    assert stored.periods == [[60, 180], [480, 600]]
    assert round(stored.nox_kg, 2) == Decimal("35.29")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"flow_reading": "-5"}, "negative"),
        ({"rows-0-text": "-1"}, "negative"),
        ({"rows-0-species": "Methane"}, "is listed twice"),
        ({"rows-0-species": "Hydrogn"}, "is not a known species"),
        ({"periods-0-end": "7:00"}, "The end must come after the start"),
        ({"day": "2099/1/1"}, "2099"),
        ({"day": "115/2/30"}, "115/2/30"),
        ({"rows-TOTAL_FORMS": ""}, "ManagementForm"),
        (
            {"periods-TOTAL_FORMS": "2", "periods-1-start": "9:00", "periods-1-end": "11:00"},
            "Two periods overlap at 9:00",
        ),
    ],
)
def test_a_failed_save_gives_the_reason_and_keeps_what_was_typed(client, version, changes, reason):
    response = save(client, version, changes | {"remarks": "打了很久的字"})
    assert any(reason in note.text for note in response.context["errors"])
    assert form_data(response)["remarks"] == ["打了很久的字"]
    assert fresh(version).remarks == ""


def test_moving_a_draft_onto_another_reports_day_is_refused(client, version, plant):
    draft(plant, date(2026, 3, 5))
    assert "already has a report" in save(client, version, {"day": "115/3/5"}).text
    save(client, version, {"day": "115/3/5", "stack": "A002"})
    report = fresh(version).report
    assert (report.day, report.flare_ids) == (date(2026, 3, 5), "A002")
    assert draft(plant, DAY).report.day == DAY


def test_two_editors_do_not_overwrite_each_other_silently(client, version):
    mine = open_form(client, version) | {"cause": "我的說明"}
    edit(version, cause="同事的說明")
    response = client.post(version.url("edit"), mine)
    assert response.context["differences"] == [("18. Cause", "同事的說明", "我的說明")]
    assert fresh(version).cause == "同事的說明"

    client.post(version.url("edit"), form_data(response))
    assert fresh(version).cause == "我的說明"


def test_a_double_click_on_save_is_no_conflict(client, version):
    data = open_form(client, version) | {"cause": "新的說明"}
    assert [client.post(version.url("edit"), data).status_code for _ in range(2)] == [302, 302]


def test_typing_survives_a_submission_by_someone_else(client, version):
    data = open_form(client, version) | {"cause": "還沒存的說明"}
    submit(version)
    response = client.post(version.url("edit"), data)
    assert "Under review" in response.context["refusal"]
    assert form_data(response)["cause"] == ["還沒存的說明"]


def test_the_balance_is_made_up_with_nitrogen_only_on_request(client, version):
    response = save(client, version, {"rows-2-text": ""})
    assert "Make up the balance with nitrogen" in client.get(response.url).text
    assert fresh(version).composition == analysis(nitrogen="")
    save(client, version, {"action": "balance"})
    assert fresh(version).composition == analysis(nitrogen="22")


def test_the_items_offered_are_those_in_force_on_the_day(client, version, plant):
    plan = Plan.objects.create(plant=plant, effective_from=date(2026, 3, 5))
    UsageItem.objects.create(plan=plan, number="7", use=Use.SHUTDOWN, description="新版項目")
    assert "新版項目" not in client.get(version.url("edit")).text
    live = client.post(version.url("figures"), open_form(client, version) | {"day": "115/3/5"})
    assert "新版項目" in live.text
    assert "has no item 1" in live.text


def test_the_occasion_follows_the_chosen_item(client, version):
    save(client, version, {"use": "", "usage_items": ["2"]})
    assert fresh(version).use == Use.EMERGENCY


def test_evidence_is_stored_downloaded_and_removed(client, version):
    files = [SimpleUploadedFile("跳車紀錄.txt", b"log"), SimpleUploadedFile("run.exe", b"MZ")]
    response = client.post(version.url("change-evidence"), {"files": files})
    assert "run.exe: this kind of file is not accepted" in response.text

    file = version.evidence.get()
    download = client.get(file.get_absolute_url())
    assert (download.getvalue(), download.filename) == (b"log", "跳車紀錄.txt")
    assert download["Content-Disposition"].startswith("attachment")
    client.post(version.url("change-evidence"), {"remove": file.pk})
    assert not version.evidence.exists()
