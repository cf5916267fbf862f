import re
import subprocess
from decimal import Decimal

import pytest
import zxingcpp
from django.core.management import call_command
from django.utils.html import strip_tags
from PIL import Image

from events.models import Sealing
from events.signoff import workflow
from tests import factories
from tests.audit.test_verify import issued, upload
from tests.documents.test_seal import with_a_comment

SITE = "http://flare.example.test"


@pytest.fixture
def approved(settings, plant, signers):
    settings.BASE_URL = SITE
    return factories.approve(factories.draft(plant, flow_reading=Decimal(61234)))


def scan(content, folder):
    (folder / "report.pdf").write_bytes(content)
    command = ["pdftoppm", "-r", "100", "-gray", "-singlefile", "report.pdf", "cover"]
    subprocess.run(command, cwd=folder, check=True)
    with Image.open(folder / "cover.pgm") as cover:
        return [found.text for found in zxingcpp.read_barcodes(cover)]


def main_text(response):
    return " ".join(strip_tags("<main" + response.text.partition("<main")[2]).split())


@pytest.mark.typeset
def test_the_qr_code_leads_a_stranger_to_the_signed_figures(client, approved, plant, tmp_path):
    (address,) = scan(issued(approved), tmp_path)
    assert re.fullmatch(rf"{SITE}/verify/(\w{{4}}-){{3}}\w{{4}}/", address)
    plant.name = "改名後的廠"
    plant.save()
    response = client.get(address.removeprefix(SITE))
    text = main_text(response)
    assert "Genuine and current" in text
    assert "noindex" in response["X-Robots-Tag"]
    printed = subprocess.check_output(["pdftotext", tmp_path / "report.pdf", "-"], text=True)
    facts = dict(response.context["paper"].facts)
    assert facts["21. Gas flow (Nm³)"] == "61,234.00"
    for label, value in facts.items():
        assert value in text
        assert not label[0].isdigit() or value in printed
    for secret in ("改名後的廠", "陳經辦", "李經營", approved.cause):
        assert secret not in response.text
    assert upload(client, with_a_comment(issued(approved))).context["verdict"] == "unknown"


def test_the_paper_follows_its_report_and_tells_nothing_of_later_ones(client, approved, preparer):
    def status(version):
        return client.get(version.sealing.get_absolute_url()).context["paper"].status

    abandoned = factories.correct(approved, remarks="更正")
    assert status(approved) == "changing"
    workflow.cancel(preparer, abandoned, comment="不必更正")
    assert status(approved) == "current"
    correction = factories.approve(factories.correct(approved, flow_reading=Decimal(50000)))
    assert (status(approved), status(correction)) == ("superseded", "current")
    page = client.get(approved.sealing.get_absolute_url()).text
    assert "61,234" in page
    for secret in ("50,000", "流量誤植", correction.sealing.code):
        assert secret not in page
    notice = factories.approve(factories.void(correction))
    assert [status(each) for each in (approved, correction)] == ["voided"] * 2
    assert status(notice) == "voiding-notice"


def test_a_code_can_be_typed_loosely_and_a_wrong_one_reveals_nothing(client, approved):
    code = approved.sealing.code
    assert 'name="code"' in client.get("/verify/").text
    misread = code.replace("0", "O").replace("1", "l").replace("-", " ")
    full_width = "".join(chr(ord(each) + 0xFEE0) for each in code)
    for typed in (code.lower(), misread, full_width, f" {SITE}/verify/{code}/ "):
        assert client.get("/verify/", {"code": typed}).context["paper"].status == "current"
    near = code[:-1] + ("A" if code[-1] != "A" else "B")
    answers = [client.get("/verify/", {"code": each}) for each in (near, code[:-1], "", "\1", "%")]
    assert {(each.status_code, main_text(each)) for each in answers} == {
        (404, main_text(client.get("/verify/none/")))
    }


@pytest.mark.typeset
def test_a_preview_has_no_code_nor_has_an_installation_with_no_address(
    client, settings, plant, signers, tmp_path
):
    settings.BASE_URL = SITE
    version = factories.draft(plant)
    client.force_login(signers[0])
    assert scan(client.get(version.url("preview")).getvalue(), tmp_path) == []
    settings.BASE_URL = ""
    assert scan(issued(factories.approve(version)), tmp_path) == []
    assert Sealing.objects.get().code is None
    assert 'name="code"' not in client.get("/verify/").text
    assert client.get("/verify/", {"code": ""}).status_code == 404


@pytest.mark.django_db(transaction=True)
def test_a_code_survives_backup_and_restore(client, approved, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    address = approved.sealing.get_absolute_url()
    before = main_text(client.get(address))
    call_command("backup", tmp_path / "backup.zip")
    call_command("flush", interactive=False)
    assert client.get(address).status_code == 404
    call_command("restore", tmp_path / "backup.zip")
    assert main_text(client.get(address)) == before
