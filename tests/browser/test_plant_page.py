import pytest

from plants import clock
from tests.factories import draft, past_days


@pytest.mark.parametrize("width", [1366, 390])
def test_the_plants_page_fits_and_its_calendar_opens_a_day(page, sign_in, plant, preparer, width):
    today = clock.today()
    draft(plant, today, periods=[[0, None]])
    past_days(plant, today.replace(today.year - 1, 2, 1), 3, flow_nm3=9_000_000)
    sign_in(preparer)
    page.set_viewport_size({"width": width, "height": 800})
    for query in (f"?year={today.year - 1}", ""):
        page.goto(f"/plants/{plant.control_no}/{query}")
        page.click("details:has(tfoot) summary")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.click(".calendar a.reported")
    page.wait_for_url(f"**/days/{today}/")


@pytest.mark.parametrize("language", ["zh-hant", "en"])
def test_an_events_stages_keep_to_their_column(page, sign_in, plant, preparer, language):
    draft(plant, clock.today(), periods=[[0, None]])
    sign_in(preparer)
    page.context.add_cookies([{"name": "django_language", "value": language, "url": page.url}])
    page.reload()
    assert page.get_attribute("html", "lang").lower().startswith(language)
    stages = page.locator(".agenda .stages").first
    for width in (360, 992, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        assert stages.evaluate("list => list.scrollWidth - list.clientWidth") == 0, width
