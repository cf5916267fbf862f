import io
import logging
from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.management import call_command
from django.db import OperationalError, transaction

from events.models import Alert, AlertAddress
from events.rules.messages import Message
from events.signoff import alerts, alerts_gateway
from plants import clock
from plants.models import AuditEntry
from tests.admin.pages import errors, submit, url
from tests.factories import make_plant, make_user
from tests.signoff.notices.receiver import TOKEN, Receiver, make_address, sent


@pytest.fixture
def receiver(transactional_db, settings):
    settings.LANGUAGE_CODE, settings.BASE_URL = "en", ""
    with Receiver() as receiver:
        yield receiver
    sent()


@pytest.fixture
def address(receiver, plant):
    return make_address(plant, receiver.url)


@pytest.fixture
def root(client, db):
    client.force_login(make_user("root", is_superuser=True))


def say(plant, text):
    with transaction.atomic():
        alerts.send(plant, text, Message("%(text)s", text=text), "/there/")
    sent()


def later(address, **wait):
    with clock.set_to(clock.now() + timedelta(**wait)):
        alerts.send_due(address.pk)


def last_lines(receiver):
    return [message.splitlines()[-1] for message in receiver.messages]


def test_each_of_the_plants_addresses_hears_once_and_only_on_commit(
    receiver, plant, address, settings
):
    settings.BASE_URL = "https://flare.example.test"
    make_address(plant, receiver.url, "Second")
    make_address(make_plant("E5600009", "Other"), receiver.url)
    with transaction.atomic():
        alerts.send(plant, "undone", Message("undone"), "/")
        transaction.set_rollback(True)
    say(plant, "crossed")
    say(plant, "crossed")
    assert receiver.messages == [f"{plant.name}\ncrossed\nhttps://flare.example.test/there/"] * 2


def test_a_slow_address_holds_up_neither_the_caller_nor_another_address(receiver, plant, address):
    with Receiver() as quick:
        make_address(plant, quick.url, "Quick")
        receiver.gate.clear()
        alerts.send(plant, "crossed", Message("crossed"), "/")
        assert quick.heard.wait(20)
        assert receiver.heard.wait(20)
        alerts.send_due(address.pk)  # As another server would
        assert Alert.objects.get(address=address).is_due
        receiver.gate.set()
        sent()
    assert last_lines(receiver) == ["crossed"]


@pytest.mark.parametrize("status", [429, 503])
def test_after_an_outage_alerts_come_in_order_and_say_when(receiver, plant, address, status):
    receiver.status = status
    say(plant, "alarm")
    later(address, seconds=5)
    assert last_lines(receiver) == ["alarm"]
    say(plant, "cleared")  # News ends the wait, and does not jump the queue.
    assert last_lines(receiver) == ["alarm", "alarm"]
    receiver.status, receiver.messages = 200, []
    later(address, minutes=10)
    assert last_lines(receiver) == ["alarm", "cleared"]
    raised = Alert.objects.get(key="alarm").created_at.astimezone(clock.now().tzinfo)
    assert "Delayed" in receiver.messages[0]
    assert f"{raised:%H:%M}" in receiver.messages[0]
    assert not alerts.failing(AlertAddress.objects.all())


def test_a_clock_that_runs_ahead_does_not_end_the_waiting(receiver, address):
    receiver.status = 503
    ahead = clock.now() + timedelta(seconds=10)
    Alert.objects.create(address=address, key="a", text="alarm", created_at=ahead)
    alerts.send_due(address.pk)
    assert len(receiver.messages) == 1


def test_what_is_days_old_is_given_up(receiver, plant, address):
    receiver.status = 503
    say(plant, "alarm")
    later(address, days=5)
    assert len(receiver.messages) == 1
    assert not Alert.objects.get().is_due


@pytest.mark.parametrize("status", [302, 401])
def test_a_refusal_stops_and_is_shown_until_it_is_mended(client, receiver, plant, address, status):
    receiver.status = status
    say(plant, "alarm")
    say(plant, "cleared")
    later(address, days=1)
    client.force_login(make_user("keeper", plant, "admin"))
    assert "cannot be sent to phones" in client.get("/", follow=True).text
    assert f"HTTP {status}" in client.get("/mail/").text
    client.post("/mail/")
    sent()
    assert len(receiver.messages) == 1
    client.force_login(make_user("outsider", make_plant("E5600009", "Other"), "admin"))
    assert "Shift" not in client.get("/mail/").text

    receiver.status = 200
    client.force_login(make_user("root", is_superuser=True))
    client.post("/mail/")
    sent()
    assert last_lines(receiver)[1:] == ["alarm", "cleared"]


def test_an_alert_whose_sender_died_goes_once_more_and_says_so(receiver, plant, address):
    Alert.objects.create(address=address, key="a", text="alarm", doubts=1)
    AlertAddress.objects.update(holder=uuid4(), until=clock.now() + alerts.TURN_LASTS)
    later(address, seconds=5)
    assert not receiver.messages
    later(address, seconds=61)
    assert last_lines(receiver) == ["Sent again, in case it did not arrive."]


def test_a_service_that_never_answers_gets_two_copies(receiver, plant, address, monkeypatch):
    monkeypatch.setattr(alerts_gateway, "ANSWER_SECONDS", 0.3)
    receiver.gate.clear()
    say(plant, "alarm")
    later(address, hours=1)
    later(address, hours=2)
    assert len(receiver.messages) == 2
    assert AlertAddress.objects.get().fault == "unconfirmed"


def test_remind_sends_what_is_due_and_names_what_fails(receiver, plant, address, capsys):
    Alert.objects.create(address=address, key="a", text="alarm")
    receiver.status = 404
    call_command("remind")
    assert last_lines(receiver) == ["alarm"]
    assert "not reaching Shift" in capsys.readouterr().err


def test_a_name_stays_text(receiver):
    for markup, expected in {"markdown": r"\[x\]\(y\)", "html": "&lt;b&gt;"}.items():
        # What Apprise does for a service that reads only that markup
        with pytest.MonkeyPatch.context() as patch:
            kind = type(alerts_gateway._open(receiver.url))
            patch.setattr(kind, "notify_format", alerts_gateway.NotifyFormat(markup))
            assert not alerts_gateway.deliver(receiver.url, "<b>[x](y)")
        assert expected in receiver.messages[-1]


def test_the_url_is_stored_tested_and_never_shown(client, root, receiver, plant, monkeypatch):
    log = io.StringIO()  # Not caplog, which also taps the loggers that are cut off from the root.
    monkeypatch.setattr(logging.root, "handlers", [logging.StreamHandler(log)])
    add = url(AlertAddress, "add")
    pages = [submit(client, add, plant=plant.pk, label="", secret_url=receiver.url)]
    assert list(errors(pages[0])) == ["label"]
    submit(client, add, plant=plant.pk, label="Shift", secret_url=receiver.url)
    address = AlertAddress.objects.get()
    submit(client, url(address), label="Renamed")
    for receiver.status, said in [(403, "refused it"), (200, "took it")]:
        pages.append(client.post(url(address, "test"), follow=True))
        assert said in pages[-1].text
    assert len(receiver.messages) == 2
    pages += [client.get(url(address, each)) for each in ("changelist", "history", "delete")]
    stored = [*AlertAddress.objects.values(), *AuditEntry.objects.values()]
    assert TOKEN not in "".join(page.text for page in pages) + str(stored) + log.getvalue()
    assert "HTTP 403" in log.getvalue()
    assert address.encrypted_url not in str(list(AuditEntry.objects.values()))
    client.post(url(address, "delete"), {"post": "yes"})
    assert not AlertAddress.objects.exists()


def test_an_error_page_does_not_hand_the_url_back(client, root, plant, monkeypatch):
    def fail(*arguments, **options):
        raise OperationalError

    monkeypatch.setattr(AlertAddress, "save", fail)
    client.raise_request_exception = False
    typed = {"plant": plant.pk, "label": "Shift", "secret_url": f"json://127.0.0.1/{TOKEN}"}
    page = client.post(url(AlertAddress, "add"), typed | {"csrfmiddlewaretoken": "x"})
    assert "Shift" in page.text
    assert TOKEN not in page.text


def test_a_plants_administrator_only_looks(client, plant):
    address = make_address(plant, "json://127.0.0.1/")
    client.force_login(make_user("keeper", plant, "admin"))
    assert 'name="secret_url"' not in (page := client.get(url(address)).text)
    assert "Shift" in page
    for name in ("add", "change", "delete", "test"):
        assert client.post(url(address, name), {"post": "yes"}).status_code == 403


def test_a_changed_secret_key_is_named_and_loses_no_alert(
    client, receiver, plant, address, settings
):
    settings.SECRET_KEY = "another"
    client.force_login(make_user("root", is_superuser=True))
    assert "another secret key" in client.get("/mail/").text
    say(plant, "alarm")
    submit(client, url(address), secret_url=receiver.url)
    sent()
    assert last_lines(receiver) == ["alarm"]


def test_an_address_that_is_down_or_not_tls_is_tried_again(receiver):
    with Receiver() as gone:
        pass
    for each in (gone.url, receiver.url.replace("json:", "jsons:")):
        assert alerts_gateway.deliver(each, "alarm") == ("unreachable", "")


TEAMS = "https://prod-1.japaneast.logic.azure.com:443/workflows/abc/triggers/manual/paths/invoke"
TWILIO = f"twilio://AC{'a' * 32}:{'b' * 32}@+15550100000"


def test_the_manuals_urls_are_understood():
    """Only parsed: nothing is sent to them."""
    for given, service in {
        "line://ab+c/def=/C0123": "Line",
        f"{TEAMS}?api-version=2016-06-01&sig=xyz": "Workflows",
        f"{TWILIO}/+15550100001": "Twilio",
        "forms://sms.example.test/send?:message=text&:to=0900000000": "Form",
    }.items():
        assert service in alerts_gateway.service_of(given)


def test_a_bad_url_is_refused_with_a_cause(client, root, plant):
    local = ("dbus", "syslog", "windows", "macosx", "gnome", "kde", "glib", "blink1", "mailto")
    for given, cause in {
        **{f"{scheme}://{TOKEN}": "Only web services" for scheme in local},
        TOKEN: "must start with",
        f"https://example.test/{TOKEN}": "write jsons://",
        f"line://{TOKEN}": "missing or malformed",
        f"twilio://{TOKEN}": "missing or malformed",
        "json://": "missing or malformed",
        f"line://{TOKEN}/C1/C2": "each recipient",
        f"json://127.0.0.1/{TOKEN} syslog://": "one URL",
        f"{TEAMS}?sig={TOKEN}&Template=card.json": "template",
        f"fcm://project/{TOKEN}?keyfile=key.json": "key file",
    }.items():
        typed = {"plant": plant.pk, "label": "Shift", "secret_url": given}
        page = client.post(url(AlertAddress, "add"), typed)
        assert cause in str(errors(page)), given
        assert TOKEN not in page.text
