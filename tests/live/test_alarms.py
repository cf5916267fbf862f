"""The threshold is 5,000 Nm³, and a quarter hour at 4,000 Nm³/hr is 1,000."""

import pytest

from events.compliance import recording
from events.compliance.duties import on_day
from events.compliance.outlook import Outlook
from events.live import threshold
from events.models import Alarm, Notice
from tests.factories import DAY
from tests.live.deliveries import send
from tests.live.feeding import at, deliver, tick


def kinds():
    return [each.kind for each in Alarm.objects.uncleared()]


def test_a_flaring_is_foretold_then_told_once_and_its_call_is_chased(
    plant, phone, operator, preparer, reader
):
    deliver(plant, 8, {"A001": [4000] * 3})
    assert phone() == []
    deliver(plant, 8.75, {"A001": 4000})
    (near,) = phone()
    assert "4,000.00 of 5,000" in near
    assert "about 09:15" in near
    deliver(plant, 9, {"A001": 4000})
    assert phone() == []
    deliver(plant, 9.25, {"A001": 4000})
    deliver(plant, 9.25, {"A001": 4000})
    tick(9.6)
    (crossed,) = phone()
    assert "Over the threshold by 2026/3/4 09:30" in crossed
    assert "Call the authority by 2026/3/4 10:30" in crossed
    for user in (operator, preparer):
        (notice,) = Notice.objects.unread().filter(user=user)
        assert notice.text_en.startswith(crossed)
    assert not reader.notices.exists()

    deliver(plant, 9.5, {"A001": [0] * 3})
    tick(10.3)
    assert ["Call the authority by" in each for each in phone()] == [True]
    tick(10.6)
    tick(10.7)
    assert ["Call now" in each for each in phone()] == [True]


def test_a_recorded_call_is_not_chased(plant, phone):
    deliver(plant, 8, {"A001": 40000})
    with at(8.5):
        assert recording.record_done_now(plant, DAY, "notify")
    phone()
    deliver(plant, 8.25, {"A001": [0] * 3})
    deliver(plant, 9, {"A001": [0] * 2})
    assert phone() == []


@pytest.mark.parametrize(
    ("start", "when", "is_news"),
    [(23.5, 24.1, True), (2, 15, True), (8, 36, False), (8, 7 * 24, False)],
)
def test_a_late_crossing_alarms_unless_it_is_old_data(plant, phone, operator, start, when, is_news):
    deliver(plant, start, {"A001": 40000}, when=when)
    assert (len(phone()), plant.reports.count(), operator.notices.count()) == (is_news,) * 3
    with at(when):
        assert on_day(Outlook(plant), DAY)


def test_a_crossing_during_an_overnight_outage_is_told(plant, phone):
    deliver(plant, 19, {"A001": 10})
    deliver(plant, 19.25, {"A001": [40000] + [0] * 50})
    assert ["Call now" in each for each in phone()] == [True]


def test_a_correction_takes_a_crossing_back_and_the_next_is_news(plant, phone):
    deliver(plant, 8, {"A001": 40000})
    deliver(plant, 8, {"A001": 18000}, when=8.3)
    deliver(plant, 8.25, {"A001": 4000})
    assert [each[:14] for each in phone()] == ["Over the thres", "Back under the", "Over the thres"]


def test_a_near_day_is_called_safe_only_once_it_has_been_read_to_its_end(plant, phone):
    deliver(plant, 23.5, {"A001": 18000})
    tick(24.01)
    assert len(phone()) == 1
    deliver(plant, 23.75, {"A001": 0}, when=24.1)
    assert phone() == [
        "2026/3/4 has ended. The meters read 4,500.00 Nm³, within the threshold of 5,000."
    ]


def test_a_fault_in_one_alarm_costs_neither_the_readings_nor_the_others(plant, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(threshold, "check", lambda *_: 1 / 0)
        deliver(plant, 8, {"A001": 40000, "A001:pilot-temperature": 20})
    assert kinds() == ["cold"]
    tick(8.3)
    assert (kinds(), plant.reports.count()) == (["cold", "crossed"], 1)


def test_a_lean_flame_counts_above_idle_and_clears_after_half_an_hour_of_sound_readings(
    plant, phone
):
    plant.flares.update(assist="steam", idle_nm3_per_hour=50)
    heard = []
    quarters = [(40, 2), (400, 11), (400, 13), (400, 11), (400, 13), (400, 13)]
    for index, (flow, heat) in enumerate(quarters):
        deliver(plant, 8 + index / 4, {"A001": flow, "A001:heating-value": heat})
        heard.append([each[:7] for each in phone()])
    assert heard == [[], ["Lean fl"], [], [], [], ["Cleared"]]


def test_a_fast_flame_is_judged_by_its_heating_value(plant, phone):
    """3,000 Nm³/hr through 0.0314 m² is 26.5 m/s. Vmax is 17.07 at 12 MJ, 57.78 at 30."""
    plant.flares.update(assist="steam", tip_diameter_m="0.2")
    deliver(plant, 8, {"A001": 3000, "A001:heating-value": 30, "A002": 3000})
    assert phone() == []
    deliver(plant, 8.25, {"A001": 3000, "A001:heating-value": 12})
    assert phone() == [
        "Fast flame at A001, 2026/3/4 08:30: 26.53 m/s. The limit of Art. 5 is 17.07."
    ]


def test_a_lean_quarter_inside_an_hourly_delivery_is_told_once(plant, phone):
    plant.flares.update(assist="steam", idle_nm3_per_hour=50)
    deliver(plant, 7, {"A001": [40] * 4, "A001:heating-value": [2] * 4})
    assert phone() == []
    hour = {"A001": [40, 400, 400, 40], "A001:heating-value": [2, 13, 11, 2]}
    deliver(plant, 8, hour)
    (lean,) = phone()
    assert lean.startswith("Lean flame at A001, 2026/3/4 08:45: 11.00 MJ/Nm³")
    deliver(plant, 9, {"A001": [40] * 4})
    assert phone() == ["Cleared at A001 by 2026/3/4 10:00: Lean flame."]
    deliver(plant, 8, hour, when=10.1)
    assert phone() == []


@pytest.mark.parametrize(("quarters_ago", "alarms"), [(11, ["Lean", "Clea"]), (12, [])])
def test_a_lean_quarter_is_news_for_three_hours_even_across_midnight(
    plant, phone, quarters_ago, alarms
):
    plant.flares.update(assist="steam")
    flows = [400] + [0] * quarters_ago
    deliver(plant, 23, {"A001": flows, "A001:heating-value": [5] * len(flows)})
    assert [each[:4] for each in phone()] == alarms


def test_an_analyser_that_stops_is_told_once_its_flare_burns(plant, phone):
    plant.flares.update(assist="steam")
    deliver(plant, 4, {"A001": 0, "A001:heating-value": 30, "A002": 0})
    heard = []
    for index in range(1, 21):
        flow = {"A001": 100, "A002": 100} if index >= 16 else {"A001": 0, "A002": 0}
        deliver(plant, 4 + index / 4, flow | {"A001:heating-value": 30 if index > 18 else "|Bad"})
        heard += [(index, said) for said in phone()]
    (raised_at, raised), cleared = heard
    assert raised_at == 16
    assert raised.startswith("Flaring at A001 with no analysis since 2026/3/4 04:15.")
    assert cleared == (20, "Cleared at A001 by 2026/3/4 09:15: Flaring with no analysis.")


def test_no_flame_alarm_clears_because_its_data_stopped(plant, phone):
    plant.flares.update(assist="steam")
    deliver(plant, 8, {"A001": 100, "A001:heating-value": 5, "A001:pilot-temperature": 30})
    for index in range(1, 9):
        deliver(plant, 8 + index / 4, {"A001": 100, "A001:pilot-temperature": "|Bad"})
    tick(10.3)
    assert "the pilot temperature of A001" in phone()[-1]
    tick(100)
    assert kinds() == ["lean", "cold", "unanalysed", "silent", "silent"]


def test_a_pilot_is_cold_when_all_its_sensors_are_under_the_flares_own_limit(plant, phone):
    plant.flares.update(cold_pilot_celsius=400)
    one, other = "A001:pilot-temperature:A", "A001:pilot-temperature:B"
    deliver(plant, 8, {one: 25, other: 650})
    assert phone() == []
    deliver(plant, 8.25, {one: 25, other: 390})
    assert ["reads 390 °C, under 400" in each for each in phone()] == [True]


@pytest.mark.parametrize(("again", "value"), [(None, None), (8, 10), (8.25, "|Bad")])
def test_one_dead_meter_is_told_once_and_again_when_it_returns(plant, phone, again, value):
    deliver(plant, 8, {"A001": 10, "A002": 10})
    deliver(plant, 8.25, {"A001": [10] * 4})
    if again:
        deliver(plant, again, {"A002": value}, when=9.25)
    tick(9.3)
    tick(9.4)
    assert ["since 2026/3/4 08:15: the flow of A002." in each for each in phone()] == [True]
    deliver(plant, 9.25, {"A002": 10})
    assert phone() == ["Data is coming again: the flow of A002."]


def test_a_daily_file_is_silent_only_when_a_day_is_missed(plant, phone):
    for day in range(3):
        deliver(plant, 24 * day, {"A001": [10] * 96}, when=24 * day + 30)
        tick(24 * day + 54.5)
    assert phone() == []
    tick(24 * 2 + 58)
    assert kinds() == ["silent"]


def test_silence_lasts_until_a_person_ends_the_feed_or_retires_the_flare(
    client, plant, phone, preparer, reader
):
    deliver(plant, 8, {"A001": 10, "A002": 10, "A001:pilot-temperature": 700})
    tick(10)
    tick(100)
    assert ["the flow of A001, A002." in each for each in phone()] == [True]
    page, feed = f"/plants/{plant.control_no}/", plant.feeds.first()
    for user, is_shown in ((reader, False), (preparer, True)):
        client.force_login(user)
        for path in ("/", page):
            assert (f"feeds/{feed.pk}/end/" in client.get(path).text) == is_shown
    client.post(f"{page}feeds/{feed.pk}/end/")
    plant.flares.filter(code="A002").update(retired=True)
    tick(101)
    assert (kinds(), [each[:8] for each in phone()]) == ([], ["陳經辦 says"])
    deliver(plant, 102, {"A001": 10})
    tick(104)
    assert kinds() == ["silent"]


def test_an_alarm_that_is_switched_off_is_not_called_cleared(plant, phone):
    deliver(plant, 8, {"A001:pilot-temperature": 25})
    plant.flares.update(cold_pilot_celsius=None)
    tick(8.3)
    assert ([each[:10] for each in phone()], kinds()) == (["Cold pilot", "No longer "], [])


def test_a_file_through_the_door_raises_the_alarm(plant, phone):
    with at(8.3):
        send(plant, {32: 40000})
    assert (len(phone()), kinds(), plant.reports.count()) == (1, ["crossed"], 1)
