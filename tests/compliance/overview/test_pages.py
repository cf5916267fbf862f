from datetime import date
from io import BytesIO

from openpyxl import load_workbook

from events.compliance.agenda import Agenda
from events.compliance.holdups import holdups
from events.compliance.outlook import Outlook
from events.compliance.upkeep import upkeep
from plants.models import Plan, ReductionItem
from tests.factories import draft, past_days, sign, submit

HOME = "/plants/E5600001/"


def test_the_year_is_summed_by_day_flare_month_and_cause(client, busy, reader):
    client.force_login(reader)
    page = client.get(HOME).context
    assert [(day, kind) for m in page["calendar"] for _, day, _, kind in m.events] == [
        ("2026-02-02", "unreported"),
        ("2026-03-04", "reported"),
        ("2026-03-05", "reported"),
        ("2026-03-31", "past"),
        ("2026-04-01", "past"),
    ]
    # 4 March 2026 is the Wednesday of the first week.
    assert page["calendar"][2].events[0][0] == f"{3 * 24 + 12} 12"
    assert [(t.minutes, t.days) for _, t in page["flares"]] == [(180, 2), (240, 2)]
    assert [m.amounts["flow_nm3"] for m in page["months"][1:4]] == [None, 65000, 15000]
    assert [(c.occasion, c.source, c.percent) for c in page["causes"]] == [
        ("Start-up", "裂解爐 F-101", 60),
        ("Start-up", "=壓縮機", 15),
    ]
    assert (page["past"].flow_nm3, page["past"].percent) == (20000, 25)


def test_an_empty_plant_says_what_to_do_and_has_no_other_year(client, preparer):
    client.force_login(preparer)
    assert "Import past events" in client.get(HOME).text
    for path in ("?year=2025", "?year=x", "workbooks/0/", "workbooks/2026/q3/"):
        assert client.get(HOME + path).status_code == 404


def test_holdups_name_who_can_act_and_since_when(plant, signers):
    draft(plant, date(2026, 3, 9))
    for day in (4, 5):
        sign(submit(draft(plant, date(2026, 3, day))))
    found = holdups(Agenda(Outlook(plant)).holds)
    assert [(*h.holder, h.reports, h.since) for h in found] == [
        ("preparer", (signers[0],), 1, date(2026, 3, 9)),
        ("manager", (signers[2],), 2, date(2026, 6, 15)),
    ]


def test_all_plants_shows_only_ones_own(client, busy, neighbour, reader):
    client.force_login(reader)
    text = client.get("/plants/").text
    assert "陳經辦" in text
    assert "測試二廠" not in text


def test_a_new_plan_version_starts_the_upkeep_afresh(client, plant, preparer):
    draft(plant, outside_plan=True, usage_items=[], unplanned_measure="降低進料")
    assert upkeep(plant).count() == 2
    plan = Plan.objects.create(plant=plant, effective_from=date(2026, 5, 1))
    for number, due, done in (("1", 14, None), ("2", 15, None), ("3", 1, date(2026, 6, 2))):
        ReductionItem.objects.create(
            plan=plan, number=number, text="回收", due_on=date(2026, 6, due), completed_on=done
        )
    assert [item.number for item in upkeep(plant).late_items] == ["1"]
    client.force_login(preparer)
    assert "降低進料" not in client.get(HOME + "upkeep/").text
    assert "降低進料" in client.get(HOME + "upkeep/?older").text


def test_all_plants_has_earlier_years_and_a_workbook(client, plant, other_plant, preparer):
    past_days(plant, date(2025, 1, 1), 3)
    draft(plant, date(2026, 3, 9))
    client.force_login(preparer)
    assert client.get("/plants/?year=x").status_code == 404
    for year, days in ((2025, 3), (2026, 1)):
        file = BytesIO(client.get(f"/plants/?year={year}&workbook").getvalue())
        *_, head, line = load_workbook(file).active.values
        found = dict(zip(head, line, strict=True))
        assert (found["廠名"], found["事件日數"], found["逾期事項"]) == ("測試一廠", days, 1)
        assert found["報告書等待"] == "陳經辦 1 件"
