import io
import re
from datetime import timedelta

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict

from events.forms import uploads
from events.forms.mapping import answers_in
from events.imports.kinds import KINDS
from events.models import PastEvent, Upload
from plants import clock
from plants.models import Membership, Role
from tests.imports.files import as_text, saved, workbook
from tests.imports.test_readings_cems import live
from tests.imports.test_readings_kinds import volumes

IMPORTS = "/plants/E5600001/imports/"
HEAD = ["燃燒塔編號", "開始時間", "結束時間", "流量"]
ROW = ["A001", "113/3/4 8:00", "113/3/4 9:00", "100"]


@pytest.fixture(autouse=True)
def signed_in(client, preparer):
    client.force_login(preparer)


def send(client, content):
    return client.post(f"{IMPORTS}history/", {"files": SimpleUploadedFile("past.csv", content)})


def text(response):
    return response.getvalue().decode()


def confirmation(page):
    return {"confirm": re.search(r'name="confirm" value="(\w+)"', page)[1]}


def test_nothing_is_stored_until_confirmed_and_confirming_twice_is_harmless(client):
    address = send(client, as_text([HEAD, ROW])).url
    page = text(client.get(address))
    assert "2024/3/4 8:00" in page
    assert not PastEvent.objects.exists()
    assert f"{IMPORTS}past-events/" in text(client.post(address, confirmation(page)))
    assert not Upload.objects.exists()
    assert "already imported" in client.post(address, confirmation(page), follow=True).text
    assert PastEvent.objects.count() == 1


def test_a_preview_that_no_longer_holds_is_shown_again(client):
    first, second = (send(client, as_text([HEAD, [*ROW[:3], flow]])).url for flow in "12")
    pages = text(client.get(first)), text(client.get(second))
    text(client.post(first, confirmation(pages[0])))
    page = text(client.post(second, confirmation(pages[1])))
    assert "Nothing was stored" in page
    assert PastEvent.objects.get().flow_nm3 == 1
    text(client.post(second, confirmation(page)))
    assert PastEvent.objects.get().flow_nm3 == 2


def test_pasted_cells_are_read_and_stay_text(client):
    cells = "\t".join(HEAD) + "\r\n" + "\t".join(["<b>", *ROW[1:]])
    page = text(client.post(f"{IMPORTS}history/", {"cells": cells}, follow=True))
    assert "row 2, column A" in page
    assert "&lt;B&gt;" in page
    assert 'name="confirm"' not in page


def test_a_sheet_is_chosen_without_uploading_again(client):
    book = workbook(One=[HEAD, ROW], Two=[HEAD, ["A002", *ROW[1:]]])
    address = send(client, saved(book)).url
    assert 'name="answer-sheet"' in text(client.get(address))
    answer = {"answer-sheet": "Two"}
    page = text(client.post(address, answer))
    text(client.post(address, answer | confirmation(page)))
    assert PastEvent.objects.get().flare.code == "A002"


def test_an_upload_is_its_senders_alone_and_lasts_a_day(client, preparer, plant_admin):
    address = send(client, as_text([HEAD, ROW])).url
    client.force_login(plant_admin)
    assert client.get(address).status_code == 302
    client.force_login(preparer)
    assert client.get(address).status_code == 200
    with clock.set_to(clock.now() + timedelta(hours=25)):
        assert client.get(address).status_code == 302
    assert not Upload.objects.exists()


def test_a_plant_where_one_only_reads_is_not_touched(client, preparer, other_plant):
    Membership.objects.create(user=preparer, plant=other_plant, role=Role.READER)
    address = send(client, as_text([["管制編號", *HEAD], ["P5800002", *ROW]])).url
    assert "not a plant that you can import into" in text(client.get(address))


def test_a_file_over_the_limit_is_not_kept(client, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 10)
    assert "larger than the limit" in send(client, as_text([HEAD, ROW])).text
    assert not Upload.objects.exists()


@pytest.mark.parametrize("kind", ["plants", "usage", "reduction"])
def test_setting_up_is_for_administrators(client, kind):
    assert f"{IMPORTS}{kind}/" not in client.get(IMPORTS).text
    assert client.get(f"{IMPORTS}{kind}/").status_code == 403


@pytest.mark.parametrize("kind", KINDS)
def test_every_import_has_a_page_and_a_template(client, plant, preparer, kind):
    Membership.objects.create(user=preparer, plant=plant, role=Role.ADMIN)
    assert f"{IMPORTS}{kind}/template/" in client.get(f"{IMPORTS}{kind}/").text
    content = client.get(f"{IMPORTS}{kind}/template/").getvalue()
    assert any(map(any, openpyxl.load_workbook(io.BytesIO(content)).active.values))


def test_the_admins_plant_list_leads_to_the_import(client, superuser):
    client.force_login(superuser)
    assert f"{IMPORTS}plants/" in client.get("/admin/plants/plant/").text


def test_a_question_with_several_answers_keeps_them_all_or_none():
    data = QueryDict("answer-item=flow&answer-valid=a&answer-valid=b&lists=valid&lists=other")
    assert answers_in(data) == {"item": "flow", "valid": ["a", "b"], "other": []}


def test_readings_are_asked_about_then_stored(client, plant):
    rows = [["A001", f"113/3/4 8:{minute}", "400"] for minute in ("00", "15", "30")]
    file = SimpleUploadedFile("r.csv", as_text([["燃燒塔編號", "監測時間", "流量(Nm3/hr)"], *rows]))
    address = client.post(f"{IMPORTS}readings/", {"files": file}).url
    assert 'name="answer-stamp"' in text(client.get(address))
    answer = {"answer-stamp": "start"}
    page = text(client.post(address, answer))
    assert "/days/2024-03-04/" in text(client.post(address, answer | confirmation(page)))
    plant.refresh_from_db()
    assert plant.reading_stamp == "start"


def test_an_unknown_tag_is_asked_about_once(client, plant):
    def upload(day):
        rows = [[f"113/3/{day} 8:{minute}", "400"] for minute in ("00", "15", "30")]
        file = SimpleUploadedFile("PI.csv", as_text([["Timestamp", "<b>FI-9101.PV"], *rows]))
        return client.post(f"{IMPORTS}readings/", {"files": file}).url

    page = text(client.get(address := upload(4)))
    assert "<b>" not in page
    names = re.findall(r'<select name="(answer-(?:flare|quantity|unit)-\w+)"', page)
    answers = dict(zip(names, ["A002", "flow", "Nm³/hr"], strict=True)) | {"answer-stamp": "start"}
    page = text(client.post(address, answers))
    assert not plant.sources.exists()
    text(client.post(address, answers | confirmation(page)))
    page = text(client.get(address := upload(5)))
    text(client.post(address, confirmation(page)))
    assert volumes() == {("A002", 4): 300, ("A002", 5): 300}
    assert plant.sources.get().name == "PI"


def test_the_page_offers_the_statuses_of_every_file(client):
    def file(flare, status):
        rows = [[f"113/3/4 8:{minute}", "400", status, flare] for minute in ("00", "15")]
        return SimpleUploadedFile(
            "r.csv", as_text([["時間", "流量(Nm3/h)", "狀態", "燃燒塔"], *rows])
        )

    files = [file("A001", "Good"), file("A002", "正常")]
    page = text(client.post(f"{IMPORTS}readings/", {"files": files}, follow=True))
    assert re.findall(r'name="answer-valid" value="(\w+)"[^>]*checked', page) == ["Good", "正常"]


def test_two_days_of_cems_files_come_in_one_upload_and_too_many_are_explained(client, settings):
    def upload():
        files = [SimpleUploadedFile(f"FL{n}.Z99", live(n % 96, 4 + n // 96)) for n in range(192)]
        return client.post(f"{IMPORTS}readings/", {"files": files})

    address = upload().url
    text(client.post(address, confirmation(text(client.get(address)))))
    assert volumes() == {("A001", 4): 2400, ("A001", 5): 2400}
    settings.DATA_UPLOAD_MAX_NUMBER_FILES = 191
    assert "up to 191 files" in upload().text


def test_past_events_come_one_file_at_a_time_and_reports_several_at_once(client):
    def files():
        return {"files": [SimpleUploadedFile(f"{n}.xlsx", saved(workbook(A=[HEAD]))) for n in "ab"]}

    assert "one file at a time" in client.post(f"{IMPORTS}history/", files()).text
    assert "a.xlsx, b.xlsx" in text(client.post(f"{IMPORTS}reports/", files(), follow=True))
