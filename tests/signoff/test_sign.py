from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from events.models import Blob, Document, Signature, State
from events.models.signing import sha256
from events.signoff import issuing, workflow
from events.signoff.moves import Refused
from plants.models import Membership, Plant, Role
from tests.factories import PASSWORD, approve, draft, edit, fresh, make_user, shown, sign, submit


@pytest.fixture
def submitted(plant, signers):
    return submit(draft(plant))


def grant(user, plant, *roles):
    for role in roles:
        Membership.objects.create(plant=plant, user=user, role=role)


def test_four_people_sign_in_order_and_the_files_are_stored(submitted):
    version = approve(submitted)
    signatures = version.snapshot.signatures.all()
    assert version.state == State.APPROVED
    assert [(s.role, s.name) for s in signatures] == [
        ("preparer", "陳經辦"),
        ("supervisor", "林主管"),
        ("manager", "張廠長"),
        ("executive", "李經營"),
    ]
    assert {s.sheet_sha256 for s in signatures} == {sha256(version.snapshot.content)}
    assert {file.name: file.blob_id == sha256(file.read()) for file in version.documents.all()} == {
        "E5600001_A001_2026-03-04.pdf": True,
        "E5600001_A001_2026-03-04.xlsx": True,
    }


def test_a_draft_with_errors_cannot_be_submitted(plant, preparer):
    with pytest.raises(Refused, match="Errors to mend: 2"):
        submit(draft(plant, cause="", prevention=""))


def test_what_changed_after_it_was_shown_is_not_signed(plant, preparer):
    version = draft(plant)
    seen = shown(version)
    edit(version, cause="別人改的")
    with pytest.raises(Refused, match="changed since you opened it"):
        workflow.submit(preparer, version, shown=seen)


def test_a_submitted_report_is_frozen(submitted):
    with pytest.raises(Refused, match="Under review"):
        edit(submitted, cause="改")


def test_nobody_signs_out_of_turn(submitted, manager):
    with pytest.raises(Refused, match="waiting for: Supervisor"):
        sign(submitted, manager)


def test_nobody_approves_a_report_that_they_submitted_or_wrote(
    plant, signers, preparer, supervisor
):
    grant(preparer, plant, Role.SUPERVISOR)
    grant(supervisor, plant, Role.PREPARER)
    version = submit(edit(draft(plant), by=supervisor, cause="主管代寫"))
    for user in (preparer, supervisor):
        with pytest.raises(Refused, match="someone else must approve"):
            sign(version, user)


def test_one_person_signs_two_lines_only_where_the_plant_allows(submitted, plant, supervisor):
    grant(supervisor, plant, Role.MANAGER, Role.EXECUTIVE)
    sign(submitted, supervisor)
    with pytest.raises(Refused, match="a different person on each"):
        sign(submitted, supervisor)
    Plant.objects.update(allows_two_lines=True)
    assert sign(submitted, supervisor).waiting_for == Role.EXECUTIVE
    with pytest.raises(Refused, match="signed two lines"):
        sign(submitted, supervisor)


def test_a_superuser_signs_nothing_by_that_right(submitted, superuser):
    with pytest.raises(Refused, match="Your role"):
        sign(submitted, superuser)


def test_a_wrong_password_signs_nothing(client, submitted, supervisor):
    client.force_login(supervisor)
    response = client.post(submitted.url("sign"), {"password": "no", "shown": shown(submitted)})
    assert "That is not your password" in response.text
    assert fresh(submitted).waiting_for == Role.SUPERVISOR


def test_a_double_click_signs_once_even_for_someone_with_two_lines(
    client, submitted, plant, supervisor
):
    Plant.objects.update(allows_two_lines=True)
    grant(supervisor, plant, Role.MANAGER)
    client.force_login(supervisor)
    data = {"password": PASSWORD, "shown": shown(submitted)}
    assert [client.post(submitted.url("sign"), data).status_code for _ in range(2)] == [302, 302]
    assert Signature.objects.filter(user=supervisor).count() == 1


def test_two_signers_at_once_sign_once(transactional_db, submitted, plant, executive):
    version = sign(sign(submitted))
    seen, barrier = shown(version), Barrier(2)

    def attempt(user):
        barrier.wait()
        try:
            return workflow.sign(user, version, shown=seen).state
        except Refused:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        results = pool.map(attempt, [executive, make_user("second", plant, Role.EXECUTIVE)])
    assert sorted(results) == ["approved", "refused"]
    assert (Signature.objects.count(), Document.objects.count()) == (4, 2)


def test_approval_and_files_are_stored_together_or_not_at_all(submitted, monkeypatch):
    version = sign(sign(submitted))
    store = issuing.store

    def fail_afterwards(*args):
        store(*args)
        raise OSError("disk full")

    with monkeypatch.context() as patch:
        patch.setattr(issuing, "store", fail_afterwards)
        with pytest.raises(OSError, match="disk full"):
            sign(version)
    assert (Signature.objects.count(), Document.objects.count(), Blob.objects.count()) == (3, 0, 0)
    assert sign(version).state == State.APPROVED


def test_a_return_voids_the_signatures_and_keeps_the_history(client, submitted, manager, preparer):
    sign(submitted)
    client.force_login(manager)
    assert (
        "comment" in client.post(submitted.url("return"), {"comment": " "}).context["form"].errors
    )
    client.post(submitted.url("return"), {"comment": "流量請再確認"})
    assert (fresh(submitted).state, fresh(submitted).snapshot) == (State.RETURNED, None)

    client.force_login(preparer)
    assert "流量請再確認" in client.get(submitted.get_absolute_url()).text
    again = submit(submitted)
    assert (again.waiting_for, again.snapshot.signatures.count()) == (Role.SUPERVISOR, 1)
    assert Signature.objects.count() == 3


def test_only_its_preparer_withdraws_it(client, submitted, plant, preparer):
    with pytest.raises(Refused, match="Only the person who submitted"):
        workflow.withdraw(make_user("colleague", plant, Role.PREPARER), submitted, comment="")
    client.force_login(preparer)
    client.post(submitted.url("withdraw"), {"comment": ""})
    assert fresh(submitted).state == State.DRAFT


def test_the_home_page_shows_it_to_the_next_signer_only(client, submitted, signers):
    def waits_for(user):
        client.force_login(user)
        return submitted.get_absolute_url() in client.get("/").text

    assert [waits_for(user) for user in signers] == [False, True, False, False]
    sign(submitted)
    assert [waits_for(user) for user in signers] == [False, False, True, False]


def test_signers_see_the_warnings_in_their_own_language(client, plant, signers, supervisor):
    version = submit(draft(plant, unplanned_measure="臨時回收"))
    client.force_login(supervisor)
    assert "The plan lacks this measure" in client.get(version.get_absolute_url()).text
    client.cookies["django_language"] = "zh-hant"
    assert "使用計畫書未登載此措施" in client.get(version.get_absolute_url()).text
