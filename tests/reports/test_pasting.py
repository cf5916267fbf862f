"""Cells pasted into the analysis, which holds the worked example."""

import pytest
from django.utils import translation
from lxml import html

from events.forms.lab_names import FORGET, field_of
from events.models.meters import shown_name
from events.rules.species import Catalogue
from tests.factories import EXAMPLE, draft
from tests.reports.posting import open_form


@pytest.fixture
def paste(client, plant, preparer):
    client.force_login(preparer)
    version = draft(plant)
    form = open_form(client, version)

    def post(data):
        page = html.fromstring(f"<form>{client.post(version.url('lab-rows'), data).text}</form>")
        page.fields_now = form | dict(page.form_values())
        page.said = " ".join(page.text_content().split())
        page.texts, page.names = (
            [cell.get("value", "") for cell in page.xpath(f"//td/input[contains(@name, '-{n}')]")]
            for n in ("text", "species")
        )
        page.units = page.xpath("//td/select/option[@selected]/@value")
        page.answer = lambda answers: post(page.fields_now | answers)
        return page

    def into(cells, row=0, column="text"):
        return post(form | {"paste-cells": cells, "paste-row": row, "paste-column": column})

    return into


def test_values_alone_fill_down_and_keep_their_places(paste):
    for cells in ("1\r\n\r\nND\r\n<0.5\r\n-\r\n\r\n", "1\t\tND\t<0.5\t-\t\n"):
        assert paste(cells, 2).texts == [*EXAMPLE[:2], "1", "", "ND", "<0.5", "", "", *EXAMPLE[8:]]


def test_a_unit_in_or_beside_a_value_is_taken_and_a_missing_one_is_asked_about(paste):
    for cells in ("1,500 ppb\n0.015%\n", "1,500\tppb\n0.015\tvol%\n", "ppb\t1,500\n%\t0.015"):
        page = paste(cells, 11)
        assert (page.texts[11:], page.units[11:]) == (["1.5", "0.015"], ["ppm", "%"])
        assert "no unit" not in page.said
    assert "Is H2S 0.015 ppm right?" in paste("0.5\n0.015\n", 11).said


def test_more_values_than_rows_are_kept_and_said(paste):
    page = paste("1\n2\n3\n\n\n", 12)
    assert list(zip(page.names, page.texts, strict=True))[12:] == [
        ("H2S", "1"),
        ("", "2"),
        ("", "3"),
    ]
    assert "The last 2 are in new rows" in page.said


def test_what_could_land_in_the_wrong_row_is_refused_whole(paste):
    for cells, reason in (
        ("濃度\n1\n2\n", "Pasted line 1: “濃度”"),
        ("1\n2 wt%\n", "Pasted line 2: “wt%” is a mass basis"),
        ("1\t2\n3\t4\n", "Copy one column"),
        ("1\n" * 101, "up to 100 species"),
    ):
        page = paste(cells)
        assert (page.texts, reason in page.said) == ([], True), page.said


def test_names_alone_fill_down_and_take_no_other_species_value(paste):
    page = paste("H2\nNH3\n", column="species")
    assert (page.names[:2], page.texts[:3]) == (
        ["Hydrogen (H2)", "Ammonia (NH3)"],
        ["18", "", "22"],
    )


def test_the_forms_own_names_are_not_taken_for_values(paste):
    names = ["H2", "O2", "N2", "CO2", "C1", "C2", "C2=", "C3", "C3=", "C4's", "C5's", "C6+", "H2S"]
    assert paste("\n".join(names), column="species").texts == EXAMPLE


def test_names_with_values_go_to_their_species_and_the_rest_stay_until_cleared(paste):
    for cells in (
        "NH3\t20\tppm\n甲烷\t30\t%\n",
        "NH3 20 ppm\nCH4 30 %\n",
        "NH3 (ppm)\tCH4 (%)\n20\t30\n",
    ):
        page = paste(cells, 7)
        assert page.texts == [*EXAMPLE[:4], "30", *EXAMPLE[5:], "20"], page.said
        assert "left as they were: Hydrogen (H2) 18 %" in page.said
    assert list(filter(None, page.answer({"lab-alone": "on"}).texts)) == ["30", "20"]


def test_names_and_values_with_no_unit_are_asked_about(paste):
    asked = paste("H2\t40\nCH4\t60\n")
    assert asked.texts == []
    (unit,) = asked.xpath("//input[@type='radio'][@value='%']/@name")
    assert asked.answer({unit: "%"}).texts[:5] == ["40", *EXAMPLE[1:4], "60"]


def test_a_mapping_can_be_undone(paste, plant):
    field = f"lab-{field_of('Peak X')}"
    mapped = paste("CH4\t60 %\nPeak X\t4 %\n").answer({field: "c4"})
    assert (mapped.texts[9], plant.species_aliases.count()) == ("4", 1)
    asked = mapped.answer({field: FORGET})
    assert ("These names are not known" in asked.said, plant.species_aliases.count()) == (True, 0)
    assert asked.answer({field: "c5"}).texts[9:11] == [EXAMPLE[9], "4"]


def test_every_species_is_named_in_chinese_and_reads_back_as_itself():
    known = Catalogue()
    with translation.override("zh-hant"):
        for species in known:
            name = shown_name(known, species)
            assert (name.startswith(species.name_zh), known.find(name)) == (True, species)
