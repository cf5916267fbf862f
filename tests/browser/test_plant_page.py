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
