from datetime import date

import pytest

from events.signoff import workflow
from plants import clock
from tests.factories import approve, correct, draft, void

PAGE = "/plants/E5600001/filing/"


@pytest.fixture(autouse=True)
def signed_in(client, signers, preparer):
    with clock.set_to(clock.moment(date(2026, 3, 10), 600)):
        client.force_login(preparer)
        yield


def letter_page(client, *versions):
    return client.post(
        PAGE, {"letter": "", "versions": [each.pk for each in versions]}, follow=True
    )


def test_one_report_and_an_addressee_that_is_never_guessed(client, plant, reader):
    page = letter_page(client, approve(draft(plant)))
    assert "no addressee yet" in page.text
    url = page.redirect_chain[0][0]
    lines = (
        client.post(url, {"authority_name": "範例市政府環境保護局"}, follow=True)
        .context["letter"]
        .splitlines()
    )
    assert {
        "受文者：範例市政府環境保護局",
        "發文日期：中華民國115年3月10日",
        "附件：廢氣燃燒塔使用事件報告書1份",
        "主旨：檢送本廠（管制編號：E5600001）115年3月4日廢氣燃燒塔使用事件報告書1份，請查照。",
        "一、依據「揮發性有機物空氣污染管制及排放標準」第9條規定辦理。",
    } <= set(lines)
    client.force_login(reader)
    assert client.post(url, {"authority_name": "別的"}).status_code == 403


def test_corrections_and_voidings_are_worded_as_such(client, plant, preparer):
    filed, unfiled, *new = (approve(draft(plant, date(2026, 3, day))) for day in (1, 2, 3, 4))
    workflow.record_filing(preparer, filed, filed_on=date(2026, 3, 10), number="測字第7號")
    old_url = letter_page(client, filed).redirect_chain[0][0]
    page = letter_page(client, approve(correct(filed, cause="新")), approve(void(unfiled)), *new)
    letter = page.context["letter"]
    assert "報告書2份、報告書更正本1份、報告書作廢聲明1份，請查照。" in letter
    assert "（二）115年3月4日燃燒塔A001" in letter
    assert "前於115年3月10日提報（文號：測字第7號）。更正原因：流量誤植。" in letter
    assert "E5600001-0002）。作廢原因：重複申報。" in letter
    assert "No earlier filing is recorded for E5600001-0002." in page.text
    assert "Choose again" in client.get(old_url, follow=True).text


def test_a_writer_without_a_phone_gets_the_one_they_typed_and_nobody_elses(client, plant, preparer):
    preparer.phone = ""
    preparer.save()
    theirs = approve(draft(plant, filler_name="別人", filler_phone="07-111"))
    own = approve(draft(plant, flare="A002", filler_name=preparer.name, filler_phone="07-222"))
    assert "電話：○○○" in letter_page(client, theirs).context["letter"]
    assert "電話：07-222" in letter_page(client, theirs, own).context["letter"]
