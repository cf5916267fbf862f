import subprocess
from dataclasses import replace
from io import BytesIO

import pytest
import zxingcpp
from PIL import Image, ImageFilter

from events.documents.pdf import render_pdf
from tests.documents.samples import APPROVED, LINES, example, pdf_pages, sentences, squeezed

pytestmark = pytest.mark.typeset
URL = "https://flare.example.com.tw/check/7K3M-9QXT-2B8D-HW4N-5RZC/"


@pytest.fixture(scope="module")
def pdf():
    return render_pdf(example(), LINES, check_url=URL, **APPROVED)


def cover(pdf, dpi):
    command = ["pdftoppm", "-l", "1", "-r", str(dpi), "-"]
    return Image.open(BytesIO(subprocess.check_output(command, input=pdf)))


def test_the_qr_code_survives_a_blurred_and_crooked_photocopy(pdf):
    copy = cover(pdf, 150).convert("L").rotate(3, fillcolor=255).filter(ImageFilter.GaussianBlur(1))
    copy = copy.point(lambda grey: 255 * (grey > 150))
    assert [code.text for code in zxingcpp.read_barcodes(copy)] == [URL]
    assert URL in pdf_pages(pdf)[0]


def test_the_seal_mark_lies_where_it_is_said_to(pdf):
    red, _, blue = cover(pdf, 72).split()
    is_blue = bytes(255 * (b - r > 40) for r, b in zip(red.tobytes(), blue.tobytes(), strict=True))
    left, top, right, bottom = Image.frombytes("L", red.size, is_blue).getbbox()
    assert pdf.seal_mark.page == 0
    assert pdf.seal_mark.box == pytest.approx((left, 595 - bottom, right, 595 - top), abs=1.5)


def test_a_draft_has_neither_seal_nor_code():
    draft = render_pdf(example(), LINES, check_url=URL)
    assert draft.seal_mark is None
    assert zxingcpp.read_barcodes(cover(draft, 100)) == []
    assert not any(text in pdf_pages(draft)[0] for text in ("封章", "查驗", URL))


def test_the_longest_names_keep_the_cover_to_one_page():
    sheet = example(
        company="公" * 60,
        plant="廠" * 60,
        flares=[f"A{n:03}" for n in range(40)],
        version=2,
        reason="一\n" * 9 + sentences("更正", 9),
    )
    lines = [replace(line, name="名" * 40) for line in LINES]
    url = URL + "x" * 40
    first, second, *_ = pdf_pages(render_pdf(sheet, lines, check_url=url, **APPROVED))
    assert first.count("名" * 40) == 4
    assert all(squeezed(text) in first for text in (sheet.company, url, "全文見第 28 欄"))
    assert "1、公私場所名稱" in second
