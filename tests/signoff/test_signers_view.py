"""What a signer sees first, their remarks, and the word before reports are sent back."""

from dataclasses import fields, replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from lxml import html

from events.documents import layout
from events.documents.snapshot import PlanLine, Row, Sheet
from events.figures.differences import differences
from events.figures.drift import is_stale
from events.figures.workings import Workings
from events.models import PastEvent, State
from events.rules.hours import Totals
from events.signoff import workflow
from plants.models import AuditEntry
from tests.factories import (
    DAY,
    PASSWORD,
    approve,
    correct,
    draft,
    edit,
    fresh,
    past_days,
    sheet_of,
    shown,
    sign,
    submit,
    void,
)
from tests.reports.posting import batch_choices

pytestmark = pytest.mark.usefixtures("signers")
PLANT = "/plants/E5600001/"
EARLIER = date(2026, 2, 1)


def part(text, name):
    found = html.fromstring(text).find_class(name)
    return " ".join(" ".join(word for each in found for word in each.itertext()).split())


def test_the_summary_comes_from_the_snapshot_and_before_the_button(client, plant, supervisor):
    other = draft(plant, flare="A002", flow_reading=Decimal(2000))
    version = submit(draft(plant, periods=[[60, 180], [600, 675]]))
    edit(other, flow_reading=Decimal(9000))
    plant.kind = "refinery"
    plant.save()
    client.force_login(supervisor)
    page = client.get(version.get_absolute_url()).text
    summary = part(page, "essentials")
    for words in [
        "1:00–3:00, 10:00–11:15",
        "F-101",
        "歲修後開車",
        "48,000.00",
        "plant: 50,000.00",
        "threshold: 5,000",
        "flared 3.25",
        "542.69",
        "1 / 30",
    ]:
        assert words in summary
    assert page.index("essentials") < page.index('id="sign"') < page.index("一、廢氣燃燒塔")
    assert '#sign"' not in page
    assert part(client.get(f"{PLANT}reports/sign/").text, "essentials") == summary


def test_each_sees_what_changed_since_they_saw_it(
    client, plant, preparer, supervisor, manager, executive
):
    def since(user):
        client.force_login(user)
        return part(client.get(version.get_absolute_url()).text, "since")

    version = sign(submit(draft(plant)))
    workflow.send_back(manager, version, comment="原因太簡略")
    submit(edit(version, cause="第二稿"))
    assert since(executive) == ""
    workflow.withdraw(preparer, version, comment="")
    submit(edit(version, cause="第三稿"))
    for _again in range(2):
        assert "Cause 歲修後開車 第三稿" in since(supervisor)
    assert "Cause 歲修後開車 第三稿" in since(manager)
    assert "Cause 第二稿 第三稿" in since(executive)


def test_a_remark_survives_a_wrong_password_and_is_passed_on(
    client, plant, preparer, supervisor, manager
):
    version = submit(draft(plant))
    client.force_login(supervisor)
    data = {"shown": shown(version), "remark": "請追蹤<b>壓縮機"}
    page = client.post(version.url("sign"), data | {"password": "wrong"}).text
    assert data["remark"] in part(page, "remark")
    client.post(version.url("sign"), data | {"password": PASSWORD})
    assert AuditEntry.objects.get(action="sign").note == data["remark"]
    again = client.post(version.url("sign"), data | {"password": PASSWORD}, follow=True)
    assert "Your remark was not saved: 請追蹤" in again.text
    client.force_login(manager)
    for url in (version.get_absolute_url(), f"{PLANT}reports/sign/"):
        assert data["remark"] in part(client.get(url).text, "remarks")
    sign(version)
    assert data["remark"] in preparer.notices.unread().get().text_en
    assert "壓縮機" not in version.snapshot.sheet.remarks


def test_a_remark_becomes_the_reason_for_returning_but_returns_nothing_yet(
    client, plant, supervisor
):
    version = submit(draft(plant))
    client.force_login(supervisor)
    assert "流量不對</textarea>" in client.post(version.url("return"), {"remark": "流量不對"}).text
    assert fresh(version).state == State.REVIEW


def test_a_batch_takes_a_remark_for_each_report(client, plant, supervisor):
    _first, second = (submit(draft(plant, DAY + timedelta(n))) for n in range(2))
    client.force_login(supervisor)
    url, chosen = f"{PLANT}reports/sign/", batch_choices(client, "sign")
    data = {"chosen": chosen, "password": PASSWORD, f"remark-{second.pk}": "已電告"}
    assert "已電告" in part(client.post(url, data | {"password": "wrong"}).text, "remark")
    assert "is not ticked" in client.post(url, data | {"chosen": chosen[:1]}).text
    client.post(url, data).getvalue()
    notes = AuditEntry.objects.filter(action="sign").order_by("pk").values_list("note", flat=True)
    assert list(notes) == ["", "已電告"]


def test_corrections_just_drafted_arrive_ticked(client, plant, preparer):
    version = approve(draft(plant))
    past_days(plant, EARLIER, 1)
    draft(plant, DAY + timedelta(1))
    client.force_login(preparer)
    url = f"{PLANT}reports/changed-totals/correct/"
    page = html.fromstring(client.post(url, {"chosen": [version.pk]}, follow=True).text)
    assert [box.checked for box in page.xpath("//input[@name='chosen']")] == [True, False]


def test_a_back_dated_draft_names_what_its_submission_sends_back(client, plant, preparer):
    before, after = submit(draft(plant, date(2026, 1, 5))), submit(draft(plant))
    late = draft(plant, EARLIER)
    client.force_login(preparer)
    for url in (
        late.url("edit"),
        late.get_absolute_url(),
        f"{PLANT}reports/submit/",
        reverse("fill-many", args=[plant.control_no]),
    ):
        warning = part(client.get(url).text, "sent-back")
        assert after.report.number in warning
        assert before.report.number not in warning
    submit(late)
    assert [is_stale(Workings(fresh(each))) for each in (before, after)] == [False, True]


def test_a_draft_that_was_counted_warns_only_of_its_cancelling(client, plant, preparer):
    counted = draft(plant, EARLIER)
    waiting = submit(draft(plant))
    client.force_login(preparer)
    assert not part(client.get(counted.get_absolute_url()).text, "sent-back")
    for url in (counted.url("cancel"), reverse("non-event", args=[plant.control_no, EARLIER])):
        assert waiting.report.number in part(client.get(url).text, "sent-back")


@pytest.mark.parametrize("change", [void, lambda version: correct(version, periods=[[0, 60]])])
def test_a_voiding_or_correction_warns_its_signers(client, plant, preparer, supervisor, change):
    earlier = approve(draft(plant, EARLIER))
    waiting = submit(draft(plant))
    client.force_login(preparer)
    assert waiting.report.number in part(client.get(earlier.url("void")).text, "sent-back")
    pending = submit(change(earlier))
    client.force_login(supervisor)
    warning = part(client.get(pending.get_absolute_url()).text, "sent-back")
    assert "Its final approval" in warning
    assert waiting.report.number in warning


def test_a_past_event_waits_for_a_yes(client, plant, preparer):
    waiting = submit(draft(plant))
    client.force_login(preparer)
    url = reverse("past-events", args=[plant.control_no])
    typed = {"flare": plant.flares.first().pk, "start": "115/2/1 8:00", "end": "115/2/1 9:00"}
    page = client.post(url, typed).text
    assert waiting.report.number in part(page, "sent-back")
    assert not PastEvent.objects.exists()
    (form,) = html.fromstring(page).xpath("//main//form")
    client.post(url, dict(form.form_values()))
    assert PastEvent.objects.count() == 1
    assert is_stale(Workings(fresh(waiting)))


def test_an_imports_preview_names_them(client, plant, preparer):
    waiting = submit(draft(plant))
    client.force_login(preparer)
    rows = "flare,start,end\nA001,2026-02-01 08:00,2026-02-01 09:00\n"
    upload = SimpleUploadedFile("past.csv", rows.encode())
    url = reverse("import", args=[plant.control_no, "history"])
    page = client.post(url, {"files": upload, "file": upload}, follow=True).getvalue().decode()
    assert waiting.report.number in part(page, "sent-back")


# Not printed in the table, or shown beside the differences.
UNPRINTED = {
    "format",
    "unapproved",
    "evidence",
    "trail",
    "conditions",
    "warnings",
    "monitored",
    "extract",
    "reason",
    "voids",
}
OTHER_VALUES = {
    "flares": ["A009"],
    "periods": [(0, 30)],
    "totals": Totals(1, 2, 3),
    "usage_items": [PlanLine(number="9", text="另一項")],
    "reduction_items": [PlanLine(number="9", text="另一項")],
    "idle_flows": {"A002": Decimal(5)},
    "sampled_minute": 7,
    "sampled_day": EARLIER,
}


def test_whatever_changes_the_printed_table_is_a_difference(plant):
    sheet = sheet_of(draft(plant, sampled_minute=500))
    blank = Row(species="argon", label="Ar", unit="%", concentration="", kg=None)
    others = OTHER_VALUES | {"rows": [*sheet.rows, blank]}
    steps = {str: "x", int: 1, Decimal: Decimal(7), date: timedelta(1)}
    printed = 0
    for name in {field.name for field in fields(Sheet)} - UNPRINTED:
        old = getattr(sheet, name)
        if name in others:
            new = others[name]
        elif old is None:
            new = Decimal(7)
        else:
            new = not old if isinstance(old, bool) else old + steps[type(old)]
        changed = replace(sheet, **{name: new})
        if layout.official_table(changed) != layout.official_table(sheet):
            printed += 1
            assert differences(sheet, changed), name
    assert printed > 35
    longer = differences(sheet, replace(sheet, periods=[(480, 660)]))
    assert [(old, new) for label, old, new in longer if label.startswith("12")] == [("2", "3")]
