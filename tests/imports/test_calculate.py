"""No test here is allowed a database, and the command must not want one."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError
from django.utils import translation

from events.management.base import PlainCommand
from tests.imports.files import as_text
from tests.rules.gases import EXAMPLE, gas


@pytest.fixture
def calculate(tmp_path):
    def run(concentrations, *options):
        rows = [(row.species.label, row.unit, row.text) for row in gas(concentrations)]
        file, out = tmp_path / "lab.csv", io.StringIO()
        file.write_bytes(as_text([("成分", "單位", "濃度"), *rows], "cp950"))
        call_command("calculate", file, "--flow", "48,000", *options, stdout=out)
        return json.loads(out.getvalue()) if "--json" in options else out.getvalue()

    return run


def test_json_holds_the_worked_example_unrounded(calculate):
    result = calculate(EXAMPLE, "--json")
    keys = ["voc_inlet_kg", "net_heating_value", "molar_mass", "nox_kg", "voc_kg"]
    assert [round(result[key], 2) for key in keys] == [27134.71, 37.21, 23.62, 21.74, 542.69]
    assert result["sox_kg"] == 20.57112
    assert result["species"][6] == {"name": "Ethylene(C2=)", "kg": 8416.2}
    assert result["warnings"] == []


def test_text_is_rounded_as_on_the_form(calculate):
    assert "271.35  25 VOCs" in calculate(EXAMPLE, "--efficiency", "99")


def test_a_low_total_needs_a_molar_mass_or_a_balance(calculate):
    with pytest.raises(CommandError, match=r"Below 90%.*--balance-nitrogen"):
        calculate({"C1": "50"})
    measured = calculate({"C1": "50"}, "--molar-mass", "20", "--json")
    assert measured["molar_mass"] == 20
    assert "away from the computed 16.04" in measured["warnings"][1]
    balanced = calculate({"N2": "1", "C1": "50"}, "--balance-nitrogen", "--json")
    assert balanced["molar_mass"] == pytest.approx((16.043 + 28.013) / 2, abs=0.001)
    assert balanced["warnings"] == ["Nitrogen was set to 50% to make up the balance."]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--flow=-1", "--flow: “-1” is negative"),
        ("--flow=nan", "--flow: “nan” is not a number"),
        ("--efficiency=101", "--efficiency: “101” is outside 0 to 100"),
    ],
)
def test_a_bad_option_is_named(calculate, option, message):
    with pytest.raises(CommandError, match=message):
        calculate(EXAMPLE, option)


def test_a_missing_file_is_a_plain_failure(tmp_path):
    with pytest.raises(CommandError, match="there is no such file"):
        call_command("calculate", tmp_path / "absent.csv", "--flow", "1")


def test_failures_are_in_the_users_language(calculate):
    with translation.override("zh-hant"), pytest.raises(CommandError, match="不是數字"):
        calculate(EXAMPLE, "--flow=x")


def test_an_unmigrated_database_is_a_plain_failure():
    class Unmigrated(PlainCommand):
        def handle(self, **options):
            raise OperationalError("no such table: plants_plant")

    with pytest.raises(CommandError, match="flarereport migrate"):
        call_command(Unmigrated())
