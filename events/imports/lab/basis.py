"""Results by mass or on a dry basis, restated by volume and wet once someone has said so."""

from dataclasses import replace
from decimal import Decimal

from events.imports.lab.margins import Margins
from events.imports.lab.questions import Dialogue, Question
from events.imports.lab.results import Result
from events.imports.lab.units import MASS, PER_NM3, VOLUME, says_dry, says_mass
from events.rules.composition import LOWEST_TRUSTED_TOTAL, mixture_molar_mass
from events.rules.emissions import MOLAR_VOLUME
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, parse_concentration, parse_number
from events.rules.printing import exact
from events.rules.species import BUILT_IN
from events.tables.problems import locating


def by_volume(results: list[Result], margins: Margins, talk: Dialogue) -> list[Result]:
    given = [result for result in results if result.text]
    weighed = [result for result in given if result.basis == MASS]
    unstated = [result for result in given if not result.basis]
    table = results[0].entry.table
    if margins.mass and (unstated or not (margins.names_volume or weighed or _has_both(given))):
        (row, words), column = margins.mass, None
        weighed = weighed + unstated or given
    elif weighed:
        row, column, words = _where_mass(weighed[0])
    elif talk.answers.get("basis") == MASS and unstated:
        row, column, words, weighed = table.row, None, "wt%", unstated
    else:
        return results
    cause = Message(
        "“%(unit)s” is a mass basis, and the form needs concentrations by volume. Are these "
        "figures by mass?",
        unit=words,
    )
    choices = (
        (MASS, Message("By mass: convert them")),
        (VOLUME, Message("By volume: take them as they are")),
    )
    question = Question("basis", table.error(row, column, cause), "--basis mass|volume", choices)
    if talk.ask(question) == VOLUME:
        weighed = [result for result in weighed if result.unit == PER_NM3]
    molar_mass = _molar_mass(given, weighed)
    if weighed:
        talk.note(Message("Results by mass were converted to concentrations by volume."))
    return [_converted(each, molar_mass) if each in weighed else each for each in results]


def _has_both(results: list[Result]) -> bool:
    """Whether the table has a column by mass too, of which a footnote may be speaking."""
    return any(map(says_mass, results[0].entry.table.headings))


def _where_mass(result: Result) -> tuple[int, int | None, str]:
    entry = result.entry
    places = [
        *entry.units,
        (entry.name, *entry.name_at),
        (entry.heading, entry.table.row, entry.column),
        (entry.text, entry.row, entry.column),
    ]
    found = ((row, column, says_mass(text)) for text, row, column in places if says_mass(text))
    return next(found, (entry.row, None, "wt%"))


def _molar_mass(given: list[Result], weighed: list[Result]) -> Decimal:
    shares = [result for result in weighed if result.unit != PER_NM3 and result.percent]
    if not shares:
        return Decimal(0)
    if (total := sum(result.percent for result in given)) < LOWEST_TRUSTED_TOTAL:
        cause = Message(
            "The results add up to %(total)s%%. To convert from mass, the whole gas must be known.",
            total=exact(Decimal(total)),
        )
        raise shares[0].entry.error(cause)
    return mixture_molar_mass(
        by_volume=[each.component for each in given if each not in weighed],
        by_mass=[each.component for each in shares],
    )


def _converted(result: Result, molar_mass: Decimal) -> Result:
    own = result.component.species.molar_mass
    if result.unit == PER_NM3:
        return _times(replace(result, unit="ppm"), MOLAR_VOLUME / own)
    return _times(result, molar_mass / own)


def _times(result: Result, factor: Decimal) -> Result:
    if not result.text or not (figure := parse_concentration(result.text)):
        return result
    # Seven digits keep the printed figures of fields 19 to 25 as exact arithmetic has them.
    return replace(result, text=f"{Decimal(f'{figure * factor:.7g}').normalize():f}")


def wet(results: list[Result], margins: Margins, talk: Dialogue) -> tuple[list[Result], Decimal]:
    """The results, and the share of the gas that is not added water."""
    entry = results[0].entry
    said = margins.dry
    for each in (result.entry for result in reversed(results)):
        texts = (each.basis, each.heading, each.name, each.text, *each.remarks)
        if text := next(filter(says_dry, (*texts, *(unit[0] for unit in each.units))), ""):
            said = (each.table.row if text == each.heading else each.row, text)
    if not said:
        return results, Decimal(1)
    cause = Message(
        "This is a dry basis (“%(text)s”), and the form needs a wet one. Give the gas's water "
        "content in %% by volume, or 0 to take the figures as they are.",
        text=excerpt(said[1]),
    )
    answer = talk.ask(Question("water", entry.table.error(said[0], None, cause), "--water PERCENT"))
    with locating(Message("Water content")):
        if (water := parse_number(answer.rstrip("%％ "))) >= 100:
            raise BadInput("“%(value)s” is too large.", value=excerpt(answer))
    if not water:
        talk.note(Message("Results on a dry basis were taken as they are."))
        return results, Decimal(1)
    talk.note(
        Message("Results on a dry basis were restated with %(water)s%% water.", water=exact(water))
    )
    share, steam = 1 - water / 100, BUILT_IN["water"]
    rest = [_times(result, share) for result in results if result.species != steam]
    return [*rest, Result(entry, steam.label, steam, exact(water), "%")], share
