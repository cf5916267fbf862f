import pytest

from tests.api.calling import Caller


@pytest.fixture
def api(plant):
    return Caller(plant)
