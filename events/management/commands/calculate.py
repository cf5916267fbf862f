from argparse import ArgumentParser
from decimal import Decimal
from pathlib import Path
from typing import Any

from events.figures.results import results
from events.imports.lab.analysis import Analysis, read_analysis
from events.imports.lab.questions import LEFT_OUT, Unanswered, name_key
from events.imports.lab.units import split_name
from events.imports.lab.words import PROPERTIES, Role
from events.management.base import PlainCommand
from events.management.printing import result_lines
from events.rules import emissions
from events.rules.composition import (
    PARTS,
    Component,
    check_total,
    nitrogen_balance_percent,
    total_percent,
)
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, parse_number
from events.rules.printing import exact, figure
from events.rules.species import BUILT_IN, Catalogue
from events.tables.problems import located, locating

_PROPERTY_NAMES: dict[str, Message] = {
    Role.SULFUR: Message("total sulfur (ppm)"),
    Role.HEATING_VALUE: Message("the net heating value (MJ/Nm³)"),
    Role.MOLAR_MASS: Message("the molar mass"),
}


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
        _add_answers(parser)
        parser.add_argument(
            "--use",
            action="append",
            default=[],
            choices=[role.value for role in PROPERTIES],
            help="a figure of the file's to use in place of the computed one",
        )
        parser.add_argument("--json", action="store_true", help="print unrounded figures as JSON")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        flow_nm3 = _number("--flow", options["flow"])
        efficiency = _number("--efficiency", options["efficiency"].rstrip("%％"), (0, 100))
        measured_mass = None
        if options["molar_mass"] is not None:
            measured_mass = _number("--molar-mass", options["molar_mass"], (1, 1000))
        analysis = _read(file, options)
        components = analysis.components
        used, warnings, notes = _properties(analysis, options["use"], file.name)
        measured_mass = measured_mass or used.get(Role.MOLAR_MASS)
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
            emissions.emissions(
                components,
                flow_nm3,
                efficiency_percent=efficiency,
                total_sulfur_ppm=used.get(Role.SULFUR),
            ),
            molar_mass=measured_mass or emissions.molar_mass(components),
            net_heating_value=used.get(Role.HEATING_VALUE, emissions.net_heating_value(components)),
            warnings=warnings,
            notes=[*analysis.notes, *notes],
        )
        if options["json"]:
            self.print_json(result)
        else:
            self.stdout.write("\n".join(result_lines(result)))


def _add_answers(parser: ArgumentParser) -> None:
    parser.add_argument("--sample", metavar="NAME", help="the sample, if there are several")
    parser.add_argument("--results", metavar="HEADING", help="the one column to read")
    parser.add_argument(
        "--unit", choices=list(PARTS), metavar="%|ppm", help="the unit that the file leaves out"
    )
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="NAME=SPECIES",
        help="what an unknown name stands for; NAME=- leaves it out",
    )
    parser.add_argument(
        "--basis",
        choices=["mass", "volume"],
        help="mass converts wt%% to vol%%; volume takes the figures as they are",
    )
    parser.add_argument(
        "--water",
        metavar="PERCENT",
        help="the water in a gas reported dry; 0 takes the figures as they are",
    )
    parser.add_argument(
        "--lumps",
        choices=["subtotal", "separate"],
        help="whether a lump such as C4's includes the members listed beside it",
    )
    parser.add_argument("--above-range", action="store_true", help="take >500 as 500")
    parser.add_argument(
        "--ignore-total", action="store_true", help="go on though the file's total disagrees"
    )
    for flag, meaning in (
        ("--skip-row", "a row to leave out"),
        ("--use-row", "a result outside the table"),
    ):
        parser.add_argument(flag, action="append", default=[], type=int, metavar="N", help=meaning)


def _read(file: Path, options: dict[str, Any]) -> Analysis:
    answers = {
        key: options[key] for key in ("sample", "results", "unit", "basis", "water", "lumps")
    }
    answers["above"] = options["above_range"] and "limit"
    # Either of the last two says that the analysis is known to be incomplete.
    if any(options[key] for key in ("ignore_total", "balance_nitrogen", "molar_mass")):
        answers["total"] = "ignore"
    answers |= {f"row:{row}": "use" for row in options["use_row"]}
    answers |= {f"row:{row}": LEFT_OUT for row in options["skip_row"]}
    answers |= dict(map(_mapping, options["map"]))
    given = {key: answer for key, answer in answers.items() if answer}
    try:
        with file.open("rb") as opened:
            return read_analysis(
                opened, file.name, Catalogue(), sheet_name=options["sheet"], answers=given
            )
    except Unanswered as cause:
        raise BadInput("%(cause)s (%(flag)s)", cause=cause, flag=cause.question.flag) from cause


def _mapping(text: str) -> tuple[str, str]:
    """Either side may hold an equals sign, as C2= does."""
    for index in (index for index, sign in enumerate(text) if sign == "=" and index):
        key, target = name_key(split_name(text[:index])[0]), text[index + 1 :]
        if target == LEFT_OUT:
            return key, LEFT_OUT
        if species := Catalogue().find(target):
            return key, species.key
    cause = Message(
        "“%(value)s” is not NAME=SPECIES with a species we know, nor NAME=-.", value=excerpt(text)
    )
    raise located("--map", cause)


def _properties(
    analysis: Analysis, wanted: list[str], name: str
) -> tuple[dict[str, Decimal], list[Message], list[Message]]:
    """The file's figures that were asked for, and a warning or a note for each of the others."""
    for key in wanted:
        if key not in analysis.properties:
            raise located(name, Message("The file gives no figure for --use %(key)s.", key=key))
    warnings: list[Message] = []
    notes: list[Message] = []
    for key, value in analysis.properties.items():
        if key not in wanted:
            (warnings if key == Role.SULFUR else notes).append(
                Message(
                    "The file gives %(name)s as %(value)s. It was not used (--use %(key)s).",
                    name=_PROPERTY_NAMES[key],
                    value=exact(value),
                    key=key,
                )
            )
    return {key: analysis.properties[key] for key in wanted}, warnings, notes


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
