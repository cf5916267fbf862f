from playwright.sync_api import expect

from events.models import PastEvent

HEAD = "歷年事件（單位：千立方公尺）\n設備,開始,,結束,,排氣體積,狀態\n,日期,時間,日期,時間,,"


def test_past_events_are_mapped_once(page, sign_in, plant, preparer):
    def choose(month):
        rows = [
            f"A001,113/{month}/{day},8:00,113/{month}/{day},9:00,12.5,{status}"
            for day, status in ((4, "已申報"), (5, "作廢"))
        ]
        content = "\n".join([HEAD, *rows]).encode()
        page.goto("/plants/E5600001/imports/history/")
        page.set_input_files("[type=file]", {"name": "a.csv", "mimeType": "", "buffer": content})

    def confirm():
        expect(page.locator(".stale")).to_have_count(0)
        page.get_by_role("button", name="確認匯入").click()
        page.wait_for_url("**/past-events/")

    sign_in(preparer)
    choose(3)
    for column, role in (("設備", "flare"), ("排氣體積", "flow_nm3")):
        expect(page.locator(".stale")).to_have_count(0)
        page.locator(f"[name=answer-column-{column}]").select_option(role)
    expect(page.locator(".stale")).to_have_count(0)
    page.get_by_label("略過不匯入").check()
    confirm()
    choose(4)
    confirm()
    assert [event.flow_nm3 for event in PastEvent.objects.all()] == [12500, 12500]
