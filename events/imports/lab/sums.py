"""Rows that are sums of other rows: totals, balances, and lumps beside their members."""

import re
from dataclasses import replace
from decimal import Decimal

from events.imports.lab.grid import Entry, skipped
from events.imports.lab.questions import Dialogue, Question
from events.imports.lab.results import Result
from events.imports.lab.units import split_cell
from events.imports.lab.words import figure_in
from events.rules.composition import PARTS
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_number
from events.rules.printing import exact
from events.rules.species import Species, proposal

TOTAL_TOLERANCE = Decimal("0.5")
# How near 100% a lab's normalised results come.
WHOLE = Decimal("0.05")

_MEMBERS = {
    "c4": r"C4H\d+",
    "c5": r"C5H\d+",
    "c6-plus": r"C(?:[6-9]|\d\d)H\d+",
    "butenes": "C4H8",
    "pentenes": "C5H10",
    "hexanes": "C6H14",
    "mapd": "C3H4",
    "xylenes": ".-xylene",
    "trimethylbenzenes": ".*-trimethylbenzene",
    "ethyltoluenes": ".-ethyltoluene",
}
_OPEN_MEMBERS = {"c5": r"C(?:[5-9]|\d\d)H\d+", "n-heptane": r"C(?:[7-9]|\d\d)H\d+"}
SUBTOTAL = re.compile(r"[合總]計|總和|總碳氫|\b(?:total|sum|thc|nmhc)\b", re.IGNORECASE)


def _sum(results: list[Result]) -> Decimal:
    return sum((result.percent for result in results), Decimal(0))


def is_subtotal(total: Result, results: list[Result]) -> bool:
    """Whether a row such as "C3 合計" or "THC" only adds up the hydrocarbons that it names."""
    name = narrow(total.spelling)
    if carbons := re.search(r"(?i)\bC(\d+)(?![\dH+~-])", name, re.ASCII):
        formula = rf"C{carbons[1]}H\d+"
    elif re.search("(?i)nmhc|non-? ?methane|非甲烷", name):
        formula = r"C\d+H\d+"
    elif re.search("(?i)thc|hydrocarbon|碳氫|烴", name):
        formula = r"C\d*H\d+"
    else:
        return False
    members = [r for r in results if r.species and re.fullmatch(formula, r.species.formula)]
    return bool(members) and not _beyond(total, members)


def _beyond(lump: Result, members: list[Result]) -> Decimal:
    """What a lump holds besides its members, rounding aside."""
    left = lump.percent - _sum(members)
    slack = min(sum(each.rounding for each in (lump, *members)), lump.percent / 20)
    return left if abs(left) > slack else Decimal(0)


def with_balance(results: list[Result], talk: Dialogue) -> list[Result]:
    balances = [result for result in results if result.is_balance]
    if not balances:
        return results
    rest, balance = 100 - _sum(results), balances[-1]
    if len(balances) > 1 or rest < 0:
        raise balance.entry.error(Message("The other results leave no balance for this one."))
    talk.note(
        Message(
            "%(name)s is the balance: %(value)s%%.",
            name=excerpt(balance.spelling),
            value=exact(rest),
        )
    )
    return [replace(each, text=exact(rest)) if each is balance else each for each in results]


def without_subtotals(results: list[Result], talk: Dialogue) -> list[Result]:
    """A lump may be the sum of the species listed beside it, or what is left after them."""
    for lump in sorted(results, key=lambda result: result.percent):
        members = [each for each in results if each.percent and _is_member(each, lump)]
        if not lump.percent or not members:
            continue
        names = excerpt(", ".join(each.spelling for each in members))
        values = {"lump": excerpt(lump.spelling), "members": names}
        left = _beyond(lump, members)
        if left < 0 or not _includes(lump, members, left, _sum(results), values, talk):
            talk.note(Message("%(lump)s was counted in addition to %(members)s.", **values))
            continue
        talk.note(Message("%(lump)s includes %(members)s, which were counted once.", **values))
        rest = replace(lump, text=exact(left * PARTS[lump.unit] / 100))
        results = [rest if each is lump else each for each in results if left or each is not lump]
    return results


def _includes(
    lump: Result,
    members: list[Result],
    left: Decimal,
    total: Decimal,
    values: dict[str, str],
    talk: Dialogue,
) -> bool:
    """The total settles it where it is 100% one way only."""
    off_with, off_without = abs(total - 100), abs(total - _sum(members) - 100)
    if "lumps" not in talk.answers:
        if off_with <= WHOLE < off_without or (left and off_with <= max(off_without, WHOLE)):
            return False
        if not left and off_without <= WHOLE and len(members) > 1:
            return True
    cause = Message("Does %(lump)s include %(members)s, which the file also lists?", **values)
    choices = (
        ("subtotal", Message("It includes them: count them once")),
        ("separate", Message("It is in addition to them")),
    )
    question = Question("lumps", lump.entry.error(cause), "--lumps subtotal|separate", choices)
    return talk.ask(question) == "subtotal"


def _is_member(result: Result, lump: Result) -> bool:
    species: Species | None = result.species
    if result is lump or not species or not lump.species:
        return False
    open_ended = proposal(lump.spelling)
    pattern = _OPEN_MEMBERS[open_ended.key] if open_ended else _MEMBERS.get(lump.species.key)
    if not pattern or (species == lump.species and not open_ended):
        return False
    # A wider lump is no member of a narrower one, though it takes its properties from one.
    if species.key in ("c4", "c5", "c6-plus") and not open_ended:
        return False
    formula = {"c5": "C5H12", "c6-plus": "C6H14"}.get(species.key, species.formula)
    return not proposal(result.spelling) and any(
        re.fullmatch(pattern, t) for t in (formula, species.key)
    )


def check_totals(totals: list[Entry], ways: list[list[Result]], talk: Dialogue) -> None:
    """A total that is not the sum of its rows tells of a row that is missing or misread.

    `ways` are the sets of rows that the lab may have added up, the likeliest first.
    """
    results = ways[0]
    for entry in totals:
        talk.note(
            skipped(entry.row, [entry.name, entry.text])
            if not entry.table.is_across
            else entry.table.unused(entry.column)
        )
        try:
            stated = parse_number(split_cell(entry.text)[0])
        except BadInput:
            continue
        previous = max((each.row for each in totals if each.row < entry.row), default=0)
        above = [result for result in results if result.entry.row <= entry.row]
        parts = (*ways, above, [result for result in above if result.entry.row > previous])
        sums = [_sum(p) for part in parts for p in (part, [r for r in part if r.unit == "%"])]
        # A spreadsheet's SUM adds % and ppm alike.
        sums.append(sum((figure_in(result.text) for result in results), Decimal(0)))
        # The total may be in ppm, or of fractions.
        if any(
            abs(stated * factor - each) <= min(TOTAL_TOLERANCE, each / 20)
            for each in sums
            for factor in (1, 100, Decimal("0.0001"))
        ):
            continue
        cause = Message(
            "The file's total is %(stated)s, but its results add up to %(total)s%%. A row may be "
            "missing or mistyped.",
            stated=exact(stated),
            total=exact(_sum(results)),
        )
        choices = (("ignore", Message("Use the results as they are")),)
        talk.ask(Question("total", entry.error(cause), "--ignore-total", choices))
        talk.note(cause)
