import pytest

from events.models import AlertAddress
from plants import clock


class Phone:
    """The alerts that have been queued since it was last asked."""

    def __init__(self, plant):
        self.address = AlertAddress.objects.create(plant=plant, url_set_at=clock.now())
        self.seen = 0

    def __call__(self):
        texts = list(self.address.alerts.order_by("pk").values_list("text", flat=True))
        new, self.seen = texts[self.seen :], len(texts)
        return new


@pytest.fixture
def phone(plant, settings, caplog):
    settings.LANGUAGE_CODE = "en"
    yield Phone(plant)
    assert not [each.exc_text for each in caplog.get_records("call") if each.exc_info]
