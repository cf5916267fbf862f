import pytest

from events.drafts import drafting
from tests import factories


@pytest.fixture
def approved(plant, preparer, signers):
    """An approved report with one file of evidence."""
    version = factories.draft(plant)
    drafting.attach(preparer, version, [("lab.txt", b"methane 22")])
    return factories.approve(version)
