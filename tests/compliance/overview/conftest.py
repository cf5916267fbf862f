from datetime import date
from decimal import Decimal

import pytest

from events.models import PastEvent
from plants import clock
from tests.factories import analysis, approve, draft, void
from tests.readings.meters import meter


@pytest.fixture(autouse=True)
def in_june():
    with clock.set_to(clock.moment(date(2026, 6, 15), 600)):
        yield


@pytest.fixture
def busy(plant, signers):
    """Two reports that count, a void one, a past event across the end of March, a metered day."""
    plant.flares.update(tip_diameter_m=1)
    approve(draft(plant, date(2026, 3, 4), measured_heating_value=Decimal(30)))
    draft(
        plant,
        date(2026, 3, 5),
        periods=[[0, 60]],
        flow_reading=Decimal(12000),
        measured_heating_value=Decimal(20),
        composition=[
            row | {"text": {"18": "13", "25": "30"}.get(row["text"], row["text"])}
            for row in analysis()
        ],
        source_name="=壓縮機",
    )
    approve(void(approve(draft(plant, date(2026, 3, 6)))))
    PastEvent.objects.create(
        flare=plant.flares.get(code="A002"),
        start=clock.moment(date(2026, 3, 31), 23 * 60),
        end=clock.moment(date(2026, 4, 1), 180),
        flow_nm3=20000,
    )
    meter(plant, {0: 9000}, date(2026, 2, 2), flare=None, unit="nm3", count=1)
    return plant
