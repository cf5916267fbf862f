from events.audit.narration import narrate
from plants.models import AuditEntry


def test_a_sources_answers_are_told_in_the_log(plant):
    plant.sources.create(name="PI", answers={"stamp": "end", "unit": "kg/h"})
    account = narrate(AuditEntry.objects.get(model="events.source"))
    assert account.changes[-1].new == "stamp: end; unit: kg/h"
