import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from events.documents import typesetter
from events.documents.pdf import PdfError, render_pdf
from events.documents.snapshot import PlanLine
from tests.documents.samples import (
    APPROVED,
    FORM_LABELS,
    HASH,
    LINES,
    empty_draft,
    example,
    longest,
    pdf_pages,
    row,
    squeezed,
)

pytestmark = pytest.mark.typeset


def approved(sheet):
    return pdf_pages(render_pdf(sheet, LINES, **APPROVED))


@pytest.fixture(scope="module")
def pages():
    return approved(example())


def test_the_cover_has_the_date_and_four_lines_in_taipei_time(pages):
    assert "範例石化股份有限公司海風廠廢氣燃燒塔使用事件報告書" in pages[0]
    assert (
        "中華民國115年3月4日經營主管：張示範電子簽核2026/3/403:05用印處"
        "廠長：陳範例（代）代理人電子簽核2026/3/402:05用印處"
        "主管：林𠮷祥電子簽核2026/3/401:05用印處經辦：王堃峯電子簽核2026/3/400:05用印處"
    ) in pages[0]


def test_the_table_is_one_page_with_the_forms_labels_and_the_figures(pages):
    assert len(pages) == 3
    assert [label for label in FORM_LABELS if squeezed(label) not in pages[1]] == []
    for text in ("Ethylene(C2=)%148,416.20", "(kg/日)27,134.71", "MJ/Nm337.21", "VOCs542.69"):
        assert text in pages[1]


def test_evidence_is_listed_with_size_and_hash(pages):
    assert f"跳車紀錄.pdf1,234,567{'ab' * 32}" in pages[2]


def test_every_page_names_the_report_and_none_says_draft(pages):
    for number, page in enumerate(pages, 1):
        assert "報告編號P5800001-2026-0007第1版" in page
        assert HASH in page
        assert f"第{number}頁，共3頁" in page
        assert "草稿" not in page


def test_a_preview_says_draft_on_every_page():
    cover, table = pdf_pages(render_pdf(empty_draft(), LINES[:1]))
    assert "草稿" in cover
    assert "草稿" in table
    assert "經營主管：用印處廠長：用印處主管：用印處經辦：王堃峯" in cover
    assert "None" not in cover + table


def test_a_voiding_is_marked_on_every_page():
    pages = approved(example(voids=True, version=2, reason="重複申報"))
    assert all("作廢" in page for page in pages)
    assert "作廢原因：重複申報" in pages[0]


def test_the_longest_content_is_all_printed():
    sheet = longest()
    pages = approved(sheet)
    assert "22、廢氣分子量23.62" in pages[1]
    assert ",".join(sheet.flares) in pages[1]
    rest = "".join(page.partition("報告編號")[0] for page in pages[2:])
    for text in (sheet.cause, sheet.improvement, sheet.remarks, sheet.reason):
        assert squeezed(text) in rest
    assert all(f"Species{n:03}ppm{n}.5{n},000.25" in rest for n in range(1, 101))


@pytest.mark.parametrize("seed", range(6))
def test_the_table_never_spills_from_its_page(seed):
    pick = random.Random(seed)
    alphabet = ["燃燒塔，。（）「」", "WMO@%GHm", "word and-so, on. ", "壓 K-201。\n"][seed % 4]

    def text(longest):
        return "".join(pick.choices(alphabet, k=pick.randrange(1, longest)))

    sheet = example(
        **{name: text(500) for name in ("cause", "improvement", "remarks")},
        **{name: text(60) for name in ("site_name", "source_name", "filler_name")},
        usage_items=[PlanLine(number="1", text=text(120))],
        reduction_items=[PlanLine(number="1", text=text(120))],
        rows=[row(text(16), kg="12345678.9") for _ in range(pick.randrange(36))],
    )
    assert "22、廢氣分子量23.62" in approved(sheet)[1]


def test_rare_characters_print_from_embedded_fonts(caplog):
    pdf = render_pdf(example(cause="王堃峯𠮷 H₂S ⼀二"), LINES, **APPROVED)
    assert ".notdef" not in caplog.text
    assert "王堃峯𠮷H2S一二" in pdf_pages(pdf)[1]
    listing = subprocess.run(["pdffonts", "-"], input=pdf, capture_output=True, check=True)
    fonts = [line.split() for line in listing.stdout.decode().splitlines()[2:]]
    assert {(font[0].partition("+")[2], font[-5]) for font in fonts} == {
        ("Report", "yes"),
        ("Report-Rare", "yes"),
    }


def test_markup_stays_text():
    text = '<img src="x.png"><b>&amp;</b>'
    cover, table, _ = approved(example(company=text, cause=text))
    assert squeezed(text) in cover
    assert squeezed(text) in table


def test_nothing_but_the_fonts_can_be_fetched(tmp_path):
    (tmp_path / "other.css").write_text("body {}")
    with pytest.raises(ValueError, match="Not one of the report's fonts"):
        typesetter.OwnFontsOnly().fetch((tmp_path / "other.css").as_uri())


def test_threads_each_get_their_own_report():
    with ThreadPoolExecutor(3) as pool:
        reports = list(pool.map(lambda n: approved(example(cause=f"執行緒{n}")), range(3)))
    assert all(f"發生原因：執行緒{n}" in pages[1] for n, pages in enumerate(reports))


def test_a_missing_library_is_explained(monkeypatch):
    def without_pango():
        raise OSError("cannot load library 'libpango-1.0-0': no such file")

    monkeypatch.setattr(typesetter, "_resources", without_pango)
    with pytest.raises(PdfError, match="system packages libpango"):
        render_pdf(example(), LINES)


def test_importing_the_documents_loads_neither_heavy_library():
    script = (
        "import sys, events.documents.pdf, events.documents.seal, events.documents.xlsx;"
        "print({'weasyprint', 'pyhanko'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
