import pytest
from django.contrib import admin

from plants.models import Membership, Role
from tests.admin import pages
from tests.factories import draft
from tests.test_access import urls  # noqa: F401

SETUP = ("plant", "flares", "people", "plan")


@pytest.fixture
def every_page(client, urls, plant, superuser):  # noqa: F811
    """The address of each page, for someone who may open them all."""
    Membership.objects.create(plant=plant, user=superuser, role=Role.PREPARER)
    client.force_login(superuser)
    found = [url for name, url in urls.items() if name not in ("logout", "preview")]
    found += [draft(plant, flare="A002").url("edit"), *(f"/setup/{step}/" for step in SETUP)]
    for model in admin.site._registry:
        found += [pages.url(model, "changelist"), pages.url(model, "add")]
        found += [pages.url(record) for record in model.objects.all()[:1]]
    return found
