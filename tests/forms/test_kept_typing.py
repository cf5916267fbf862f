from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from plants import clock
from plants.models import AuditEntry, Plan, Role, Typing
from tests.admin import pages
from tests.factories import PASSWORD, draft, edit, fresh, make_user
from tests.forms.pages import filled, parse, values


@pytest.fixture
def version(client, plant, preparer):
    client.force_login(preparer)
    return draft(plant)


def type_into(client, user, url, changes, tab="a"):
    """As typing.js does."""
    data = filled(client.get(url)) | changes | {"typing-tab": f"{user.pk}-{tab}"}
    assert client.post(f"/accounts/typing/?for={url}", data).status_code == 204
    return data


def offers(client, url):
    return [values(form) for form in parse(client.get(url)).xpath("//*[@id='kept-typing']/form")]


def sit_idle():
    Session.objects.update(expire_date=timezone.now())


def sign_in_at(client, response, user):
    return client.post(response.url, {"username": user.username, "password": PASSWORD}, follow=True)


def test_typing_comes_back_unsaved_and_goes_once_saved(client, version, preparer):
    url, entries = version.url("edit"), AuditEntry.objects.count()
    typed = type_into(client, preparer, url, {"cause": "打到一半"})
    (offer,) = offers(client, url)
    back = filled(client.post(url, offer))
    assert (back["cause"], AuditEntry.objects.count()) == (["打到一半"], entries)
    assert len(offers(client, url)) == 1
    client.post(url, back | {"typing-tab": typed["typing-tab"]})
    client.post(f"/accounts/typing/?for={url}", typed)  # It was still on its way.
    assert (fresh(version).cause, offers(client, url)) == ("打到一半", [])


def test_it_does_not_silently_replace_what_was_saved_since(client, version, preparer):
    url = version.url("edit")
    type_into(client, preparer, url, {"cause": "舊的"})
    edit(version, cause="後來存的")
    refused = client.post(url, filled(client.post(url, offers(client, url)[0])))
    assert (fresh(version).cause, "後來存的" in refused.text) == ("後來存的", True)


def test_each_tab_is_kept_until_discarded_or_two_weeks_old(client, version, preparer):
    url = version.url("edit")
    for tab in "ab":
        type_into(client, preparer, url, {"cause": tab}, tab)
    assert [offer["cause"] for offer in offers(client, url)] == [["b"], ["a"]]
    client.post("/accounts/typing/", {"typing-tab": f"{preparer.pk}-b"})
    assert [offer["cause"] for offer in offers(client, url)] == [["a"]]
    Typing.objects.update(at=clock.now() - timedelta(days=14))
    assert offers(client, url) == []


def test_a_colleague_on_the_same_browser_gets_none_of_it(client, version, plant, preparer):
    url, colleague = version.url("edit"), make_user("colleague", plant, Role.PREPARER)
    typed = type_into(client, preparer, url, {"cause": "機密"})
    sit_idle()
    assert "機密" not in sign_in_at(client, client.post(url, typed), colleague).text
    assert client.post(f"/accounts/typing/?for={url}", typed).status_code == 403
    assert offers(client, url) == []
    client.force_login(preparer)
    assert len(offers(client, url)) == 1


def test_the_timeout_keeps_each_tab_of_the_admin_site_and_no_secret(client, plant, plant_admin):
    client.force_login(plant_admin)
    plan, url = Plan.objects.get(), pages.url(Plan.objects.get())
    opened = filled(client.get(url)) | {"password1": "hush", "secret_url": "hush"}
    sit_idle()
    sent = [client.post(url, opened | {"usageitems-0-description": text}) for text in "甲乙"]
    first, second = (filled(sign_in_at(client, each, plant_admin)) for each in sent)
    assert (second["usageitems-0-description"], "hush" in str(second)) == (["乙"], False)
    client.post(url, first)
    assert (plan.usageitems.first().description, len(offers(client, url))) == ("甲", 1)
