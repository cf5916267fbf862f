import subprocess
from dataclasses import replace
from io import StringIO

import pytest
from django.core.management import call_command
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from events.documents import fonts, typesetter
from events.documents.fonts import unprintable
from events.documents.pdf import PdfError, render_pdf
from events.figures import sheets
from events.figures.workings import Workings
from events.rules.messages import BadInput
from events.rules.parsing import clean_text, parse_number
from flarereport.serving.checks import check_fonts
from plants.models import User
from tests import factories
from tests.documents.samples import APPROVED, LINES, example, pdf_pages
from tests.reports.posting import save

pytestmark = pytest.mark.typeset
RARE = "\U000f1234"  # 全字庫 keeps the characters that Unicode lacks in this plane.
SIGNED = [replace(LINES[0], name=f"王{RARE}"), *LINES[1:]]


def embedded(pdf):
    listing = subprocess.check_output(["pdffonts", "-"], input=pdf).decode().splitlines()[2:]
    return {line.split()[0].partition("+")[2] for line in listing}


def write_font(path):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 800))
    pen.lineTo((900, 0))
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "rare"])
    font.setupCharacterMap({ord(RARE): "rare"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "rare": pen.glyph()})
    font.setupHorizontalMetrics(dict.fromkeys([".notdef", "rare"], (1000, 100)))
    font.setupHorizontalHeader(ascent=880, descent=-120)
    font.setupNameTable({"familyName": "Rare", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(path)


@pytest.fixture
def folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    (tmp_path / "fonts").mkdir()
    return tmp_path / "fonts"


@pytest.fixture
def restarted():
    caches = (fonts.families, fonts._characters, typesetter._resources)
    for each in caches:
        each.cache_clear()
    yield
    for each in caches:
        each.cache_clear()


@pytest.mark.usefixtures("restarted")
def test_an_added_font_prints_a_name_and_a_damaged_one_is_reported(folder, caplog):
    write_font(folder / '全字庫 "宋".TTF')
    (folder / "cut.ttf").write_bytes((folder / '全字庫 "宋".TTF').read_bytes()[:-40])
    (folder / "page.otf").write_text("<html>")
    (folder / "licence.txt").write_text("Not a font")
    assert [problem.msg for problem in check_fonts()] == [
        f"The font {folder / name} cannot be read." for name in ("cut.ttf", "page.otf")
    ]
    assert unprintable(RARE) == ""
    pdf = render_pdf(example(), SIGNED, **APPROVED)
    assert "Added1" in embedded(pdf)
    assert f"王{RARE}" in pdf_pages(pdf)[0]
    assert ".notdef" not in caplog.text


def test_an_approval_is_refused_rather_than_printed_with_a_box():
    with pytest.raises(PdfError, match=r"U\+F1234"):
        render_pdf(example(), SIGNED, **APPROVED)


@pytest.mark.django_db(transaction=True)
def test_a_backup_says_that_it_leaves_the_fonts_out(folder):
    write_font(folder / "rare.ttf")
    call_command("backup", str(folder.parent / "backup.zip"), stdout=(said := StringIO()))
    assert str(folder) in said.getvalue()


def test_symbols_and_words_bullets_print_from_our_own_fonts(caplog):
    pdf = render_pdf(example(cause="≒☑\ufe0f☐✔ʉ\n\uf0d8\t洩壓\u202c"), LINES, **APPROVED)
    assert "≒☑☐✔ʉ➢洩壓" in pdf_pages(pdf)[1]
    assert embedded(pdf) == {"Report", "Report-Rare", "Report-Symbols"}
    assert ".notdef" not in caplog.text


def test_characters_that_no_font_has_are_named_once_by_code_point():
    assert unprintable("王堃峯𠮷 H₂S Nm³ 葛\U000e0100\r\n\t\u202a") == ""
    assert unprintable("好🦄\ue000🦄") == "🦄 (U+1F984), U+E000"


@pytest.mark.parametrize(
    ("pasted", "kept"),
    [
        ("\u202a07-123\xad-4567\u202c\u200b\u2066\ufffc", "07-123-4567"),
        ("葛\U000e0100城\ufe00", "葛\U000e0100城\ufe00"),
        ("\uf0b7\t甲\n\uf06c 乙 \uf06e\t丙", "•\t甲\n● 乙 ■\t丙"),
        ("波長 \uf06c 值", "波長 \uf06c 值"),  # Symbol's λ, which is no bullet
    ],
)
def test_pasted_text_loses_only_what_cannot_be_seen(pasted, kept):
    assert clean_text(pasted) == kept


def test_invisible_characters_are_dropped_from_reports_numbers_and_names(client, plant, preparer):
    version = factories.draft(plant)
    client.force_login(preparer)
    save(client, version, {"filler_phone": "\u202a07-123-4567\u202c"})
    version.refresh_from_db()
    assert version.filler_phone == "07-123-4567"
    assert sheets.current(Workings(version))[1] == []
    assert parse_number("\u202d1,200\u202c") == 1200
    person = User(username="ko", name="\u200e 葛\U000e0100城\u200b", password="x")
    person.full_clean()
    assert person.name == "葛\U000e0100城"


def test_a_signer_hears_at_sign_in_what_their_name_needs(client, plant, preparer):
    User.objects.filter(pk=preparer.pk).update(name=f"王{RARE}")
    preparer.refresh_from_db()
    typed = {"username": preparer.username, "password": factories.PASSWORD}
    page = client.post("/accounts/login/", typed, follow=True).text
    assert "U+F1234" in page
    assert "全字庫" in page
    with pytest.raises(BadInput, match="in your name"):
        factories.submit(factories.draft(plant, filler_name="王經辦"))
