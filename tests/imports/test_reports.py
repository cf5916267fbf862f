import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from events.imports.importer import Scope
from events.imports.reports import ReportsImporter
from events.models import PastEvent, Report, Version
from events.rules.messages import BadInput
from plants.models import AuditEntry, Plant
from tests.imports.reports_by_hand import (
    cells,
    differences,
    notes,
    results,
    run,
    saved,
    workbook,
)

pytestmark = pytest.mark.usefixtures("plant")

EXPECTED = {
    "filler_name": "陳經辦",
    "filler_phone": "",
    "periods": [[0, 1440]],
    "continuous_monitor": True,
    "source_name": "壓縮機 K-201",
    "usage_items": ["2"],
    "use": "emergency",
    "cause": "電力壓降，壓縮機跳車。",
    "composition": [
        {"species": "nitrogen", "unit": "%", "text": "50"},
        {"species": "methane", "unit": "%", "text": "40"},
        {"species": "propane", "unit": "%", "text": "10"},
        {"species": "hydrogen-sulfide", "unit": "ppm", "text": "ND"},
    ],
    "flow_reading": Decimal(48000),
    "follows_measures": True,
    "reduction_items": ["1"],
    "remarks": "已通報環保局。",
}


def relabelled(change):
    return {
        address: change(value) if address[0] in "ACG" and "、" in str(value) else value
        for address, value in cells().items()
    }


def stacked():
    """The three blocks one under another."""
    moves = {"A": ("A", 0), "B": ("B", 0), "G": ("A", 60), "H": ("B", 60)}
    moves |= {old: (new, 30) for old, new in zip("CDEF", "ABCD", strict=True)}
    return {f"{moves[a[0]][0]}{int(a[1:]) + moves[a[0]][1]}": v for a, v in cells().items()}


def widened():
    """Every cell merged over two columns."""
    return {chr(65 + 2 * (ord(a[0]) - 65)) + a[1:]: value for a, value in cells().items()}


VARIANTS = {
    "plain": workbook(cells(), merged=["A22:B24", "G23:H24", "C21:E21"]),
    "shifted": workbook(cells(), down=3, right=2),
    "stacked": workbook(stacked()),
    "widened": workbook(widened(), merged=["A10:B10", "C10:D10"]),
    "points": workbook(relabelled(lambda label: label.replace("、", ". "))),
    "unnumbered": workbook(relabelled(lambda label: label.partition("、")[2])),
    "spaced": workbook(relabelled(lambda label: " ".join(label).replace("、", "．\n"))),
    "same cell": workbook(
        cells(A21="18、說明：電力壓降，壓縮機跳車。", A22=None, A10="8、日期:115/3/4", B10=None)
    ),
    "to the right": workbook(
        cells(A22=None, B21="電力壓降，壓縮機跳車。", G23=None, H22="已通報環保局。")
    ),
    "typed as text": workbook(
        cells(B4="ｅ５６００００１", B9="a001", B10="民國115年3月4日", B11="0000", B12="24:00")
        | {"E23": "４８，０００ Nm³", "B14": "24小時", "B20": "２", "H8": "■是 □否\n第一項"}
    ),
    "dated times": workbook(
        cells(B11=datetime(2026, 3, 4), B12=datetime(2026, 3, 5), B14=timedelta(days=1))
    ),
    "footed": workbook(cells(A25="經辦：陳", A27="填表說明:", A28="7、燃燒塔編號:以逗號分隔")),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_hand_made_form_is_read_by_its_labels(variant):
    outcome = run(VARIANTS[variant])
    version = Version.objects.get()
    assert version.typed_values() == Version(**EXPECTED).typed_values()
    assert (version.report.day, version.report.flare_ids) == (date(2026, 3, 4), "A001")
    assert (notes(outcome), differences(outcome)) == ("", [])


def test_covers_and_the_untouched_sample_are_skipped_and_named():
    sample = cells(B10=date(2011, 2, 10)) | dict.fromkeys(
        ["B4", "B19", "B20", "A22", "E4", "E5", "E6", "E7", "E23"]
    )
    outcome = run(workbook({"A1": "廢氣燃燒塔使用事件報告書", "A5": "廠長："}, sample, cells()))
    assert outcome.added == 1
    assert "“表1”: Skipped, since it does not hold" in notes(outcome)
    assert "“表2”: Skipped, since the form has not been filled in" in notes(outcome)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"B4": "Z9999999"}, "cell B4: “Z9999999” is not the control number"),
        ({"B9": "A009"}, "cell B9: .* has no flare “A009”"),
        ({"B9": "A001,A002"}, "cell B9: A001,A002 do not share a meter"),
        ({"B10": "2099/1/1"}, "cell B10: 2099-01-01 is in the future"),
        ({"B11": "22:00", "B12": "2:00"}, "cell B12: The end must come after the start"),
        ({"C5": "Methan"}, "cell C5: “Methan” is not a known species"),
        ({"D5": "wt%"}, "cell D5: “wt%” is a mass basis"),
        ({"E7": "3%"}, "cell E7: “3%” needs exactly one unit"),
        ({"E23": "48000 kg"}, "cell E23: “48000 kg” is not a number"),
        ({"D23": "kg/日"}, "cell D23: .* is not a number"),
        ({"E23": "=1+1"}, "cell E23: “=1\\+1” is not a number"),
        ({"B7": "名" * 41}, "cell B7: .*at most 40 characters"),
        ({"A22": "因" * 5001}, "cell A22: .*at most 5000 characters"),
        ({"A40": "8、日期"}, "cell A40: The label “8、日期” is also in cell A10"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_is_stored(changes, message):
    with pytest.raises(BadInput, match=f"報告.xlsx, sheet “表2”, {message}"):
        run(workbook(cells(B10="115/3/1"), cells(**changes)))
    assert not Report.objects.exists()


def test_another_plants_report_is_refused(other_plant):
    with pytest.raises(BadInput, match="not the control number of a plant that you can"):
        run(workbook(cells()), scope=Scope(Plant.objects.filter(pk=other_plant.pk)))


@pytest.mark.parametrize(
    ("typed", "numbers", "is_kept"),
    [
        ("1,2", ["1", "2"], False),
        ("符合使用計畫書項次1及2", ["1", "2"], False),
        ("(2)壓縮機跳車", ["2"], False),
        ("項次2，K-201 於 1 時跳車", ["2"], True),
        ("項次7", [], True),
        ("不符合項次1", [], True),
        ("1號爐跳車", [], True),
    ],
)
def test_items_are_matched_to_the_plan_and_the_rest_is_kept(typed, numbers, is_kept):
    run(workbook(cells(B20=typed)))
    version = Version.objects.get()
    assert (version.usage_items, typed in version.remarks) == (numbers, is_kept)


@pytest.mark.parametrize("text", ["主管：已核示", "廢氣燃燒塔使用事件報告書已補送", "日期：3/4"])
def test_text_that_looks_like_part_of_the_form_is_kept(text):
    run(workbook(cells(G22=None, G23=None, G24="28、說明:", G25=text)))
    assert Version.objects.get().remarks == text


def test_a_stray_cell_is_noted():
    assert "cell K3: “待確認” belongs to no field" in notes(run(workbook(cells(K3="待確認"))))


def test_figures_that_differ_are_listed_and_never_become_measured_values():
    # The later day comes first, and its totals count the earlier one.
    later = cells(B10="115/3/5", B15=48, B16=2, B17=1, H5=22.5, E24=30, F7=5)
    assert differences(run(workbook(later, cells()))) == [
        ["15、全廠燃燒塔使用日數", "1", "2"],
        # 0.5 × 28.013 + 0.4 × 16.043 + 0.1 × 44.096
        ["22、廢氣分子量", "30", "24.83"],
        ["24、NOₓ", "22.5", "21.74"],
        ["四、H2S", "5", "0.00"],
    ]
    assert not Version.objects.exclude(measured_molar_mass=None).exists()


@pytest.mark.parametrize("kind", ["drafts", "past"])
def test_importing_again_changes_nothing_and_overwrites_nothing(kind):
    run(workbook(cells()), kind)
    entries = AuditEntry.objects.count()
    assert "Already here" in results(run(workbook(cells()), kind))[0]
    assert "differ" in results(run(workbook(cells(E23=1)), kind))[0]
    other = "past" if kind == "drafts" else "drafts"
    assert "Not imported" in results(run(workbook(cells()), other))[0]
    assert Report.objects.count() + PastEvent.objects.count() == 1
    assert AuditEntry.objects.count() == entries


def test_a_past_event_keeps_its_figures_and_needs_no_analysis():
    outcome = run(workbook(cells(C5="不明氣體", H5=99, H6=12.5)), "past")
    event = PastEvent.objects.get()
    assert event.end - event.start == timedelta(days=1)
    assert (event.flow_nm3, event.sox_kg, event.nox_kg, event.voc_kg) == (48000, 0, 99, 12.5)
    assert "The analysis is not used" in notes(outcome)


def test_the_browser_asks_which_kind_and_previews_the_differences(client, preparer):
    client.force_login(preparer)
    file = SimpleUploadedFile("報告.xlsx", workbook(cells(H5=99.5)))
    address = client.post("/plants/E5600001/imports/reports/", {"files": file}).url
    assert "Import them as" in client.get(address).getvalue().decode()
    page = client.post(address, {"answer-as": "past"}).getvalue().decode()
    assert "99.5" in page
    assert not PastEvent.objects.exists()
    token = re.search(r'name="confirm" value="(\w+)"', page)[1]
    client.post(address, {"answer-as": "past", "confirm": token}).getvalue()
    assert PastEvent.objects.get().nox_kg == 99.5


def test_the_template_can_be_filled_in_and_its_importer_is_an_author(plant, preparer):
    template = ReportsImporter.template(plant)
    with pytest.raises(BadInput, match="has not been filled in"):
        run(template)
    book = load_workbook(BytesIO(template))
    for address, value in {"B10": "A002", "B11": "115/3/4", "E4": 100, "E24": 9000}.items():
        book.active[address] = value
    run(saved(book), scope=Scope(Plant.objects.all(), preparer))
    version = Version.objects.get()
    assert (version.report.flare_ids, version.flow_reading) == ("A002", 9000)
    assert list(version.authors.all()) == [preparer]


def test_the_command_makes_drafts_unless_told_otherwise(tmp_path):
    paths = [tmp_path / "a.xlsx", tmp_path / "b.xlsx"]
    for path, flare in zip(paths, ["A001", "A002"], strict=True):
        path.write_bytes(workbook(cells(B9=flare)))
    call_command("import_reports", *paths, "--dry-run", stdout=StringIO())
    call_command("import_reports", paths[0], stdout=StringIO())
    call_command("import_reports", paths[1], "--as", "past", stdout=StringIO())
    assert (Report.objects.get().flare_ids, PastEvent.objects.get().flare.code) == ("A001", "A002")


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(
        st.sampled_from(sorted(cells())),
        st.sampled_from([None, 0, -1, 1e11, 1e-9, "24:00", *cells().values()])
        | st.text("0９.,:、項次是否\n年<%", max_size=8),
        max_size=4,
    ),
    st.sampled_from(["drafts", "past"]),
)
def test_a_damaged_form_is_read_or_refused_by_name(changes, kind):
    try:
        with transaction.atomic():
            answer = results(run(workbook(cells(**changes)), kind))[0]
            transaction.set_rollback(True)
    except BadInput as error:
        answer = str(error)
    assert answer.startswith("A new") or "sheet “表1”" in answer
