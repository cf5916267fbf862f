import pytest

from events.signoff import role_requests
from plants.models import AuditEntry, Membership, Role, RoleRequest, User, acting_as
from tests.admin.pages import errors, submit, url

NEW_PASSWORD = "a long new passphrase"
PASSWORDS = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}


def test_a_new_person_gets_roles_and_no_password(client, keeper, east):
    typed = {"username": "mei", "name": "Mei"}
    roles = [Role.PREPARER, Role.SUPERVISOR]
    submit(client, url(User, "add"), plant=east.pk, roles=roles, is_superuser="on", **typed)
    mei = User.objects.get(username="mei")
    assert not mei.has_usable_password()
    assert mei.roles_at(east) == set(roles)
    assert not mei.is_superuser
    assert AuditEntry.objects.filter(actor=keeper, model="plants.membership").count() == 2


def test_a_plants_administrator_cannot_take_over_an_account(client, keeper, east, hire):
    mei = hire("mei", east)
    posted = {"username": "x", "email": "x@example.com", "password": "x", "is_superuser": "on"}
    submit(client, url(mei), phone="123", **posted)
    assert client.post(url(mei, "password"), PASSWORDS).status_code == 403
    after = User.objects.get(pk=mei.pk)
    assert after.phone == "123"
    assert (after.username, after.email, after.password) == ("mei", mei.email, mei.password)
    assert not after.is_superuser


def test_someone_who_also_works_elsewhere_is_read_only(client, keeper, east, west, hire):
    with acting_as(hire("secret", west, Role.ADMIN)):
        mei = hire("mei", west)
    submit(client, url(Membership, "add"), plant=east.pk, username="mei", role=Role.MANAGER)
    role_requests.confirm(mei, RoleRequest.objects.get())
    assert mei.roles_at(east) == {Role.MANAGER}
    assert client.post(url(mei), {"name": "Other"}).status_code == 403
    for page in ("change", "history", "changelist"):
        response = client.get(url(mei, page))
        assert response.status_code == 200
        assert b"secret" not in response.content.lower()


def test_the_installations_administrator_is_read_only(client, keeper, east, superuser):
    Membership.objects.create(user=superuser, plant=east, role=Role.READER)
    assert client.post(url(superuser), {"name": "Other"}).status_code == 403


@pytest.mark.parametrize(
    ("username", "field"), [("me", "username"), ("MEI", "username"), ("mei", "role")]
)
def test_a_grant_needs_the_exact_username_and_a_new_role(
    client, keeper, east, hire, username, field
):
    hire("mei", east, Role.READER)
    typed = {"plant": east.pk, "username": username, "role": Role.READER}
    assert list(errors(submit(client, url(Membership, "add"), **typed))) == [field]


def test_removing_a_role_is_logged(client, keeper, east, hire):
    mei = hire("mei", east)
    client.post(url(mei.memberships.get(), "delete"), {"post": "yes"})
    assert mei.roles_at(east) == set()
    assert AuditEntry.objects.get(action="delete").actor == keeper


def test_people_are_deactivated_and_never_deleted(client, superuser, east, hire):
    client.force_login(superuser)
    mei = hire("mei", east)
    assert client.post(url(mei, "delete"), {"post": "yes"}).status_code == 403
    client.post(url(mei), {"username": "mei", "name": "Mei", "email": mei.email})
    assert AuditEntry.objects.latest("id").changes == {"is_active": [True, False]}


def test_nobody_locks_themselves_out(client, superuser):
    client.force_login(superuser)
    client.post(url(superuser), {"username": superuser.username, "name": "Renamed"})
    superuser.refresh_from_db()
    assert (superuser.name, superuser.is_active, superuser.is_superuser) == ("Renamed", True, True)


def test_setting_a_password_is_logged_without_its_value(client, superuser, east, hire):
    client.force_login(superuser)
    mei = hire("mei", east)
    client.post(url(mei, "password"), PASSWORDS)
    mei.refresh_from_db()
    assert mei.check_password(NEW_PASSWORD)
    entry = AuditEntry.objects.get(subject=mei.audit_subject, action="change", plant=east)
    assert (entry.actor, entry.changes) == (superuser, {"password": ["••••", "••••"]})


def test_people_cannot_be_filtered_by_password_hash(client, keeper):
    assert client.get(url(User, "changelist"), {"password__startswith": "md5"}).status_code == 400
