from events.models import Source, Tag
from tests.admin.pages import submit, url


def test_a_source_is_changed_and_removed(client, keeper, east, flares):
    source = Source.objects.create(plant=east, name="PI", answers={"stamp": "end", "zone": "UTC"})
    source.tags.create(text="FI-1", flare=flares[0], quantity="flow")
    change = {"tags-0-flare": flares[1].pk, "tags-0-quantity": "counter", "forget": ["zone"]}
    assert submit(client, url(source), **change, **{"tags-0-unit": "ppm"}).status_code == 200
    assert submit(client, url(source), **change).status_code == 302
    assert Source.objects.get().answers == {"stamp": "end"}
    assert Tag.objects.values_list("flare", "quantity").get() == (flares[1].pk, "counter")
    assert client.post(url(source, "delete"), {"post": "yes"}).status_code == 302
    assert not Tag.objects.exists()
