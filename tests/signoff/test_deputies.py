import subprocess
from datetime import date
from io import BytesIO, StringIO

import pytest
from django.core.management import call_command
from openpyxl import load_workbook

from events.signoff import deputies
from events.signoff.moves import Refused
from plants import clock
from plants.access import Standing
from plants.models import AuditEntry, Deputy, Role
from tests.factories import approve, draft, make_user, sign, submit

PAGE = "/plants/E5600001/deputies/"
FIRST, LAST = date(2026, 3, 10), date(2026, 3, 12)


def on(day, minute=600):
    return clock.set_to(clock.moment(date(2026, 3, day), minute))


@pytest.fixture(autouse=True)
def ninth_of_march(signers):
    with on(9):
        yield


@pytest.fixture
def colleague(plant):
    return make_user("colleague", plant, Role.READER, name="周同事")


@pytest.fixture
def waiting(plant, ninth_of_march):
    """A report that waits for the plant manager."""
    return sign(submit(draft(plant)))


def appoint(signer, user):
    line = signer.memberships.get()
    return deputies.appoint(Standing(signer, line.plant), line, user, FIRST, LAST)


def post(client, by, signer, user, **changes):
    client.force_login(by)
    line = signer.memberships.get().pk
    data = {"line": line, "user": user.pk, "first_day": "115/3/10", "last_day": "115/3/12"}
    return client.post(PAGE, data | changes)


def test_naming_is_audited_told_and_seen_by_all(client, manager, colleague, preparer):
    assert post(client, manager, manager, colleague).status_code == 302
    entry = AuditEntry.objects.get(model="plants.deputy")
    assert (entry.actor, entry.changes["last_day"]) == (manager, [None, "2026-03-12"])
    notice = colleague.notices.get()
    assert "張廠長 (Plant manager) from 2026/3/10 to 2026/3/12" in notice.text_en
    assert "張廠長（廠長）" in notice.text_zh
    client.force_login(preparer)
    page = client.get(PAGE).text
    assert "周同事" in page
    assert "End now" not in page


def test_an_administrator_acts_for_an_absent_signer(client, plant_admin, manager, colleague):
    assert "their own deputy" in post(client, plant_admin, manager, manager).text
    post(client, plant_admin, manager, colleague)
    client.post(f"{PAGE}{Deputy.objects.get(signer=manager).pk}/end/")
    assert not Deputy.objects.exists()


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"first_day": "115/3/8"}, "cannot be in the past"),
        ({"last_day": "115/3/9"}, "cannot be before the first"),
        ({"first_day": "115/3/12", "last_day": "115/3/20"}, "already the deputy"),
    ],
)
def test_bad_dates_are_explained(client, manager, colleague, changes, problem):
    appoint(manager, colleague)
    assert problem in post(client, manager, manager, colleague, **changes).text
    assert Deputy.objects.count() == 1


def test_only_ones_own_line_and_only_a_colleague(client, manager, executive, colleague, neighbour):
    assert "line" in post(client, manager, executive, colleague).context["form"].errors
    assert "user" in post(client, manager, manager, neighbour).context["form"].errors
    assert "user" in post(client, manager, manager, manager).context["form"].errors


def test_a_deputy_cannot_pass_it_on_or_end_it(client, manager, colleague, reader):
    deputy = appoint(manager, colleague)
    with on(10):
        assert post(client, colleague, manager, reader).status_code == 403
        client.post(f"{PAGE}{deputy.pk}/end/")
    assert Deputy.objects.get().last_day == LAST


@pytest.mark.parametrize(("day", "minute"), [(10, 0), (12, 1439)])
def test_both_ends_of_the_range_count(waiting, manager, colleague, day, minute):
    appoint(manager, colleague)
    with on(day, minute):
        assert sign(waiting, colleague).waiting_for == Role.EXECUTIVE


@pytest.mark.parametrize(("day", "minute"), [(9, 1439), (13, 0)])
def test_a_minute_outside_the_range_does_not(waiting, manager, colleague, day, minute):
    appoint(manager, colleague)
    with on(day, minute), pytest.raises(Refused, match="role"):
        sign(waiting, colleague)


@pytest.mark.typeset
def test_the_files_print_the_deputys_own_name(waiting, manager, colleague):
    appoint(manager, colleague)
    with on(10):
        pdf, xlsx = (file.read() for file in approve(sign(waiting, colleague)).documents.all())
    printed = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
    for text in (printed.stdout.decode(), str(list(load_workbook(BytesIO(xlsx)).active.values))):
        assert "周同事（代）" in "".join(text.split())
        assert "張廠長" not in text


def test_a_deputy_cannot_approve_their_own_report(waiting, manager, preparer):
    appoint(manager, preparer)
    with on(10), pytest.raises(Refused, match="You wrote or submitted"):
        sign(waiting, preparer)


def test_a_deputy_signs_a_second_line_only_if_the_plant_allows(plant, waiting, manager, supervisor):
    appoint(manager, supervisor)
    with on(10):
        with pytest.raises(Refused, match="different person"):
            sign(waiting, supervisor)
        plant.allows_two_lines = True
        plant.save()
        assert sign(waiting, supervisor).waiting_for == Role.EXECUTIVE


@pytest.mark.parametrize("who", ["manager", "colleague"])
def test_it_lapses_when_either_loses_their_role(request, waiting, manager, colleague, who):
    appoint(manager, colleague)
    request.getfixturevalue(who).memberships.get().delete()
    with on(10), pytest.raises(Refused, match="role"):
        sign(waiting, colleague)


def test_a_deputy_hears_of_waiting_reports_until_ended(plant, waiting, manager, colleague):
    deputy = appoint(manager, colleague)
    asked = colleague.notices.unread().filter(report=waiting.report)
    assert not asked.exists()
    with on(11):
        call_command("remind", stdout=StringIO())
        assert asked.exists()
        deputies.end(Standing(manager, plant), deputy)
        assert not asked.exists()
        assert "was ended" in colleague.notices.unread().latest("pk").text_en
        assert Deputy.objects.get().last_day == FIRST
        with pytest.raises(Refused, match="role"):
            sign(waiting, colleague)


def test_todays_deputy_is_asked_with_the_signer(plant, supervisor, colleague):
    appoint(supervisor, colleague)
    with on(10):
        report = submit(draft(plant)).report
    assert all(user.notices.filter(report=report).exists() for user in (supervisor, colleague))
