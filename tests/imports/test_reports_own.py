"""Our own workbooks read back to the report that they were made from."""

import shutil
from contextlib import closing
from datetime import date
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from events.documents import layout, prose
from events.documents.binder import Binder
from events.documents.xlsx import render_xlsx, write_table
from events.models import MeterKind, PastEvent, PlantSpecies, Version
from events.rules.messages import BadInput
from events.signoff import filing
from plants.models import MeterGroup, Use
from tests import factories
from tests.imports.reports_by_hand import (
    cells,
    converted,
    differences,
    notes,
    results,
    run,
    saved,
    workbook,
)

pytestmark = pytest.mark.usefixtures("preparer")

AWKWARD = ["=1+1", "跳車", "a  b", prose.CAUSE, prose.LOCATION, prose.PREVENTION, "續頁", "8、日期"]
LINE = st.lists(st.sampled_from([*AWKWARD, layout.LABELS["18"]]), max_size=3).map("".join)
TEXT = (
    st.lists(LINE | st.just("壓縮機跳車後洩壓。" * 150), max_size=3).map("\n".join).map(str.strip)
)
NUMBER = st.decimals(1, 99, places=6)
HARD = {
    "periods": [[60, 180], [600, 1440]],
    "composition": factories.analysis(propane="2.50", oxygen="<0.5", ethane="ND"),
    "meter": MeterKind.VOLUME_AS_MASS,
    "meter_molar_mass": Decimal(29),
    "measured_heating_value": Decimal("37.123456"),
    "flow_note": "以前後時段平均值補遺",
    "total_sulfur_ppm": Decimal("1200.5"),
    "steam_kg": Decimal(9000),
    "cause": "=1+1\n第二行",
}


def exported(plant, render=lambda sheet: render_xlsx(sheet, []), **values):
    """A report's workbook and inputs, leaving no report behind."""
    with transaction.atomic():
        version = factories.draft(plant, **values)
        data = render(factories.sheet_of(version))
        transaction.set_rollback(True)
    return data, version.typed_values()


def bound(sheet):
    output = BytesIO()
    with closing(Binder(output)) as binder:
        with binder.worksheet("報告") as worksheet:
            write_table(worksheet, sheet, [])
        binder.save()
    return output.getvalue()


def edited(data, **changes):
    book = load_workbook(BytesIO(data))
    for address, value in changes.items():
        book.worksheets[0][address] = value
    return saved(book)


@st.composite
def inputs(draw, own_species):
    edges = sorted(draw(st.sets(st.integers(0, 1438) | st.just(1440), min_size=2, max_size=6)))
    use, voc = draw(st.sampled_from(Use.values)), draw(st.none() | NUMBER)
    concentration = st.sampled_from(["", "ND", "<0.5", "2.50", "0.0", "1.5E-02", "１２"])
    values = {
        "periods": [list(pair) for pair in zip(edges[::2], edges[1::2], strict=False)],
        "use": use,
        "routine_source": draw(LINE) if use == Use.ROUTINE else "",
        "other_voc_kg": voc,
        "other_voc_reason": "" if voc is None else "質量平衡" + draw(LINE),
        "composition": [
            *factories.analysis(propane=draw(concentration), ammonia=draw(concentration)),
            {"species": own_species, "unit": "ppm", "text": draw(concentration)},
        ],
    }
    short = "filler_name source_name source_location unplanned_measure flow_note"
    optional = "meter_molar_mass measured_heating_value measured_molar_mass total_sulfur_ppm"
    strategies = {
        **dict.fromkeys(short.split(), LINE),
        **dict.fromkeys(["cause", "improvement", "remarks", "prevention"], TEXT),
        **dict.fromkeys([*optional.split(), "flow_reading"], st.none() | NUMBER),
        **dict.fromkeys(
            ["outside_plan", "routine_controlled", "continuous_monitor"], st.booleans()
        ),
        "sampled_minute": st.none() | st.integers(0, 1439),
        "follows_measures": st.none() | st.booleans(),
        "meter": st.sampled_from(MeterKind.values),
        "usage_items": st.sampled_from([[], ["2"], ["1", "2"]]),
    }
    return values | draw(st.fixed_dictionaries(strategies))


@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(st.data())
def test_any_report_reads_back_the_same(plant, data):
    with transaction.atomic():
        own = PlantSpecies.objects.create(
            plant=plant, label="=單位 H2X", molar_mass=50, net_heat_kj_mol=900, source="實測"
        )
        group = MeterGroup.objects.create(plant=plant, consent="函1", consented_on=date(2020, 1, 1))
        plant.flares.update(meter_group=group)
        options = {"render": bound} if data.draw(st.booleans()) else {}
        flare = data.draw(st.sampled_from(["A001", group]))
        book, values = exported(plant, flare=flare, **options, **data.draw(inputs(own.key)))
        outcome = run(book)
        version = Version.objects.get()
        assert version.typed_values() == values
        assert version.report.meter_group == (None if flare == "A001" else group)
        assert (differences(outcome), "edited" in notes(outcome)) == ([], False)
        transaction.set_rollback(True)


@pytest.mark.usefixtures("signers")
def test_the_filing_workbook_holds_the_same_reports(plant):
    versions = [
        factories.approve(factories.draft(plant)),
        factories.approve(factories.draft(plant, flare="A002", **HARD)),
    ]
    archive = ZipFile(BytesIO(b"".join(filing.stream_zip([version.pk for version in versions]))))
    outcome = run(archive.read(filing.WORKBOOK))
    assert results(outcome) == [f"Already here as E5600001-000{n}." for n in (1, 2)]


def test_a_past_event_of_several_periods_counts_its_flow_once(plant):
    book, _ = exported(plant, periods=HARD["periods"])
    assert differences(run(book, "past")) == []
    assert [event.flow_nm3 for event in PastEvent.objects.order_by("start")] == [48000, None]
    assert results(run(book, "past")) == ["Already here as a past event."]


def test_an_edit_wins_and_the_rest_stays_exact(plant):
    book, values = exported(plant, **HARD)
    outcome = run(edited(book, B8="林經辦", E24=1234.5, E25=99))
    changes = {"filler_name": "林經辦", "flow_reading": Decimal("1234.5")}
    volume = {"meter": MeterKind.VOLUME, "meter_molar_mass": None}
    assert Version.objects.get().typed_values() == values | changes | volume
    assert "22、廢氣分子量" in [row[0] for row in differences(outcome)]
    assert notes(outcome).count("\n") == 1


@pytest.mark.parametrize(
    ("values", "message"),
    [(HARD, "disagree with fields 9 and 10"), ({"cause": "長" * 4000}, "continuation page")],
)
def test_an_edit_that_cannot_be_followed_is_refused(plant, values, message):
    with pytest.raises(BadInput, match=message):
        run(edited(exported(plant, **values)[0], B12="0:30"))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_formats_read_the_same(plant, kind, tmp_path):
    book, values = exported(plant, flare="A002", **HARD | {"remarks": "長  文" * 1000})
    run(converted(book, kind, tmp_path))
    assert Version.objects.get().typed_values() == values
    run(workbook(cells()))
    assert "Already here" in results(run(converted(workbook(cells()), kind, tmp_path)))[0]
