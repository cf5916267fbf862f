import pytest

from events.models import Notice
from events.rules.messages import Message
from events.signoff import notices, workflow
from plants.models import Membership, Role
from tests.factories import approve, draft, make_user, sign, submit

pytestmark = pytest.mark.usefixtures("signers")


def unread_by():
    return sorted(Notice.objects.unread().values_list("user__username", flat=True))


def test_each_move_passes_the_notice_on(plant):
    make_user("second", plant, Role.SUPERVISOR)
    version = submit(draft(plant))
    assert unread_by() == ["second", "supervisor"]
    sign(version)
    assert unread_by() == ["manager"]
    approve(version)
    assert unread_by() == ["preparer"]
    assert "Approved" in Notice.objects.unread().get().text_en


def test_a_holder_who_may_not_sign_is_not_asked(plant, preparer):
    Membership.objects.create(plant=plant, user=preparer, role=Role.SUPERVISOR)
    make_user("gone", plant, Role.SUPERVISOR, is_active=False)
    submit(draft(plant))
    assert [notice.user.username for notice in Notice.objects.all()] == ["supervisor"]


def test_withdrawing_clears_it_and_submitting_again_asks_again(plant, preparer):
    version = workflow.withdraw(preparer, submit(draft(plant)), comment="")
    assert unread_by() == []
    submit(version)
    assert unread_by() == ["supervisor"]


def test_a_return_leads_the_preparer_to_the_report(client, plant, preparer, supervisor):
    version = workflow.send_back(supervisor, submit(draft(plant)), comment="<b>流量</b> 100%")
    client.force_login(preparer)
    assert "林主管 returned report E5600001-0001" in client.get("/notices/").text
    assert "&lt;b&gt;流量&lt;/b&gt; 100%" in client.get("/notices/").text
    assert 'text-bg-warning">1<' in client.get("/").text
    assert client.get(preparer.notices.get().get_absolute_url()).url == version.get_absolute_url()
    assert unread_by() == []


def test_notices_are_private_and_go_with_the_role(client, plant, supervisor, manager):
    submit(draft(plant))
    link = supervisor.notices.get().get_absolute_url()
    client.force_login(manager)
    assert client.get(link).status_code == 404
    supervisor.memberships.get().delete()
    client.force_login(supervisor)
    assert client.get(link).status_code == 404
    assert "E5600001" not in client.get("/notices/").text


def test_marking_all_read_spares_one_that_came_meanwhile(client, plant, manager):
    [seen] = notices.tell([manager], plant, "first", Message("Draft"), "/")
    [later] = notices.tell([manager], plant, "second", Message("Draft"), "/")
    client.force_login(manager)
    client.post("/notices/", {"newest": seen.pk})
    assert list(Notice.objects.unread()) == [later]


def test_nobody_is_told_of_one_occasion_twice(plant, manager, executive):
    notices.tell([manager], plant, "due", Message("Draft"), "/")
    [new] = notices.tell([manager, executive], plant, "due", Message("Draft"), "/")
    assert (new.user, new.text_zh, new.text_en) == (executive, "草稿", "Draft")
