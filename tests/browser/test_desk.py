from plants.models import Role
from tests.factories import make_user


def test_the_control_room_logs_flaring_and_its_call_on_a_phone(page, sign_in, plant):
    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(make_user("operator", plant, Role.OPERATOR))
    page.click("main a[href$='/flaring/']")
    page.get_by_label("A001").check()
    page.click("main button")
    page.click(".duties a[href$='/notify/']")
    page.fill("[name=how]", "電話通報環保局")
    page.click("main .btn-primary")
    assert "電話通報環保局" in page.inner_text(".duties .done")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
