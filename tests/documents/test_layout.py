from collections import Counter
from datetime import date
from decimal import Decimal

import pytest
from django.template import Context, Template
from hypothesis import given, settings
from hypothesis import strategies as st

from events.documents import paging
from events.documents.layout import file_stem, official_table
from events.documents.typography import with_subscripts, wrap
from tests.documents.samples import empty_draft, example, longest, row


def fields(sheet):
    return {cell.field: cell.text for cell in official_table(sheet) if cell.field}


def page(sheet):
    template = Template("{% load sheets %}{% official_table sheet %}")
    return template.render(Context({"sheet": sheet}))


@pytest.mark.parametrize("species", [0, 13, 18, 19, 25, 30, 100])
def test_cells_tile_the_grid_whatever_the_number_of_species(species):
    cells = official_table(example(rows=[row("Argon")] * species))
    covered = Counter(
        (cell.row + down, cell.column + across)
        for cell in cells
        for down in range(cell.rows)
        for across in range(cell.columns)
    )
    assert covered == {(y, x): 1 for y in range(max(species, 18) + 6) for x in range(8)}


def test_figures_print_rounded_half_up():
    shown = fields(example())
    assert [shown[str(number)] for number in range(7, 16)] == [
        *("A001", "2026/2/10", "0:00", "23:59", "0:20", "24", "27.25", "2", "3")
    ]
    assert [shown[str(number)] for number in range(19, 26)] == [
        *("27,134.71", "37.21", "48,000.00", "23.62", "20.57", "21.74", "542.69")
    ]
    assert shown["row-6"] == "8,416.20"


def test_several_periods_are_listed_because_field_12_includes_the_gap():
    shown = fields(example(periods=[(60, 180), (600, 675)]))
    assert (shown["9"], shown["10"]) == ("1:00", "11:15")
    assert shown["12"] == "10.25（實際使用 3.25 小時）\n時段：1:00–3:00、10:00–11:15"


def test_too_many_periods_for_field_12_are_listed_in_28():
    shown = fields(example(periods=[(hour * 60, hour * 60 + 30) for hour in range(7)]))
    assert shown["12"] == "6.5（實際使用 3.5 小時）\n共 7 個時段，見第 28 欄"
    assert "當日使用時段：0:00–0:30、1:00–1:30、" in shown["28"]


def test_the_periods_stay_on_the_fullest_page():
    (cell,) = [cell for cell in paging.fit_page(longest()).cells if cell.field == "12"]
    assert cell.text == fields(longest())["12"]


def test_what_the_form_has_no_box_for_goes_in_28():
    sheet = example(
        remarks="無",
        total_sulfur_ppm=Decimal("150.0"),
        consent="環字第1號",
        voc_method="連續監測值",
        reason="流量誤植",
    )
    assert fields(sheet)["28"].split("\n") == [
        "無",
        "防止再發生之措施：增設壓降保護裝置。",
        "總硫濃度(ppm)：150",
        "共用流量計合併填寫之同意文號：環字第1號",
        "第25項採其他計量方式：連續監測值",
        "更正原因：流量誤植",
    ]


def test_answers_outside_the_plan_say_so():
    sheet = example(
        usage_items=[],
        outside_plan=True,
        follows_measures=False,
        reduction_items=[],
        continuous_monitor=True,
        sampled_minute=None,
    )
    shown = fields(sheet)
    assert (shown["11"], shown["17"], shown["26"]) == ("連續監測", "未登載於使用計畫書", "否")


def test_a_draft_leaves_blank_what_it_cannot_give():
    shown = fields(empty_draft())
    assert {shown[field] for field in ("9", "10", "11", "12", "19", "25", "26", "row-0")} == {""}


def test_formulas_get_subscripts_and_carbon_numbers_do_not():
    labels = ["H2S", "Ammonia (NH3)", "C2H3Cl", "Ethylene(C2=)", "C4's", "C6+", "NC4", "R22"]
    assert list(map(with_subscripts, labels)) == ["H₂S", "Ammonia (NH₃)", "C₂H₃Cl", *labels[3:]]


def test_file_stems_name_plant_flares_day_and_later_versions():
    assert file_stem(example()) == "P5800001_A001_2026-02-10"
    sheet = example(flares=["A001", "../A\n2"], day=date(2026, 3, 4), version=2)
    assert file_stem(sheet) == "P5800001_A001----A-2_2026-03-04_v2"
    assert len(file_stem(example(flares=[f"FLARE{n}" for n in range(60)]))) < 100


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.text("燃燒，（）aW1 .\n\r\t", max_size=200), st.integers(2, 40))
def test_wrapping_loses_nothing(text, ems):
    assert "".join(wrap(text, ems)) == text


def test_thirty_species_fit_on_the_page():
    fitted = paging.fit_page(example(rows=longest().rows[:30]))
    assert (fitted.analysis, fitted.passages) == ([], [])


def test_blank_rows_and_prose_give_way_before_measured_rows():
    measured = longest().rows[:27]
    blank = [row(f"Blank {n}", concentration="", kg=None) for n in range(8)]
    for cause in ("短", "長" * 3000):
        sheet = example(rows=blank + measured, cause=cause, periods=[(60, 180), (600, 675)])
        fitted = paging.fit_page(sheet)
        assert {line.label for line in measured} <= {cell.text for cell in fitted.cells}
        assert fitted.analysis == []


def test_the_note_says_that_the_continuation_has_every_row():
    fitted = paging.fit_page(example(rows=longest().rows[:40]))
    kinds = [[cell.kind for cell in cells] for cells in (fitted.cells, fitted.analysis)]
    assert [each.count("species") for each in kinds] == [23, 40]
    assert "本頁僅列 23 項，全部 40 項見續頁" in [cell.text for cell in fitted.cells]


def test_only_what_does_not_fit_is_continued():
    fitted = paging.fit_page(example(cause="長" * 3000, flares=longest().flares))
    assert [passage.label for passage in fitted.passages] == ["18、說明:"]


def test_the_page_marks_every_field_and_cuts_nothing():
    html = page(longest())
    assert all(html.count(f'data-field="{number}"') == 1 for number in range(1, 29))
    assert longest().cause in html
    assert "Species 100" in html


def test_markup_stays_text_on_the_page():
    html = page(example(cause="<b>粗</b>", rows=[row("<i>H2</i>")]))
    assert "&lt;b&gt;粗&lt;/b&gt;" in html
    assert "&lt;i&gt;H<sub>2</sub>&lt;/i&gt;" in html
    assert "style=" not in html
