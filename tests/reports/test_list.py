from datetime import date, timedelta

import pytest

from tests.factories import DAY, draft, submit


@pytest.fixture
def listed(client, preparer):
    client.force_login(preparer)

    def serials(**query):
        page = client.get("/plants/E5600001/reports/", query)
        return [version.report.serial for version in page.context["versions"]]

    return serials


def test_filters_and_search(listed, plant, other_plant, neighbour):
    submit(draft(plant, date(2026, 1, 5), cause="壓縮機跳車 100%"))
    draft(plant, date(2026, 2, 5), "A002")
    draft(plant, date(2026, 3, 5))
    draft(other_plant)
    assert listed() == [3, 2, 1]
    assert listed(state="review") == [1]
    assert listed(flare="A002") == listed(q="a002") == listed(q="E5600001-0002") == [2]
    assert listed(since="115/2/5", until="115/3/4") == [2]
    assert listed(q="壓縮機 跳車") == listed(q="%") == [1]


def test_paging(listed, plant):
    for days in range(31):
        draft(plant, DAY + timedelta(days))
    assert (len(listed()), listed(page=2), listed(page="x")[0]) == (30, [1], 31)
