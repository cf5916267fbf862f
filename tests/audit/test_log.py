from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.hashers import make_password
from django.contrib.auth.management.commands import changepassword
from django.core.management import call_command
from openpyxl import load_workbook

from events.audit import log as logs
from events.audit.log import log_of
from events.audit.narration import narrate
from events.models import FactorSet, PlantSpecies
from events.signoff import workflow
from plants import clock
from plants.models import Audited, AuditEntry, Deputy, Membership, Role, User, acting_as
from tests import factories

LOG = "/plants/E5600001/log/"
NEW_PASSWORD = "another long phrase"


def sentences(entries):
    return [narrate(entry).sentence for entry in entries]


def latest(plant):
    return narrate(log_of(plant).first())


def test_whatever_the_admin_site_edits_is_audited_and_never_in_bulk():
    for model in filter(admin.site.is_registered, apps.get_models()):
        page = admin.site.get_model_admin(model)
        assert page.actions is None
        assert all(issubclass(m, Audited) for m in [model, *(i.model for i in page.inlines)])


def test_a_change_that_cannot_be_logged_is_not_made(plant, monkeypatch):
    monkeypatch.setattr(AuditEntry, "save", lambda *args, **kwargs: 1 / 0)
    plant.name = "改名廠"
    with pytest.raises(ZeroDivisionError):
        plant.save()
    plant.refresh_from_db()
    assert plant.name == "測試一廠"


def test_a_password_change_is_logged_without_its_value(client, plant, preparer, monkeypatch):
    client.force_login(preparer)
    posted = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    client.post("/accounts/password/", {"old_password": factories.PASSWORD, **posted})
    monkeypatch.setattr(changepassword.getpass, "getpass", lambda prompt: NEW_PASSWORD + "!")
    call_command("changepassword", "preparer")
    assert sentences(log_of(plant)[:2]) == [
        "The system changed the password of 陳經辦 (preparer).",
        "陳經辦 (preparer) changed the password of 陳經辦 (preparer).",
    ]
    stored = str(list(AuditEntry.objects.values()))
    assert NEW_PASSWORD not in stored
    assert "md5$" not in stored


def test_signing_in_is_no_password_change_even_if_the_hash_is_upgraded(client, preparer):
    weak = make_password(factories.PASSWORD, salt="short")
    User.objects.filter(pk=preparer.pk).update(password=weak)
    entries = AuditEntry.objects.count()
    client.post("/accounts/login/", {"username": "preparer", "password": factories.PASSWORD})
    assert User.objects.get(pk=preparer.pk).password != weak
    assert AuditEntry.objects.count() == entries


def test_a_person_is_in_their_plants_logs_and_factors_in_all(plant, other_plant, reader, neighbour):
    Membership.objects.create(user=neighbour, plant=plant, role=Role.READER)
    FactorSet.objects.create(effective_from=date(2026, 1, 1), source="Notice 7")
    for person in (neighbour, reader):
        person.is_active = False
        person.save()
    shared = [
        "The system changed the person “Neighbour (neighbour)”.",
        "The system added the factor set “2026-01-01 Notice 7”.",
    ]
    assert sentences(log_of(other_plant)[:2]) == shared
    own = "The system changed the person “Reader (reader)”."
    assert sentences(log_of(plant)[:3]) == [own, *shared]


def test_a_reports_changes_read_as_people_typed_them(client, plant, preparer):
    lump = PlantSpecies.objects.create(plant=plant, label="C9+", molar_mass=128, net_heat_kj_mol=1)
    analysis = factories.analysis(methane="21.5")
    version = factories.edit(
        factories.draft(plant),
        periods=[[485, 600], [700, None]],
        sampled_minute=0,
        use="emergency",
        cause="<b>跳車</b>",
        composition=[*analysis, {"species": lump.key, "unit": "ppm", "text": "5"}],
        flow_reading=Decimal("50000.5"),
        follows_measures=False,
    )
    account = latest(plant)
    assert [change[1:] for change in account.changes] == [
        ("8:00–10:00", "8:05–10:00, 11:40–"),
        ("—", "0:00"),
        ("Start-up", "Emergency"),
        ("歲修後開車", "<b>跳車</b>"),
        ("25 %", "21.5 %"),
        ("—", "5 ppm"),
        ("48,000", "50,000.5"),
        ("Yes", "No"),
    ]
    assert [account.changes[i].label for i in (2, 5)] == ["18. Occasion", "C9+"]
    client.force_login(preparer)
    page = client.get(version.get_absolute_url()).text
    assert "<summary>Show the fields (8)" in page
    assert "<ins>&lt;b&gt;跳車&lt;/b&gt;</ins>" in page


def test_the_timeline_tells_each_move(plant, signers, reader):
    preparer, supervisor, manager, _ = signers
    today = clock.today()
    Deputy.objects.create(
        plant=plant, signer=manager, role=Role.MANAGER, user=reader, first_day=today, last_day=today
    )
    version = factories.submit(factories.draft(plant))
    workflow.send_back(supervisor, version, comment="請補件")
    version = factories.sign(factories.sign(factories.submit(version)), by=reader)
    workflow.void(preparer, factories.approve(version), comment="重複申報")
    told = sentences(AuditEntry.objects.filter(subject=version.audit_subject).order_by("pk"))
    expected = [
        "陳經辦 (preparer) started # v1.",
        "陳經辦 (preparer) submitted # v1.",
        "林主管 (supervisor) returned # v1.",
        "Reader (reader) signed # v1 as Plant manager (deputy for 張廠長).",
        "李經營 (executive) signed # v1 as Executive, which approved it.",
        "陳經辦 (preparer) started # v2, a request to void the report.",
    ]
    assert {sentence.replace("#", "E5600001-0001") for sentence in expected} <= set(told)
    assert latest(plant).note == "重複申報"


@pytest.fixture
def renamed(client, plant, reader, plant_admin):
    """One change by the administrator, late on 1 March 2020 in Taipei."""
    flare = plant.flares.get(code="A001")
    flare.name = "=地面燃燒塔"
    with acting_as(plant_admin), clock.set_to(clock.moment(date(2020, 3, 1), 1439)):
        flare.save()
    client.force_login(reader)
    return log_of(plant).first()


def test_the_log_filters_by_person_kind_action_date_and_text(client, renamed, plant_admin):
    def found(**filters):
        return list(client.get(LOG, filters).context["page"])

    assert found(person=plant_admin.pk) == found(q="地面 a001") == [renamed]
    assert found(kind="plants.flare", action="change") == [renamed]
    assert found(since="109/3/1", until="109/3/1") == [renamed]
    assert found(until="2020-02-29") == found(since="109/3/2", action="change") == []
    assert found(since="soon") == found(until="9999-12-31", q="absent") == []


def test_the_log_is_paged_and_kept_to_one_plant(client, renamed, plant, neighbour):
    for number in range(50):
        plant.flares.create(code=f"B{number}")
    assert renamed in client.get(LOG, {"page": 2}).context["page"]
    assert "eighbour" not in client.get(LOG, {"page": 2}).text
    client.force_login(neighbour)
    assert [client.get(url).status_code for url in (LOG, LOG + "export/")] == [404, 404]


def exported(client, **filters):
    return load_workbook(BytesIO(client.get(LOG + "export/", filters).getvalue()))


def test_the_export_honours_the_filters_and_keeps_text_as_text(client, renamed):
    headings, row = exported(client, action="change").active.rows
    cells = {heading.value: cell for heading, cell in zip(headings, row, strict=True)}
    assert (cells["New value"].value, cells["New value"].data_type) == ("=地面燃燒塔", "s")
    assert str(cells["Time"].value) == "2020-03-01 23:59:00"
    assert cells["Changed by"].value == "Plant-Admin (plant-admin)"
    assert client.get(LOG + "export/", {"since": "soon"}).context["form"].errors


def test_an_export_too_long_for_one_sheet_goes_on_to_the_next(client, renamed, monkeypatch):
    _, *whole = exported(client).active.values
    monkeypatch.setattr(logs, "ROWS_PER_SHEET", 10)
    sheets = exported(client).worksheets
    assert len(sheets) > 1
    assert [row for sheet in sheets for row in list(sheet.values)[1:]] == whole
