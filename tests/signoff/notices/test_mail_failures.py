import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest
from django.core.management import CommandError
from django.db import connection

from events.models import Letter, MailRoute, Notice
from events.signoff import mail
from events.signoff import smtp as backend
from flarereport.config.mail import smtp_settings
from plants.models import Role
from tests.factories import draft, make_user, submit
from tests.signoff.notices.conftest import sent, use
from tests.signoff.notices.test_mail import later, queue, remind


def keep_trying():
    for hours in range(1, 5):
        with later(hours=2 * hours):
            mail.send_due()


def test_a_server_that_is_slow_to_acknowledge_gets_one_copy(smtp, settings, plant, manager):
    settings.EMAIL_TIMEOUT, smtp.delay = 0.4, 0.6
    queue(plant, manager)
    assert mail.send_due().sent == {manager: 1}
    keep_trying()
    assert len(smtp.messages) == 1


@pytest.mark.parametrize("way", ["hangs_up", "delay"])
def test_with_no_acknowledgement_it_goes_once_more_as_the_same_message(
    smtp, plant, manager, monkeypatch, way
):
    monkeypatch.setattr(backend, "ACKNOWLEDGE_SECONDS", 0.2)
    setattr(smtp, way, way == "hangs_up" or 5)
    queue(plant, manager)
    keep_trying()
    first, second = smtp.messages
    assert first["Message-ID"] == second["Message-ID"]
    assert Letter.objects.get().fault == "unconfirmed"


def test_no_request_waits_for_mail(smtp, client, plant, signers):
    smtp.gate = Event()
    submit(draft(plant))
    assert client.post("/accounts/reset/", {"email": signers[0].email}).status_code == 302
    assert Notice.objects.get().mail_due
    smtp.gate.set()
    sent()
    assert sorted(smtp.recipients) == ["preparer@example.test", "supervisor@example.test"]


def test_a_passing_failure_is_tried_less_and_less_often(smtp, plant, manager):
    smtp.refused[manager.email] = "451 Greylisted"
    queue(plant, manager)
    tried = []
    for minute in range(30):
        with later(minutes=minute, seconds=minute):
            tried += [minute] * len(mail.send_due().failed)
    assert tried == [0, 1, 3, 8, 23]
    with later(days=5):
        mail.send_due()
    assert not Notice.objects.get().mail_due


@pytest.fixture
def wrong_password(smtp, settings, plant, signers):
    use(settings, f"smtp://me:s3cret@127.0.0.1:{smtp.port}")
    queue(plant, *signers)


def test_a_wrong_password_is_tried_once_by_all_senders(wrong_password, smtp, client, manager):
    barrier = Barrier(4)

    def run(_):
        barrier.wait()
        try:
            mail.send_due()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(run, range(4)))
    keep_trying()
    client.post("/accounts/reset/", {"email": manager.email})
    sent()
    assert "refused the user name or the password" in remind()
    assert smtp.logins == ["s3cret"]


def test_new_settings_resume_and_a_process_with_the_old_stays_stopped(
    wrong_password, smtp, settings, plant, manager
):
    old = settings.EMAIL_URL
    mail.send_due()
    use(settings, old.replace("s3cret", "right"))
    assert len(mail.send_due().sent) == 4
    use(settings, old)
    queue(plant, manager)
    keep_trying()
    assert smtp.logins.count("s3cret") == 1


def test_an_administrator_sees_why_and_retries(wrong_password, smtp, client, manager, plant_admin):
    mail.send_due()
    client.force_login(manager)
    assert "cannot be sent" not in client.get("/").text
    assert client.post("/mail/").status_code == 403
    client.force_login(plant_admin)
    assert 'href="/mail/"' in client.get("/").text
    page = client.get("/mail/").text
    assert "refused the user name or the password" in page
    assert "s3cret" not in page
    smtp.password = "s3cret"
    client.post("/mail/")
    sent()
    assert len(smtp.messages) == 4
    assert 'href="/mail/"' not in client.get("/").text


def test_a_refused_address_is_left_alone_until_it_changes(smtp, plant, manager):
    smtp.refused[manager.email] = "550 No such mailbox"
    queue(plant, manager)
    with pytest.raises(CommandError):
        remind()
    queue(plant, manager)
    with later(days=1):
        remind()
    assert smtp.asked == [manager.email]
    manager.email = "mended@example.test"
    manager.save()
    assert mail.send_due().sent == {manager: 2}


def test_a_refused_message_stops_and_the_next_goes(smtp, plant, manager):
    smtp.answer = "550 Looks like spam"
    queue(plant, manager)
    keep_trying()
    assert len(smtp.messages) == 1
    smtp.answer = "250 OK"
    queue(plant, manager)
    assert mail.send_due().sent == {manager: 1}


def test_a_refusal_shows_only_to_that_persons_administrators(
    smtp, settings, client, plant, other_plant, manager, superuser
):
    use(settings, f"smtp://me:right@127.0.0.1:{smtp.port}")
    smtp.refused[manager.email] = "550 <b>Unknown</b> to me:right"
    queue(plant, manager)
    mail.send_due()
    client.force_login(make_user("elsewhere", other_plant, Role.ADMIN))
    assert manager.email not in client.get("/mail/").text
    client.force_login(superuser)
    assert "550 &lt;b&gt;Unknown&lt;/b&gt; to me:…" in client.get("/mail/").text
    smtp.refused.clear()
    client.post("/mail/")
    sent()
    assert smtp.recipients == [manager.email]


@pytest.fixture(scope="module")
def private_ca(tmp_path_factory):
    """The CA's file, and a server's context with a certificate that the CA issued."""
    folder = tmp_path_factory.mktemp("ca")
    new = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256"
    for command in (
        f"{new} -subj /CN=CA -keyout ca.key -out ca.pem -addext keyUsage=keyCertSign",
        f"{new} -subj /CN=mail -keyout mail.key -out mail.pem -CA ca.pem -CAkey ca.key"
        " -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:false",
    ):
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(folder / "mail.pem", folder / "mail.key")
    return str(folder / "ca.pem"), context


@pytest.mark.parametrize(
    ("scheme", "option"),
    [
        ("smtps", "ssl_context"),
        ("smtp+ssl", "ssl_context"),
        ("smtp+tls", "tls_context"),
        ("smtps", "tls_context"),
    ],
)
def test_tls_trusts_a_private_ca_only_once_it_is_named(
    smtp, settings, monkeypatch, private_ca, plant, manager, scheme, option
):
    smtp.start(**{option: private_ca[1]})
    use(settings, f"{scheme}://me:right@127.0.0.1:{smtp.port}")
    queue(plant, manager)
    mail.send_due()
    assert (MailRoute.objects.get().fault, smtp.logins) == ("certificate", [])
    monkeypatch.setenv("SSL_CERT_FILE", private_ca[0])
    with later(minutes=1):
        assert mail.send_due().sent == {manager: 1}
    assert not MailRoute.objects.get().fault


def test_smtps_never_sends_in_the_clear(smtp, settings, plant, manager):
    use(settings, f"smtps://me:right@127.0.0.1:{smtp.port}")
    queue(plant, manager)
    assert "STARTTLS" in mail.send_due().failed[manager]
    assert smtp.logins == smtp.messages == []


@pytest.mark.parametrize(("port", "implicit"), [(":587", 0), (":25", 0), (":465", 1), ("", 1)])
def test_smtps_on_a_starttls_port_keeps_its_old_meaning(port, implicit):
    found = smtp_settings(f"smtps://mail.test{port}")
    assert ("EMAIL_USE_SSL" in found, "EMAIL_USE_TLS" in found) == (implicit, not implicit)
