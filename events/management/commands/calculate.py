from argparse import ArgumentParser
from decimal import Decimal
from pathlib import Path
from typing import Any

from events.figures.results import results
from events.imports.analysis import read_analysis
from events.management.base import PlainCommand
from events.management.printing import result_lines
from events.rules import emissions
from events.rules.composition import Component, check_total, nitrogen_balance_percent, total_percent
from events.rules.messages import BadInput, Message
from events.rules.parsing import parse_number
from events.rules.printing import exact, figure
from events.rules.species import BUILT_IN, Catalogue
from events.tables.problems import located, locating


class Command(PlainCommand):
    help = "Work out fields 19 to 25 for one gas analysis. Needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the analysis: CSV, TSV, xlsx, xls or ods")
        parser.add_argument("--flow", required=True, metavar="NM3", help="the day's flow, in Nm³")
        parser.add_argument(
            "--efficiency",
            default=str(emissions.DEFAULT_EFFICIENCY_PERCENT),
            metavar="PERCENT",
            help="the flare's control efficiency (default: %(default)s)",
        )
        parser.add_argument("--molar-mass", metavar="KG_KMOL", help="a measured field 22")
        parser.add_argument(
            "--balance-nitrogen", action="store_true", help="make the total 100%% with nitrogen"
        )
        parser.add_argument("--sheet", default="", help="the sheet to read, if there are several")
        parser.add_argument("--json", action="store_true", help="print unrounded figures as JSON")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        flow_nm3 = _number("--flow", options["flow"])
        efficiency = _number("--efficiency", options["efficiency"].rstrip("%％"), (0, 100))
        measured_mass = None
        if options["molar_mass"] is not None:
            measured_mass = _number("--molar-mass", options["molar_mass"], (1, 1000))
        with file.open("rb") as opened:
            analysis = read_analysis(opened, file.name, Catalogue(), sheet_name=options["sheet"])
        components, warnings = analysis.components, []
        if options["balance_nitrogen"]:
            components, note = _balanced(components)
            warnings.append(note)
        warnings += _check(components, measured_mass, file.name)
        if 0 < efficiency <= 1:
            warnings.append(
                Message("The efficiency was read as %(value)s%%.", value=exact(efficiency))
            )

        result = results(
            components,
            emissions.emissions(components, flow_nm3, efficiency_percent=efficiency),
            molar_mass=measured_mass or emissions.molar_mass(components),
            net_heating_value=emissions.net_heating_value(components),
            warnings=warnings,
            notes=analysis.notes,
        )
        if options["json"]:
            self.print_json(result)
        else:
            self.stdout.write("\n".join(result_lines(result)))


def _number(option: str, text: str, bounds: tuple[int, int] | None = None) -> Decimal:
    with locating(option):
        number = parse_number(text)
    if bounds and not bounds[0] <= number <= bounds[1]:
        cause_text = Message(
            "“%(value)s” is outside %(low)s to %(high)s.", value=text, low=bounds[0], high=bounds[1]
        )
        raise located(option, cause_text)
    return number


def _balanced(components: list[Component]) -> tuple[list[Component], Message]:
    percent = nitrogen_balance_percent(components)
    if percent < 0:
        raise BadInput("The other species already add up to more than 100 percent.")
    nitrogen = Component(BUILT_IN["nitrogen"], "%", f"{round(percent, 12):f}")
    rows = {row.species.key: row for row in (*components, nitrogen)}
    note = Message("Nitrogen was set to %(value)s%% to make up the balance.", value=exact(percent))
    return list(rows.values()), note


def _check(components: list[Component], measured_mass: Decimal | None, name: str) -> list[Message]:
    try:
        warning = check_total(components, molar_mass_known=measured_mass is not None)
    except BadInput as cause:
        if total_percent(components) < 100:
            hint = Message("%(cause)s (--molar-mass, --balance-nitrogen)", cause=cause)
            raise located(name, hint) from cause
        raise located(name, cause) from cause
    warnings = [warning] if warning else []
    computed = emissions.molar_mass(components)
    if measured_mass and computed:
        gap = emissions.gap_percent(measured_mass, computed)
        if gap > emissions.MEASURED_TOLERANCE_PERCENT:
            warnings.append(
                Message(
                    "The measured molar mass is %(gap)s%% away from the computed %(computed)s.",
                    gap=figure(gap),
                    computed=figure(computed),
                )
            )
    return warnings
