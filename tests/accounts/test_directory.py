import socket
import subprocess
import sys

import pytest
from axes.models import AccessAttempt
from django.core.exceptions import ValidationError
from django.test import Client, override_settings

from flarereport.accounts import active_directory, directory_checks
from plants.models import AuditEntry, User
from tests.accounts import slapd
from tests.factories import PASSWORD, draft, fresh, make_user, shown, submit
from tests.processes import ROOT, environment
from tests.reports.posting import run_batch

pytestmark = pytest.mark.skipif(not slapd.PROGRAM, reason="needs slapd")

THEIRS = "公司的 password"
DOWN = "The company directory cannot be reached"
COMPUTED = "msDS-User-Account-Control-Computed"


@pytest.fixture(scope="module")
def server():
    with slapd.running() as server:
        yield server


@pytest.fixture(autouse=True)
def _company_account(server, supervisor, settings):
    for name, value in server.settings().items():
        setattr(settings, name, value)
    server.person("Supervisor", THEIRS, accountExpires=2**63 - 1)
    supervisor.in_directory = True
    supervisor.save()


def sign_in(username="supervisor", password=THEIRS):
    """Who got in, or else the page."""
    client = Client()
    page = client.post("/accounts/login/", {"username": username, "password": password})
    person = User.objects.filter(pk=client.session.get("_auth_user_id")).first()
    return person.username if person else page.text


def is_refused(*credentials):
    return "The username or password is wrong" in sign_in(*credentials)


def sign(client, version, password=THEIRS):
    return client.post(version.url("sign"), {"password": password, "shown": shown(version)}).text


def problems():
    return [(each.level, each.msg) for each in directory_checks.check_directory() if each.hint]


@pytest.mark.parametrize("scheme", ["ldaps", "ldap"])
def test_the_company_password_signs_in_and_signs(client, plant, preparer, server, settings, scheme):
    settings.LDAP_URL = server.urls[scheme]
    version = submit(draft(plant))
    client.post("/accounts/login/", {"username": "supervisor", "password": THEIRS})
    assert "not your company password" in sign(client, version, PASSWORD)
    sign(client, version)
    assert (fresh(version).waiting_for, problems()) == ("manager", [])


def test_every_spelling_is_one_account_with_one_lockout():
    spellings = ["SUPERVISOR", r"CORP\supervisor", "Supervisor@corp.example", "ｓupervisor "]
    assert {sign_in(each) for each in spellings} == {"supervisor"}
    for each in [*spellings, "supervisor"]:
        sign_in(each, "wrong")
    assert "Too many wrong passwords" in sign_in()


def test_the_directory_opens_no_local_account_and_creates_nobody(server, manager):
    server.person("manager", THEIRS)
    server.person("stranger", THEIRS)
    assert all(is_refused(name) for name in ["manager", r"CORP\manager", "MANAGER", "stranger"])
    assert (sign_in("manager", PASSWORD), User.objects.count()) == ("manager", 2)


def test_no_password_no_pattern_and_no_lookalike_matches():
    assert active_directory.accepts("supervisor", THEIRS)
    assert not active_directory.accepts("supervisor", "")
    for name in ["*", "super*", "supervisor)(cn=*", "(", "\\", "ｓupervisor"]:
        assert not active_directory.accepts(name, THEIRS)


@pytest.mark.parametrize(
    "state",
    [
        {"userAccountControl": 514},
        {COMPUTED: 16},
        {COMPUTED: 8388608},
        {"accountExpires": 132223104000000000},  # 2020-01-01
        {"sAMAccountName": "renamed"},
    ],
    ids=["disabled", "locked", "password expired", "expired", "gone"],
)
def test_someone_barred_there_cannot_sign_even_with_a_session_open(
    client, plant, preparer, supervisor, server, state
):
    version = submit(draft(plant))
    client.force_login(supervisor)
    server.person("Supervisor", THEIRS, **state)
    assert "disabled, expired or locked" in sign(client, version)
    assert (fresh(version).waiting_for, is_refused()) == ("supervisor", True)


def test_an_account_that_expires_later_works_until_it_is_deactivated_here(server):
    server.person("Supervisor", THEIRS, accountExpires=157469184000000000)  # 2100-01-01
    assert sign_in() == "supervisor"
    User.objects.update(is_active=False)
    assert is_refused()


def test_a_state_that_cannot_be_read_lets_nobody_in(server, caplog):
    server.person("Supervisor", THEIRS, userAccountControl=None)
    assert (DOWN in sign_in(), "may not read userAccountControl" in caplog.text) == (True, True)


def test_a_directory_that_is_down_says_so_and_locks_nobody_out(
    client, plant, preparer, supervisor, superuser, settings
):
    version = submit(draft(plant))
    client.force_login(supervisor)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.LDAP_URL = f"ldaps://127.0.0.1:{closed.getsockname()[1]}"
        pages = [sign_in(), sign(client, version), run_batch(client, "sign", password=THEIRS)]
        assert [level for level, _ in problems()] == [30]
    assert all(DOWN in page for page in pages)
    assert (AccessAttempt.objects.count(), fresh(version).waiting_for) == (0, "supervisor")


@pytest.mark.parametrize("scheme", ["ldaps", "ldap"])
def test_a_silent_directory_is_given_up_on_and_never_asked_about_the_administrator(
    superuser, settings, monkeypatch, scheme
):
    monkeypatch.setattr(active_directory, "SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.setblocking(False)
        settings.LDAP_URL = f"{scheme}://127.0.0.1:{silent.getsockname()[1]}"
        assert sign_in("root", PASSWORD) == "root"
        with pytest.raises(BlockingIOError):
            silent.accept()
        assert DOWN in sign_in()


def test_a_referral_is_not_followed(server):
    with socket.create_server(("127.0.0.1", 0)) as elsewhere:
        elsewhere.setblocking(False)
        dn, url = f"ou=far,{slapd.BASE}", f"ldap://127.0.0.1:{elsewhere.getsockname()[1]}"
        server.put(dn, "referral extensibleObject", ou="far", ref=f"{url}/{dn}")
        assert sign_in() == "supervisor"
        with pytest.raises(BlockingIOError):
            elsewhere.accept()


@pytest.mark.parametrize("scheme", ["ldaps", "ldap"])
def test_a_certificate_from_another_authority_or_for_another_host_is_refused(
    server, settings, scheme
):
    settings.LDAP_URL = server.urls[scheme]
    with slapd.running(certified="127.0.0.2") as other:
        other.person("Supervisor", THEIRS)
        for wrong in [
            {"LDAP_CA_FILE": other.authority},
            {"LDAP_CA_FILE": ""},
            other.settings(scheme),
        ]:
            with override_settings(**wrong):
                assert DOWN in sign_in()


def test_a_server_without_tls_is_refused():
    with slapd.running(tls=False) as plain, override_settings(**plain.settings("ldap")):
        plain.person("Supervisor", THEIRS)
        assert DOWN in sign_in()


@pytest.mark.parametrize(
    ("name", "value", "level", "words"),
    [
        ("LDAP_URL", "dc.example", 40, "one LDAP server"),
        ("LDAP_URL", "{ldaps} {ldap}", 40, "one LDAP server"),
        ("LDAP_BASE", "", 40, "FLAREREPORT_LDAP_BASE is not"),
        ("LDAP_PASSWORD", "", 40, "FLAREREPORT_LDAP_PASSWORD is not"),
        ("LDAP_CA_FILE", __file__, 40, "cannot be read as PEM"),
        ("LDAP_PASSWORD", "wrong", 30, "Invalid credentials"),
        ("LDAP_BASE", "dc=other", 30, "No such object"),
    ],
)
def test_bad_settings_are_named_and_blame_no_password(server, settings, name, value, level, words):
    setattr(settings, name, value.format(**server.urls))
    [(found, message)] = problems()
    assert (found, words in message, DOWN in sign_in()) == (level, True, True)


def test_the_extra_is_needed_only_once_a_directory_is_set(tmp_path, monkeypatch):
    code = "import sys; sys.modules['ldap'] = None; from flarereport.console import main; main()"
    variables = environment(FLAREREPORT_DATA_DIR=tmp_path)
    subprocess.run([sys.executable, "-c", code, "check"], cwd=ROOT, env=variables, check=True)
    monkeypatch.setitem(sys.modules, "ldap", None)
    [problem] = directory_checks.check_directory()
    assert "Install the extra [ldap]" in problem.hint


def test_a_company_account_never_has_a_password_here(supervisor, settings):
    supervisor.set_password(PASSWORD)
    supervisor.save()
    settings.LDAP_URL = ""
    assert not User.objects.get(pk=supervisor.pk).has_usable_password()
    assert DOWN in sign_in(password=PASSWORD)


def test_only_the_installations_administrator_sets_the_flag_and_it_is_logged(
    client, manager, plant_admin, superuser
):
    theirs = Client()
    theirs.force_login(manager)
    data = {"username": "manager", "name": manager.name, "is_active": "on", "in_directory": "on"}
    for who, works in [(plant_admin, False), (superuser, True)]:
        client.force_login(who)
        client.post(f"/admin/plants/user/{manager.pk}/change/", data)
        assert User.objects.get(pk=manager.pk).in_directory == works
    entries = AuditEntry.objects.filter(subject=manager.audit_subject, plant__isnull=False)
    entry = entries.latest("pk")
    assert (entry.actor, entry.changes["in_directory"]) == (superuser, [False, True])
    assert (theirs.get("/accounts/codes/").status_code, is_refused("manager", PASSWORD)) == (
        302,
        True,
    )


def test_neither_an_administrator_nor_a_twin_becomes_a_company_account(superuser):
    for person, words in [(superuser, "directory is down"), (make_user("SUPERVISOR"), "Another")]:
        person.in_directory = True
        with pytest.raises(ValidationError, match=words):
            person.full_clean()
    make_user("Supervisor", in_directory=True)
    assert is_refused("Supervisor")


def test_a_company_account_gets_no_reset_and_is_told_where_to_change_its_password(
    client, supervisor, settings, mailoutbox
):
    settings.EMAIL_URL = "smtp://127.0.0.1"  # Tests keep their mail in memory.
    client.post("/accounts/reset/", {"email": supervisor.email})
    assert not [each for each in mailoutbox if "/reset/" in each.body]
    client.force_login(supervisor)
    assert "your company password" in client.get("/accounts/password/", follow=True).text
