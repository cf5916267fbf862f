import os
import subprocess
import sys
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import models
from lxml import html
from openpyxl import load_workbook

from events.drafts import drafting
from events.forms import evidence
from events.models import Inputs
from events.signoff import workflow
from plants.models import Flare, Plant, ReductionItem, UsageItem, Use, User
from tests.factories import DAY, approve, draft, submit

HOSTILE = '=cmd|"<x-evil a=1>\r\nBcc: x{{7*7}}'
PLANT = "/plants/E5600001/"


def test_pages_carry_a_strict_policy(client, superuser):
    client.force_login(superuser)
    for path in ("/", "/admin/", "/verify/", "/nowhere/"):
        policy = client.get(path)["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert "unsafe" not in policy


def test_a_huge_request_is_refused_before_it_is_read(client, db):
    assert client.post("/verify/", CONTENT_LENGTH=str(2**30)).status_code == 413


def test_evidence_is_limited_in_size_and_never_shown_inline(client, plant, preparer, monkeypatch):
    monkeypatch.setattr(evidence, "LARGEST_MB", 1)
    version = draft(plant)
    client.force_login(preparer)
    files = [
        SimpleUploadedFile("big.pdf", bytes(2**20 + 1)),
        SimpleUploadedFile("page.html", b"<p>"),
        SimpleUploadedFile("page.txt", b"<script>", "text/html"),
    ]
    client.post(version.url("change-evidence"), {"files": files})
    response = client.get(version.evidence.get().get_absolute_url())
    assert response["Content-Disposition"] == 'attachment; filename="page.txt"'
    assert response["Content-Type"] == "application/octet-stream"
    assert (response["X-Content-Type-Options"], response["Cache-Control"]) == (
        "nosniff",
        "no-store",
    )


def test_production_settings_pass_the_deployment_checks(tmp_path):
    env = os.environ | {
        "DJANGO_SETTINGS_MODULE": "flarereport.settings",
        "FLAREREPORT_DATA_DIR": str(tmp_path),
        "FLAREREPORT_BASE_URL": "https://flare.example.test",
    }
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    result = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.fixture
def hostile(plant, signers, settings):
    """An approved report in which every text that a person can type is hostile."""
    settings.EMAIL_URL, settings.BASE_URL = "smtp://mail.example.test", "http://flare.example.test"
    names = ["company", "name", "site_name", "responsible_name", "responsible_phone"]
    Plant.objects.update(**dict.fromkeys(names, HOSTILE))
    Flare.objects.update(name=HOSTILE)
    User.objects.update(name=HOSTILE)
    UsageItem.objects.update(description=HOSTILE)
    ReductionItem.objects.update(text=HOSTILE)
    texts = [
        field.name
        for field in Inputs._meta.fields
        if isinstance(field, models.CharField | models.TextField) and not field.choices
    ]
    version = draft(Plant.objects.get(), use=Use.ROUTINE, **dict.fromkeys(texts, HOSTILE))
    drafting.attach(signers[0], version, [(f"../{HOSTILE}.txt", b"log")])
    workflow.send_back(signers[1], submit(version), comment=HOSTILE)
    return version


@pytest.mark.typeset
def test_hostile_text_stays_text_everywhere(
    client, hostile, preparer, mailoutbox, django_capture_on_commit_callbacks
):
    def pages(*paths):
        for path in paths:
            response = client.get(path)
            assert response.status_code == 200, path
            assert not html.fromstring(response.text).xpath("//x-evil"), path

    client.force_login(preparer)
    pages(hostile.url("edit"), f"{PLANT}reports/submit/", f"{PLANT}reports/new/", "/", "/notices/")
    with django_capture_on_commit_callbacks(execute=True):
        approve(hostile)
    pages(hostile.get_absolute_url(), PLANT, f"{PLANT}days/{DAY}/", "/plants/")
    pages(*(f"{PLANT}{name}/" for name in ("reports", "filing", "log", "deputies", "upkeep")))

    assert mailoutbox
    assert not any(mail.message()["Bcc"] or "\n" in mail.subject for mail in mailoutbox)
    download = client.get(hostile.evidence.get().get_absolute_url())
    assert "\n" not in download["Content-Disposition"]

    pdf = hostile.documents.get(kind="pdf").read()
    text = subprocess.check_output(["pdftotext", "-", "-"], input=pdf).decode()
    assert "<x-evil a=1>" in text
    assert "{{7*7}}" in text

    archive = ZipFile(BytesIO(client.get(f"{PLANT}filing/zip/?since={DAY}&until={DAY}").getvalue()))
    assert not any("../" in name or "\n" in name for name in archive.namelist())
    books = [archive.read(name) for name in archive.namelist() if name.endswith(".xlsx")]
    for book in [*books, client.get(f"{PLANT}log/export/").getvalue()]:
        cells = [cell for sheet in load_workbook(BytesIO(book)) for row in sheet for cell in row]
        assert any(str(cell.value).startswith("=cmd") for cell in cells)
        assert not any(cell.data_type == "f" for cell in cells)
