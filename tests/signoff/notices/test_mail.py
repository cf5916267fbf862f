import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from io import StringIO
from threading import Barrier
from uuid import uuid4

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from events.models import MailTurn, Notice
from events.rules.messages import Message
from events.signoff import mail, notices, workflow
from flarereport.config.mail import check_mail, smtp_settings
from plants import clock
from tests.factories import draft, fresh, sign, submit
from tests.signoff.notices.conftest import sent


def remind():
    out = StringIO()
    call_command("remind", stdout=out, stderr=StringIO())
    return out.getvalue()


def later(**span):
    return clock.set_to(clock.now() + timedelta(**span))


def queue(plant, *users):
    with notices.holding_mail():
        notices.tell(users, plant, uuid4().hex, Message("Draft"), "/")


def test_the_next_signer_gets_a_link_in_chinese_then_english(smtp, plant, signers):
    submit(draft(plant))
    sent()
    assert smtp.recipients == ["supervisor@example.test"]
    body = smtp.messages[0].get_content()
    assert body.index("待您簽核") < body.index("Waiting for your signature")
    assert body.count("https://flare.example.test/plants/E5600001/reports/1/v1/") == 2
    assert smtp.messages[0]["From"] == "flarereport@example.test"


def test_a_signature_stands_while_the_server_is_down_and_remind_sends_once(smtp, plant, signers):
    smtp.stop()
    version = sign(submit(draft(plant)))
    assert fresh(version).waiting_for == "manager"
    sent()
    with later(minutes=3), pytest.raises(CommandError, match="not sent"):
        remind()
    smtp.start()
    with later(hours=1):
        assert "manager@example.test" in remind()
    assert "No e-mail was due" in remind()
    assert smtp.recipients == ["manager@example.test"]


def test_a_server_that_never_answers_is_given_up_on(smtp, settings, plant, signers):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = silent.getsockname()[1], 0.1
        assert submit(draft(plant)).state == "review"
        sent()
    assert Notice.objects.get().mail_due


def test_a_batch_sends_each_person_one_message(smtp, plant, signers):
    with notices.gathered():
        submit(draft(plant))
        submit(draft(plant, flare="A002"))
        assert not smtp.messages
    sent()
    [message] = smtp.messages
    assert "2 notices" in message["Subject"]
    assert "E5600001-0001" in message.get_content()
    assert "E5600001-0002" in message.get_content()


def test_a_move_that_is_rolled_back_sends_nothing(smtp, plant, signers):
    version = draft(plant)
    with transaction.atomic():
        submit(version)
        transaction.set_rollback(True)
    assert not smtp.messages
    assert not Notice.objects.exists()


def test_a_comment_cannot_add_a_header(smtp, plant, signers):
    version = submit(draft(plant))
    sent()
    workflow.send_back(signers[1], version, comment="x\r\nBcc: spy@example.test\n.\n")
    sent()
    assert smtp.recipients == ["supervisor@example.test", "preparer@example.test"]
    assert "Bcc" not in smtp.messages[1]
    assert smtp.messages[1].get_content().count("Bcc: spy@example.test") == 2


def test_one_refused_address_holds_up_nobody_else(smtp, plant, manager, supervisor):
    queue(plant, manager, supervisor)
    smtp.refused[manager.email] = "450 Try later"
    assert list(mail.send_due().failed) == [manager]
    smtp.refused.clear()
    with later(minutes=1):
        remind()
    assert smtp.recipients == [supervisor.email, manager.email]


def test_people_who_lost_access_get_no_mail(smtp, plant, supervisor, manager, executive):
    queue(plant, supervisor, manager, executive)
    supervisor.memberships.get().delete()
    manager.is_active = False
    manager.save()
    remind()
    texts = {
        to: each.get_content() for to, each in zip(smtp.recipients, smtp.messages, strict=True)
    }
    assert [to for to, text in texts.items() if "Draft" in text] == [executive.email]
    assert set(texts) == {executive.email, manager.email}  # Who hears of being deactivated


def test_senders_running_at_once_send_nothing_twice(smtp, plant, signers):
    queue(plant, *signers)
    barrier = Barrier(4)

    def run(_):
        barrier.wait()
        try:
            remind()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(run, range(4)))
    assert sorted(smtp.recipients) == sorted(user.email for user in signers)


def test_the_mail_of_a_sender_that_died_goes_out_later(smtp, plant, manager):
    queue(plant, manager)
    MailTurn.objects.create(pk=1, holder=uuid4(), until=clock.now() + mail.TURN_LASTS)
    assert not mail.send_due().sent
    with clock.set_to(clock.now() + timedelta(minutes=16)):
        assert mail.send_due().sent == {manager: 1}


def test_without_a_server_nothing_is_queued(settings, plant, signers):
    settings.EMAIL_URL = ""
    submit(draft(plant))
    assert not Notice.objects.get().mail_due
    assert "FLAREREPORT_EMAIL_URL is not set" in remind()


@pytest.mark.parametrize(
    ("url", "sender", "base", "expected"),
    [
        ("", "", "", []),
        ("", "a@example.test", "", ["W001"]),
        ("smtp://mail.test:25", "燃燒塔 <a@example.test>", "https://flare.test", []),
        ("smtp://mail.test", "", "", ["E002", "E003"]),
        ("mail.test", "a@example.test", "flare.test", ["E001", "E003"]),
        ("smtp://mail.test:x", "a@example.test", "http://flare.test/sub", ["E001", "E003"]),
    ],
)
def test_settings_that_do_not_fit_get_a_hint(settings, url, sender, base, expected):
    settings.EMAIL_URL, settings.DEFAULT_FROM_EMAIL, settings.BASE_URL = url, sender, base
    problems = check_mail()
    assert [problem.id[-4:] for problem in problems] == expected
    assert all(problem.hint for problem in problems)


def test_the_address_carries_the_password_and_the_encryption():
    found = smtp_settings("smtp+tls://me:p%40ss@mail.test:587")
    assert (found["EMAIL_HOST_PASSWORD"], found["EMAIL_USE_TLS"]) == ("p@ss", True)
