"""Instruments' printed reports, and the several ids that a lab gives one sample."""

import io

import pytest

from events.imports.lab.analysis import read_analysis
from events.rules.messages import BadInput
from events.rules.species import Catalogue

CHEMSTATION = """\
Sample Name: Demo gas
==========================================================
Signal 1: FID1 A, Front Signal

RetTime  Type     Area      Amount   Grp   Name
 [min]          [pA*s]      [mol%]
-------|------|----------|----------|--|------------------
  1.100 BB S  5301.51700   55.50000    Methane
 12.537 BB    1316.39900 5.00000e-1    1,3-Butadiene

Totals :                   56.00000

Signal 2: TCD2 B, Back Signal

RetTime  Type     Area      Amount   Grp   Name
 [min]         [25 uV*s]    [mol%]
-------|------|----------|----------|--|------------------
  1.974 BB    4716.21600   44.00000    Carbon Dioxide

Totals :                   44.00000
"""
CHINESE = """\
成分           面積 濃度(%)
------------ ------ -------
甲烷         5301.5    55.5
1,3-丁二烯   1316.3     0.5
二氧化碳     4716.2      44
"""
LIMS = """\
SAMPLE_NUMBER,TEXT_ID,DILUTION,NAME,RESULT,UNITS
71,FG-01,1,Methane,60,mol%
71,FG-01,1,Nitrogen,40,mol%
72,FG-02,2,Methane,70,mol%
72,FG-02,2,Nitrogen,30,mol%
"""


def figures(text, encoding="utf-8", **answers):
    file = io.BytesIO(text.replace("\n", "\r\n").encode(encoding))
    analysis = read_analysis(file, "Report.TXT", Catalogue(), answers=answers)
    return [(float(each.text), each.unit) for each in analysis.components]


@pytest.mark.parametrize(
    ("text", "encoding"), [(CHEMSTATION, "utf-16"), (CHINESE, "cp950")], ids=["en", "zh"]
)
def test_columns_under_a_ruler_are_read(text, encoding):
    assert figures(text, encoding) == [(55.5, "%"), (0.5, "%"), (44, "%")]


def test_a_printed_report_of_areas_is_not_taken_for_concentrations():
    with pytest.raises(BadInput):
        figures(CHEMSTATION.replace("Amount", " Area ").replace("[mol%]", "  %   "))


@pytest.mark.parametrize("name", ["72", "fg-02"])
def test_a_sample_is_chosen_by_any_of_its_ids(name):
    assert figures(LIMS, sample=name) == [(70, "%"), (30, "%")]


def test_a_figure_that_is_no_id_chooses_no_sample():
    with pytest.raises(BadInput, match="no sample “2”"):
        figures(LIMS, sample="2")


@pytest.mark.parametrize("name", ["1-丁烯 1-Butene", "1-Butene 1-丁烯", "1-丁烯1-Butene"])
def test_a_name_in_two_languages_may_start_with_a_number(name):
    assert Catalogue().find(name).cas == "106-98-9"
    assert Catalogue().find("1-丁烯 1,3-Butadiene") is None
