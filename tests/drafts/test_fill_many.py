from base64 import b64decode
from datetime import date
from hashlib import sha256

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from events.drafts import drafting, from_readings
from events.models import MeterKind, SpeciesAlias
from events.monitoring.stacks import Stack
from events.rules.messages import BadInput
from plants import clock
from plants.models import AuditEntry, Use
from tests.factories import DAY, analysis, draft, edit, fresh, submit
from tests.imports.test_analysis import read
from tests.readings.meters import meter, steady
from tests.reports.posting import form_data, save

URL = "/plants/E5600001/reports/fill/?since=2026-03-04&until=2026-03-04"
LAB = "成分,濃度(%)\nNH3,1\n甲烷,59\nH2,40"


@pytest.fixture
def drafts(client, plant, preparer):
    """As drafted from readings: periods and flow, and nothing else."""
    client.force_login(preparer)
    values = {"periods": [[480, 600]], "flow_reading": 9000}
    return [drafting.start(preparer, Stack((f,)), DAY, values) for f in plant.flares.all()]


@pytest.fixture
def earlier(plant, preparer):
    return draft(plant, date(2026, 1, 9), meter=MeterKind.MASS)


def post(client, changes, page=None):
    # lxml reads a radio button whose value is blank as "on".
    return client.post(URL, form_data(page or client.get(URL)) | {"copy_of": ""} | changes)


def lab_file(text=LAB):
    return SimpleUploadedFile("lab.csv", text.encode())


def measured(version):
    return {row["species"]: row["text"] for row in fresh(version).composition if row["text"]}


def test_an_earlier_report_a_lab_result_and_a_cause_finish_the_day(client, drafts, earlier):
    changes = {"copy_of": earlier.report.serial, "lab-file": lab_file(), "cause": "跳車"}
    response = post(client, changes | {"lab-keep": "on"})
    assert response.url.startswith("/plants/E5600001/reports/submit/?ticked=")
    for version in map(fresh, drafts):
        assert (version.cause, version.source_name) == ("跳車", "裂解爐 F-101")
        assert (version.meter, version.flow_nm3, version.copied_from) == (
            MeterKind.VOLUME,
            9000,
            earlier,
        )
        assert measured(version) == {"hydrogen": "40", "methane": "59", "ammonia": "1"}
        assert [row["species"] for row in version.composition][12:] == [
            "hydrogen-sulfide",
            "ammonia",
        ]
        assert version.evidence.get().read() == LAB.encode()


def test_an_earlier_report_fills_only_blanks_and_never_the_cause(client, drafts, earlier):
    edit(drafts[0], source_name="壓縮機", sampled_minute=0, outside_plan=True)
    response = post(client, {"copy_of": earlier.report.serial})
    first, second = map(fresh, drafts)
    assert (first.source_name, first.continuous_monitor, first.usage_items) == ("壓縮機", False, [])
    assert (second.cause, second.composition, second.copied_from) == ("", analysis(), earlier)
    assert response.url == URL
    assert [[n.label for n in lacks] for *_, lacks in client.get(URL).context["rows"]][1] == [
        "18. Cause"
    ]


def test_only_the_ranges_drafts_are_listed_and_only_ticked_ones_change(client, drafts, earlier):
    assert form_data(client.get(URL))["chosen"] == [str(each.pk) for each in drafts]
    assert len(client.get(URL.partition("?")[0]).context["rows"]) == 3
    post(client, {"chosen": [drafts[1].pk], "usage_items": ["2"]})
    assert [fresh(each).use for each in drafts] == ["", Use.EMERGENCY]


def test_the_drafts_being_filled_are_not_offered_as_earlier_reports(client, drafts, earlier):
    edit(drafts[0], cause="跳車")
    assert list(client.get(URL).context["form"].earlier.values()) == [earlier]


@pytest.mark.parametrize(("today", "taken"), [(date(2026, 3, 5), "訊號中斷"), (DAY, "")])
def test_a_reason_for_gaps_goes_only_to_a_finished_day_with_gaps(
    client, plant, preparer, monkeypatch, today, taken
):
    meter(plant, steady(32, 48, 2000) | {40: ""})
    meter(plant, steady(32, 48, 2000), flare="A002")
    drafts = from_readings.draft_day(preparer, plant, DAY)
    monkeypatch.setattr(clock, "today", lambda: today)
    client.force_login(preparer)
    assert ("A001 2026/3/4 (1)" in client.get(URL).text) == bool(taken)
    post(client, {"flow_note": "訊號中斷"})
    post(client, {"cause": "跳車"})
    assert [fresh(each).flow_note for each in drafts] == [taken, ""]


def test_ticking_a_measure_answers_yes(client, drafts):
    post(client, {"reduction_items": ["1"], "follows_measures": ""})
    assert [fresh(each).follows_measures for each in drafts] == [True, True]


def test_a_filled_value_is_replaced_only_once_it_was_shown(client, drafts):
    edit(drafts[0], cause="原本的說明", continuous_monitor=True)
    asked = post(client, {"cause": "新的說明"})
    assert [each.old for each in asked.context["replaced"]] == ["原本的說明"]
    consent = {"replace": asked.context["consent"]}
    assert post(client, consent | {"sampled_minute": "9:00"}, asked).status_code == 200
    assert [fresh(each).cause for each in drafts] == ["原本的說明", ""]
    post(client, consent, asked)
    assert [fresh(each).cause for each in drafts] == ["新的說明", "新的說明"]


def test_a_draft_saved_meanwhile_stops_all_and_nothing_given_is_lost(client, drafts):
    page = client.get(URL)
    edit(drafts[1], remarks="theirs")
    refused = post(client, {"cause": "跳車", "lab-file": lab_file()}, page)
    assert "Someone else saved E5600001-0002" in refused.text
    assert fresh(drafts[0]).cause == ""
    post(client, {}, refused)
    assert (fresh(drafts[0]).cause, measured(drafts[0])["methane"]) == ("跳車", "59")


def test_a_draft_submitted_meanwhile_stops_all(client, plant, preparer):
    client.force_login(preparer)
    one, other = draft(plant), draft(plant, flare="A002")
    page = client.get(URL)
    submit(other)
    assert "no longer a draft" in post(client, {"improvement": "x"}, page).text
    assert fresh(one).improvement == ""


def test_a_refusal_of_the_last_draft_undoes_the_first(client, drafts):
    edit(drafts[1], periods=[[480, 700]])
    with clock.set_to(clock.moment(DAY, 650)):
        assert "E5600001-0002: 2026/3/4 11:40 is in the future" in post(client, {"cause": "x"}).text
    assert fresh(drafts[0]).cause == ""


def test_each_draft_without_a_flow_takes_its_own(client, drafts):
    one, other = (f"{edit(each, flow_reading=None).pk}-flow_reading" for each in drafts)
    refused = post(client, {one: "1,200", other: "lots"})
    assert "Correct the flow" in refused.text
    post(client, {other: "0"}, refused)
    assert [fresh(each).flow_reading for each in drafts] == [1200, 0]


def test_evidence_goes_to_each_draft(client, drafts):
    assert "not accepted" in post(client, {"evidence": SimpleUploadedFile("a.exe", b"x")}).text
    post(client, {"evidence": SimpleUploadedFile("trip.txt", b"x")})
    assert [each.evidence.get().name for each in drafts] == ["trip.txt", "trip.txt"]


def test_an_unknown_species_is_mapped_without_the_file_and_remembered(client, drafts, preparer):
    asked = post(client, {"lab-file": lab_file("Species,%\nH2,95\nHeavies,5")})
    assert measured(drafts[0]) == {}
    [name] = html.fromstring(asked.text).xpath("//select[starts-with(@name, 'lab-')]/@name")
    post(client, {name: "c6-plus"}, asked)
    assert measured(drafts[0]) == {"hydrogen": "95", "c6-plus": "5"}
    alias = SpeciesAlias.objects.get(plant=drafts[0].report.plant, spelling="Heavies")
    assert AuditEntry.objects.get(subject=alias.audit_subject).actor == preparer


def test_an_unreadable_lab_result_saves_nothing(client, drafts):
    refused = post(client, {"cause": "x", "lab-pasted": "Species\twt%\nH2\t100"})
    assert "mass basis" in refused.text
    assert b"H2\t100" in b64decode(form_data(refused)["lab-content"][0])
    refused = post(client, {"cause": "x", "lab-pasted": "Species\t%\nH2\t100\nCO\tmuch"})
    assert "H2\t100" in form_data(refused)["lab-pasted"][0]
    assert fresh(drafts[0]).cause == ""


def test_the_report_form_is_not_saved_over_an_unread_lab_result(client, drafts):
    assert "not in the rows yet" in save(client, drafts[0], {"lab-pasted": "H2\t100%"}).text


@pytest.mark.parametrize("language", ["en", "zh-hant"])
def test_the_template_is_a_table_that_the_reader_knows(client, drafts, settings, language):
    settings.LANGUAGE_CODE = language
    with pytest.raises(BadInput, match="holds no concentrations"):
        read(client.get("/plants/E5600001/lab/template/").getvalue())


def test_a_plants_administrator_removes_only_their_own_spellings(
    client, plant_admin, plant, other_plant
):
    own, other = (
        SpeciesAlias.objects.create(plant=each, spelling=f"Heavies {each.pk}", species="c6-plus")
        for each in (plant, other_plant)
    )
    client.force_login(plant_admin)
    listing = client.get("/admin/events/speciesalias/").text
    assert (own.spelling in listing, other.spelling in listing) == (True, False)
    assert "C6+" in client.get(f"/admin/events/speciesalias/{own.pk}/change/").text
    for alias in (own, other):
        client.post(f"/admin/events/speciesalias/{alias.pk}/delete/", {"post": "yes"})
    assert list(SpeciesAlias.objects.all()) == [other]


def test_a_labs_spelling_and_an_earlier_cause_stay_text(client, drafts, earlier):
    edit(earlier, cause="<u>trip</u>")
    page = post(client, {"lab-pasted": "Species,%\n<u>Heavies</u>,5"}).text
    assert "&lt;u&gt;Heavies" in page
    assert "&lt;u&gt;trip" in page
    assert "<u>" not in page


def test_the_history_names_the_lab_file_even_if_it_is_not_kept(client, drafts):
    post(client, {"lab-file": lab_file()})
    for version in drafts:
        assert not version.evidence.exists()
        page = client.get(version.get_absolute_url()).text
        assert "lab.csv</blockquote>" in page
        assert f">SHA-256 {sha256(LAB.encode()).hexdigest()}</code></details>" in page


def test_a_phone_number_that_the_account_lacks_is_typed_once(client, plant, preparer):
    preparer.phone = ""
    preparer.save()
    client.force_login(preparer)
    both = [draft(plant, flare=flare) for flare in ("A001", "A002")]
    post(client, {"filler_phone": "07-000-0009"})
    later = draft(plant, date(2026, 3, 5))
    assert {fresh(each).filler_phone for each in (*both, later)} == {"07-000-0009"}
    assert 'name="filler_phone"' not in client.get(URL).text


def test_total_sulfur_reaches_every_draft(client, drafts):
    post(client, {"total_sulfur_ppm": "12"})
    assert [fresh(each).total_sulfur_ppm for each in drafts] == [12, 12]
