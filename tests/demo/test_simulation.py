import csv
from dataclasses import replace
from datetime import UTC, date, timedelta

import pytest

from flarereport.demo import exports
from flarereport.demo.simulation import HOUR, MINUTE, QUARTER, Flaring, Gap, SimulatedFlare, pair
from plants import clock

DAY = date(2026, 3, 4)  # A Wednesday
MIDNIGHT = clock.moment(DAY)
MONITORED, PLAIN = FLARES = pair(DAY)


def values(flare, first_hour, last_hour, step=QUARTER):
    span = MIDNIGHT + HOUR * first_hour, MIDNIGHT + HOUR * last_hour
    return [each.values for each in flare.readings(*span, step)]


def test_a_value_depends_only_on_the_seed_and_the_moment():
    busy = replace(MONITORED, upsets_a_year=200)
    assert values(busy, 22, 26) == values(busy, -48, 48)[70 * 4 : 74 * 4]
    assert values(busy, 22, 26) != values(replace(busy, seed=1), 22, 26)
    start = MIDNIGHT.astimezone(UTC)
    assert next(busy.readings(start, start + HOUR, HOUR)).values == values(busy, 0, 1, HOUR)[0]


def test_a_new_flaring_leaves_the_past_as_it_was():
    later = Flaring(MIDNIGHT + HOUR * 12, MIDNIGHT + HOUR * 13, 9000)
    started = replace(MONITORED, flarings=(*MONITORED.flarings, later))
    assert values(started, 0, 12) == values(MONITORED, 0, 12)
    assert values(started, 12, 13, HOUR)[0]["flow"] == pytest.approx(9032, abs=7)


@pytest.mark.parametrize("step", [timedelta(seconds=20), MINUTE, QUARTER, 40 * MINUTE, HOUR])
def test_a_flaring_over_midnight_has_its_volume_at_any_step(step):
    flows = [
        each["flow"] for each in values(replace(MONITORED, purge_nm3_per_hour=0), 21, 31, step)
    ]
    assert sum(flows) * (step / HOUR) == pytest.approx(72_000)


def test_the_purge_is_noisy_and_never_stops():
    flows = [each["flow"] for each in values(SimulatedFlare("A001"), 24, 48)]
    assert 24 < min(flows) < 30 < 34 < max(flows) < 40


def test_the_gas_turns_from_nitrogen_to_process_gas():
    (idle,), (burning,) = values(MONITORED, 20, 21, HOUR), values(MONITORED, 22, 23, HOUR)
    assert list(idle) == list(exports.HEADINGS)
    assert (idle["nitrogen"], idle["molar-mass"]) == pytest.approx((98.6, 27.9), abs=0.2)
    assert idle["heating-value"] < 1
    # By hand from the recipe, with 10.8, 35.8, 63.7, 59.0, 91.2, 85.9 and 118 MJ/Nm³.
    assert burning["heating-value"] == pytest.approx(24.9, rel=0.08)
    assert list(values(PLAIN, 22, 23)[0]) == ["flow"]


def test_gaps_are_words_in_a_historians_files():
    span = MIDNIGHT, MIDNIGHT + 24 * HOUR, QUARTER
    title, headings, *rows = csv.reader("".join(exports.wide_csv(FLARES, *span)).splitlines())
    wide = {(row[0], tag): x for row in rows for tag, x in zip(headings[1:], row[1:], strict=True)}
    assert "simulated" in title[0]
    assert len(wide) == 96 * 16
    assert wide["2026-03-04 10:15", "A002 (Nm3/hr)"] == Gap.CALIBRATING
    assert wide["2026-03-04 05:00", "A001 Ethylene (%)"] == Gap.CALIBRATING
    assert wide["2026-03-04 23:30", "A001 Ethylene (%)"] == Gap.DOWN
    _, _, *rows = csv.reader("".join(exports.long_csv(FLARES, *span)).splitlines())
    assert {(time, tag): x for time, tag, x in rows} == wide


def test_cems_files_hold_quarters_hours_and_statuses():
    files = dict(exports.cems_day("Z9900101", FLARES, DAY))
    assert (len(files), min(files), max(files)) == (96, "FL11503040015.Z99", "FL11503050000.Z99")
    assert files["FL11503041015.Z99"].startswith(b"1000,Z9900101,FLR,V109\r\n")
    assert b"A980,A002,1150304,1000,0.00,NA20" in files["FL11503041015.Z99"]
    assert b"A280" not in files["FL11503041015.Z99"]
    assert b"9635,A001,1150304,2300,0.00,NA30" in files["FL11503042315.Z99"]

    name, daily = exports.cems_daily("Z9900101", FLARES, DAY)
    newest = daily.splitlines()[1]
    assert (name, daily[-1], newest[:22]) == ("FL1150305.Z99", 4, b"A280,A001,1150304,2300")
    assert newest.rstrip(b",") in files["FL11503050000.Z99"]
