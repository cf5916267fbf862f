"""Nobody raises themselves, and people hear what is done to their accounts."""

from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse

from events.signoff import workflow
from events.signoff.moves import Refused
from plants import clock
from plants.access import Standing
from plants.granting import grant
from plants.models import (
    AuditEntry,
    Deputy,
    Membership,
    PasswordOrigin,
    Role,
    RoleRequest,
    acting_as,
    record,
)
from tests.admin import pages
from tests.factories import PASSWORD, approve, draft, make_user, sign, submit


def give(client, by, user, plant, role):
    client.force_login(by)
    typed = {"plant": plant.pk, "username": user.username, "role": role}
    return client.post(pages.url(Membership, "add"), typed, follow=True)


def answer(client, user, **data):
    client.force_login(user)
    address = RoleRequest.objects.get().get_absolute_url()
    return client.post(address, data or {"password": PASSWORD}, follow=True)


def rename(client, by, user, name):
    client.force_login(by)
    response = pages.submit(client, pages.url(user), name=name)
    user.refresh_from_db()
    return response


def name_oneself(client, user, signer):
    client.force_login(user)
    days = {"first_day": clock.today(), "last_day": clock.today() + timedelta(3)}
    typed = {"line": signer.memberships.get().pk, "user": user.pk, **days}
    client.post("/plants/E5600001/deputies/", typed)


def news(user):
    return "\n".join(user.notices.values_list("text_en", flat=True))


@pytest.mark.parametrize("who", ["plant_admin", "superuser"])
def test_ones_own_line_waits_for_a_second_person(request, client, plant, signers, who):
    admin, (preparer, _, manager, executive) = request.getfixturevalue(who), signers
    assert manager.name in give(client, admin, admin, plant, Role.EXECUTIVE).text
    address = RoleRequest.objects.get().get_absolute_url()
    for user in (admin, preparer):
        answer(client, user)
    answer(client, manager, password="wrong")
    assert not Standing(admin, plant).lines
    assert address in client.get("/").text
    assert executive.notices.unread().get().path == address

    answer(client, manager)
    assert Standing(admin, plant).lines == {Role.EXECUTIVE}
    assert AuditEntry.objects.filter(model="plants.membership").latest("pk").actor == manager
    assert f"{manager} let {admin} sign your line" in executive.notices.unread().get().text_en
    assert f"{manager} gave you the role of Executive" in news(admin)
    assert client.post(address, {"password": PASSWORD}).url == "/"


def test_set_up_gives_oneself_only_the_preparers_line(client, plant, superuser):
    with acting_as(superuser):
        grant(superuser, plant, [Role.PREPARER, Role.MANAGER])
    assert superuser.roles_at(plant) == {Role.PREPARER}
    assert RoleRequest.objects.get().role == Role.MANAGER


def test_a_request_can_be_turned_down(client, plant, plant_admin, executive):
    give(client, plant_admin, plant_admin, plant, Role.EXECUTIVE)
    answer(client, executive, **{"turn-down": ""})
    assert not RoleRequest.objects.exists()
    assert not Standing(plant_admin, plant).lines
    assert f"{executive} turned down" in news(plant_admin)


def test_a_password_that_others_may_know_confirms_nothing(client, plant, plant_admin, manager):
    give(client, plant_admin, plant_admin, plant, Role.EXECUTIVE)
    manager.password_origin = PasswordOrigin.INHERITED
    manager.save()
    answer(client, manager)
    assert not Standing(plant_admin, plant).lines


def test_a_request_is_void_once_its_maker_is_no_administrator(client, plant, plant_admin, manager):
    give(client, plant_admin, plant_admin, plant, Role.EXECUTIVE)
    plant_admin.memberships.get().delete()
    answer(client, manager)
    assert not plant_admin.roles_at(plant)


@pytest.mark.parametrize("hand", ["made", "password"])
def test_an_account_in_ones_hands_is_no_second_person_for_a_day(client, plant, superuser, hand):
    with acting_as(superuser if hand == "made" else None):
        puppet = make_user("puppet", plant, Role.ADMIN)
    if hand == "password":
        with acting_as(superuser):
            record(puppet, AuditEntry.Action.CHANGE, changes={"password": ["••••", "••••"]})
    give(client, puppet, superuser, plant, Role.EXECUTIVE)
    answer(client, puppet)
    assert not superuser.roles_at(plant)
    with clock.set_to(clock.now() + timedelta(hours=24, minutes=1)):
        call_command("remind", stdout=StringIO())
        assert "Please confirm" in news(puppet)
        answer(client, puppet)
    assert superuser.roles_at(plant) == {Role.EXECUTIVE}


def test_naming_oneself_deputy_waits_and_the_signer_hears(client, plant, plant_admin, signers):
    name_oneself(client, plant_admin, signers[3])
    assert not Standing(plant_admin, plant).lines
    assert signers[3].notices.get().key.startswith("deputy")
    with clock.set_to(clock.now() + timedelta(1)):
        answer(client, signers[2])
        assert Standing(plant_admin, plant).lines == {Role.EXECUTIVE}
        assert Deputy.objects.get().first_day == clock.today()
    assert f"{signers[2]} made {plant_admin} the deputy" in news(signers[3])


@pytest.mark.parametrize(
    "name", ["李經營", "李 經\u3000營", "李\u200b經營\ufe00", "\uf9e1經營\u3164", "李．經營"]
)
def test_nobody_renames_themselves_as_a_signer(client, plant_admin, executive, name):
    assert list(pages.errors(rename(client, plant_admin, plant_admin, name))) == ["name"]


def test_removing_the_signer_first_does_not_free_the_name(client, plant_admin, executive):
    executive.memberships.get().delete()
    assert list(pages.errors(rename(client, plant_admin, plant_admin, executive.name))) == ["name"]


def test_a_namesake_is_named_by_someone_else(client, plant, plant_admin, executive, superuser):
    rename(client, superuser, plant_admin, "李經營")
    assert f"{superuser} changed" in news(plant_admin)
    assert "Plant-Admin → 李經營" in news(plant_admin)
    rename(client, plant_admin, plant_admin, "李 經營")
    assert plant_admin.name == "李 經營"
    assert give(client, plant_admin, plant_admin, plant, Role.PREPARER).context["is_namesake"]
    assert plant_admin.roles_at(plant) == {Role.ADMIN}


def test_the_old_address_and_a_deactivated_person_get_mail(
    client, superuser, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_URL = "smtp://mail.example.test"
    loner = make_user("loner")
    client.force_login(superuser)
    with django_capture_on_commit_callbacks(execute=True):
        pages.submit(client, pages.url(loner), email="new@example.test", is_active="")
    assert sorted(each.to[0] for each in mailoutbox) == ["loner@example.test", "new@example.test"]
    assert all(str(superuser) in each.body and "Yes → No" in each.body for each in mailoutbox)


def test_a_password_set_on_the_server_is_told_once(client, manager):
    manager.set_password("another long passphrase")
    manager.save()
    for _ in range(2):
        call_command("remind", stdout=StringIO())
    assert "changed the password" in manager.notices.get().text_en


def test_the_writer_cannot_approve_any_later_version(plant, signers):
    writer = signers[0]
    version = approve(submit(draft(plant)))
    Membership.objects.create(plant=plant, user=writer, role=Role.SUPERVISOR)
    colleague = make_user("colleague", plant, Role.PREPARER)
    for _ in range(2):
        version = submit(workflow.correct(colleague, version, comment="累計變更"), by=colleague)
        with pytest.raises(Refused, match="You wrote"):
            sign(version, writer)
        version = approve(sign(version, signers[1]))


def test_another_plant_gets_a_person_only_when_they_accept(
    client, plant, other_plant, manager, plant_admin
):
    outsider = make_user("outsider", other_plant, Role.ADMIN)
    seen = give(client, outsider, manager, other_plant, Role.READER).text
    seen += client.get("/").text + client.get(reverse("log", args=[other_plant.control_no])).text
    assert manager.name not in seen
    assert client.get(pages.url(manager)).status_code == 404
    answer(client, outsider)
    assert rename(client, plant_admin, manager, "張廠長").status_code == 302

    answer(client, manager)
    assert manager.roles_at(other_plant) == {Role.READER}
    client.force_login(plant_admin)
    client.post(pages.url(manager.memberships.get(plant=plant), "delete"), {"post": "yes"})
    assert not manager.roles_at(plant)
    assert f"{plant_admin} removed your role" in manager.notices.unread().get().text_en


def test_ones_own_people_need_not_accept(client, plant, other_plant, plant_admin, manager):
    manager.memberships.get().delete()
    give(client, plant_admin, manager, plant, Role.READER)
    Membership.objects.create(plant=other_plant, user=plant_admin, role=Role.ADMIN)
    give(client, plant_admin, manager, other_plant, Role.MANAGER)
    assert manager.memberships.count() == 2
