from datetime import date

import pytest

from plants import clock
from tests.factories import approve, draft, fresh

PAGE = "/plants/E5600001/filing/"
FILING = {"record": "", "filed_on": "115/3/10", "number": "環字第 1150000001 號"}


@pytest.fixture(autouse=True)
def signed_in(client, signers, preparer):
    client.force_login(preparer)


def approved_on(day, plant, flare="A001"):
    with clock.set_to(clock.moment(date(2026, 3, day))):
        return approve(draft(plant, flare=flare))


def test_each_report_is_judged_on_its_own(client, plant):
    early, late = approved_on(9, plant), approved_on(11, plant, "A002")
    result = client.post(PAGE, {**FILING, "versions": [early.pk, late.pk]})
    assert result.context["recorded"] == [early]
    assert "between its approval on 2026-03-11 and today" in result.text
    assert (fresh(early).state, fresh(early).filed_on) == ("filed", date(2026, 3, 10))
    assert list(client.get(PAGE).context["page"]) == [late]
    assert FILING["number"] in client.get(f"{PAGE}?show=filed").text


def test_a_whole_range_leaves_earlier_filings_alone(client, plant):
    first, second = approved_on(9, plant), approved_on(9, plant, "A002")
    client.post(PAGE, {**FILING, "versions": [first.pk]})
    client.post(f"{PAGE}?until=115/3/4", {**FILING, "everything": "on", "number": "2"})
    assert [fresh(v).filing_number for v in (first, second)] == [FILING["number"], "2"]


def test_a_bad_date_keeps_the_ticks_and_the_number(client, plant):
    version = approved_on(9, plant)
    page = client.post(PAGE, {**FILING, "filed_on": "115/2/30", "versions": [version.pk]}).text
    assert '"E5600001-0001" checked' in page
    assert FILING["number"] in page
    assert fresh(version).state == "approved"


def test_the_report_page_records_shows_and_puts_right(client, plant):
    version = approved_on(9, plant)
    url = version.url("record-filing")
    assert url in client.get(version.get_absolute_url()).text
    assert "Filed on 2026/3/10 · 環字第" in client.post(url, FILING, follow=True).text
    assert FILING["number"] in client.get(url).text
    client.post(url, {**FILING, "number": "2"})
    assert fresh(version).filing_number == "2"


def test_only_a_preparer_records(client, plant, manager):
    version = approved_on(9, plant)
    client.force_login(manager)
    assert client.post(PAGE, {**FILING, "versions": [version.pk]}).status_code == 403
    assert client.post(version.url("record-filing"), FILING).status_code == 403


def test_a_lone_report_is_ticked_until_it_is_unticked_or_has_company(client, plant):
    approved_on(9, plant)
    assert '"E5600001-0001" checked' in client.get(PAGE).text
    assert client.post(PAGE, FILING).context["ticked"] == []
    approved_on(9, plant, "A002")
    assert client.get(PAGE).context["ticked"] == []
