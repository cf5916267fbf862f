import subprocess
from dataclasses import replace
from datetime import date
from io import BytesIO
from urllib.parse import unquote
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from events.documents.archive import safe_name
from events.documents.binder import sheet_title
from events.drafts import drafting
from events.signoff import filing
from tests.factories import approve, correct, draft, sheet_of, void

PAGE = "/plants/E5600001/filing/"
DAY_ZIP = f"{PAGE}zip/?since=2026-03-04&until=2026-03-04"
STEM = "E5600001_A001_2026-03-04"


@pytest.fixture(autouse=True)
def signed_in(client, signers, reader):
    client.force_login(reader)


def unzip(response):
    return ZipFile(BytesIO(b"".join(response.streaming_content)))


def pdfs(archive):
    return [name for name in archive.namelist() if name.endswith(".pdf")]


def test_a_day_holds_the_stored_files_and_passes_sha256sum(client, plant, preparer, tmp_path):
    version = draft(plant)
    evidence = [("趨勢圖.csv", b"1"), ("趨勢圖.CSV", b"2"), ("../..\\x\n.txt", b"3")]
    drafting.attach(preparer, version, evidence)
    version = approve(version)
    draft(plant, flare="A002")
    approve(draft(plant, date(2026, 3, 5)))
    response = client.get(DAY_ZIP)
    assert "E5600001_2026-03-04_使用事件報告書.zip" in unquote(response["Content-Disposition"])
    archive = unzip(response)
    assert archive.namelist() == [
        f"{STEM}.pdf",
        f"{STEM}.xlsx",
        f"{STEM}_佐證資料/趨勢圖.csv",
        f"{STEM}_佐證資料/趨勢圖 (2).CSV",
        f"{STEM}_佐證資料/_.._x_.txt",
        "使用事件報告書彙整.xlsx",
        "SHA256SUMS.txt",
    ]
    for document in version.documents.all():
        assert archive.read(document.name) == document.read()
    archive.extractall(tmp_path)
    command = ["sha256sum", "--strict", "-c", "SHA256SUMS.txt"]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert len(checked.stdout.splitlines()) == 6


def test_each_sheet_of_the_workbook_matches_the_issued_one(client, plant):
    versions = [approve(draft(plant)), approve(draft(plant, flare="A002", cause="=1+1\n" * 200))]
    book = load_workbook(BytesIO(unzip(client.get(DAY_ZIP)).read(filing.WORKBOOK)))
    assert book.sheetnames == ["2026-03-04 A001 #1", "2026-03-04 A002 #2"]
    for version, bound in zip(versions, book, strict=True):
        issued = load_workbook(BytesIO(version.documents.get(kind="xlsx").read())).active
        assert list(bound.values) == list(issued.values)
        assert bound.merged_cells.ranges == issued.merged_cells.ranges
        assert bound.row_dimensions[5].height == issued.row_dimensions[5].height
        assert bound["A2"].font.name == issued["A2"].font.name
        assert bound.print_area == issued.print_area.replace(issued.title, bound.title)


def test_a_voiding_notice_and_the_replacement_both_go_in(client, plant):
    approve(void(approve(draft(plant))))
    approve(correct(approve(draft(plant)), cause="更正"))
    assert pdfs(unzip(client.get(DAY_ZIP))) == [f"{STEM}_v2.pdf", f"{STEM}_v2 (2).pdf"]
    assert any(version.voids for version in client.get(PAGE).context["page"])


def test_a_selection_or_a_whole_range_can_be_downloaded(client, plant):
    first, _ = approve(draft(plant)), approve(draft(plant, date(2026, 3, 5)))
    assert pdfs(unzip(client.post(PAGE, {"versions": [first.pk]}))) == [f"{STEM}.pdf"]
    ranged = client.post(f"{PAGE}?since=115/3/5", {"everything": "on"})
    assert pdfs(unzip(ranged)) == ["E5600001_A001_2026-03-05.pdf"]


def test_a_superseded_version_is_not_handed_out_for_filing(client, plant):
    old = approve(draft(plant))
    approve(correct(old, cause="更正"))
    assert "corrected or voided" in client.post(PAGE, {"versions": [old.pk]}).text


def test_another_plants_report_cannot_be_ticked(client, plant, neighbour):
    version = approve(draft(plant))
    client.force_login(neighbour)
    response = client.post("/plants/P5800002/filing/", {"versions": [version.pk]})
    assert "Tick at least one" in response.text


def test_a_bad_date_or_an_empty_day_is_explained(client):
    assert "no approved report on these dates" in client.get(DAY_ZIP, follow=True).text
    assert "someday" in client.get(f"{PAGE}zip/?since=someday", follow=True).text


def test_bytes_flow_before_later_reports_are_read(plant):
    missing = 0
    assert next(filing.stream_zip([approve(draft(plant)).pk, missing])).startswith(b"PK")


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("檢測 報告（一）.pdf", "檢測 報告（一）.pdf"),
        ("C:\\a/b.txt", "C__a_b.txt"),
        ("..", "_"),
        ("NUL.txt", "_NUL.txt"),
        ("a\u202efdp.doc", "a_fdp.doc"),
        ("圖" * 250 + ".png", "圖" * 50 + ".png"),
    ],
)
def test_evidence_names_are_made_safe(name, safe):
    assert safe_name(name) == safe


def test_a_sheets_title_fits_excel_and_keeps_its_serial(plant):
    sheet = replace(sheet_of(draft(plant)), flares=["A/1[*]'", "B001", "B002", "B003"])
    assert sheet_title(sheet) == "2026-03-04 A-1----,B001,B002 #1"
