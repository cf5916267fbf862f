"""A lab's file as one gas analysis, or as the next question about it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from types import MappingProxyType
from typing import IO

from events.imports.lab import basis, doubts, sums
from events.imports.lab.grid import Entry, Sample, Table, skipped
from events.imports.lab.margins import Margins, read_margins, sampled
from events.imports.lab.properties import read_property
from events.imports.lab.questions import LEFT_OUT, Dialogue, Question, UnknownSpecies, name_key
from events.imports.lab.results import Result, read_result, spelling_of
from events.imports.lab.samples import choose, find_samples, find_tables
from events.imports.lab.units import MASS, split_cell, unit_of
from events.imports.lab.words import OTHER_PERCENTAGES, PROPERTIES, Role, role_of
from events.rules import emissions
from events.rules.composition import PARTS, Component, total_percent
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.rules.printing import exact
from events.rules.species import Catalogue, Species, fold
from events.tables.grids import read_sheets
from events.tables.problems import located

MAX_SPECIES = 300
MAX_NOTES = 60


@dataclass(frozen=True)
class Analysis:
    components: list[Component]
    notes: list[Message]
    name: str = ""
    day: date | None = None
    minute: int | None = None
    # By `PROPERTIES`, in ppm, MJ/Nm³ and kg/kmol.
    properties: Mapping[str, Decimal] = field(default_factory=dict)


def read_analysis(
    file: IO[bytes],
    name: str,
    catalogue: Catalogue,
    *,
    sheet_name: str = "",
    answers: Mapping[str, str] = MappingProxyType({}),
) -> Analysis:
    """The species in the file's order. The total is left to `composition.check_total`."""
    talk = Dialogue(catalogue, answers)
    return analyse(find_tables(read_sheets(file, name), sheet_name, talk), talk)


def analyse(sheets: list[list[Table]], talk: Dialogue) -> Analysis:
    samples = find_samples(sheets, talk)
    name = choose(samples, talk)
    sample = samples[name]
    for note in sample.notes:
        talk.note(note)
    doubts.ask_about_statuses(sample, talk)
    doubts.ask_about_columns(sample, talk)
    margins = read_margins(sample, talk)
    results, others = _sorted_out(sample, margins, talk)
    if not any(result.text for result in results if result.species):
        raise located(sample.table.page.sheet.place, Message("The table holds no concentrations."))
    whole = sums.with_balance(sums.without_subtotals(results, talk), talk)
    totals = [entry for role, entry in others if role is Role.TOTAL]
    kept = [result for result in whole if result.species]
    sums.check_totals(totals, [whole, kept, results], talk)
    kept, dry_share = basis.wet(basis.by_volume(kept, margins, talk), margins, talk)
    by_species: dict[Species, list[Result]] = {}
    for result in kept:
        by_species.setdefault(result.component.species, []).append(result)
    components = [_combined(each, talk) for each in by_species.values()]
    properties = _properties(others, components, dry_share, talk)
    day, minute = sampled(sample, talk)
    return Analysis(components, _notes(talk), name, day, minute, properties)


def _sorted_out(
    sample: Sample, margins: Margins, talk: Dialogue
) -> tuple[list[Result], list[tuple[Role, Entry]]]:
    """The concentrations, and the figures that are something else."""
    named: list[tuple[Entry, Species]] = []
    left_out: list[Result] = []
    others, unknown = [], dict[str, Entry]()
    for entry in (*sample.entries, *margins.entries):
        spelling, role = spelling_of(entry), role_of(entry.name)
        if role is Role.OTHER and _is_a_share_of_the_gas(entry):
            role = Role.UNKNOWN
        species, answer = _species(entry, talk), talk.answers.get(name_key(spelling))
        if talk.answers.get(f"row:{entry.row}") == LEFT_OUT:
            talk.note(skipped(entry.row, [entry.name, entry.text]))
        elif answer == LEFT_OUT:
            talk.mapped[spelling] = LEFT_OUT
            talk.note(
                Message(
                    "“%(name)s” was left out: %(value)s.",
                    name=excerpt(spelling),
                    value=excerpt(entry.text),
                )
            )
            # It still counts towards the file's own total, and towards a balance.
            with suppress(BadInput):
                left_out.append(read_result(entry, None, margins, talk))
        elif species:
            if answer or talk.catalogue.is_remembered(spelling):
                talk.mapped[spelling] = species.key
            named.append((entry, species))
        elif role in (Role.TOTAL, *PROPERTIES):
            others.append((role, entry))
        elif role not in (Role.UNKNOWN, Role.VALUE, Role.SPECIES) or _is_empty_peak(entry):
            talk.note(skipped(entry.row, [entry.name, entry.text]))
        elif spelling:
            unknown.setdefault(spelling, entry)
        elif entry is sample.entries[-1] and named:
            others.append((Role.TOTAL, entry))
        else:
            _ask_to_skip(entry, Message("The cell is empty."), talk)
        if len(named) + len(unknown) > MAX_SPECIES:
            cause = Message("An analysis can hold up to %(limit)s species.", limit=MAX_SPECIES)
            raise entry.table.error(entry.row, None, cause)
    results = []
    if all(map(sums.SUBTOTAL.search, unknown)):
        results = _by_volume_first([read_result(*each, margins, talk) for each in named])
        for spelling, entry in list(unknown.items()):
            if sums.is_subtotal(read_result(entry, None, margins, talk), results):
                talk.note(skipped(entry.row, [entry.name, entry.text]))
                del unknown[spelling]
    if unknown:
        rows = {spelling: entry.name_at[0] for spelling, entry in unknown.items()}
        raise UnknownSpecies(sample.table.page.sheet.place, rows)
    return results + left_out, others


def _is_a_share_of_the_gas(entry: Entry) -> bool:
    """Whatever its name suggests, a row in % or ppm is not passed over unasked."""
    has_unit = split_cell(entry.text)[1] or any(unit_of(text) for text, *_ in entry.units)
    return bool(has_unit) and not OTHER_PERCENTAGES.search(entry.name)


def _is_empty_peak(entry: Entry) -> bool:
    return not entry.name and not entry.text.strip("0.")


def _ask_to_skip(entry: Entry, cause: Message, talk: Dialogue) -> None:
    """Never returns: a row that is to be skipped has been set aside already."""
    text = entry.table.error(*entry.name_at, cause)
    if entry.table.is_across:
        raise text
    choices = ((LEFT_OUT, Message("Leave it out")),)
    talk.ask(Question(f"row:{entry.row}", text, f"--skip-row {entry.row}", choices))


def _species(entry: Entry, talk: Dialogue) -> Species | None:
    named, numbered = talk.species(spelling_of(entry)), talk.catalogue.find(entry.cas)
    if named and numbered and named.cas and named != numbered:
        cause = Message(
            "This is the CAS number of %(other)s, not of %(species)s.",
            other=numbered.label,
            species=named.label,
        )
        raise entry.table.error(entry.row, entry.table.having(Role.CAS)[0], cause)
    return named or numbered


def _by_volume_first(results: list[Result]) -> list[Result]:
    """A species given by mass as well as by volume is read by volume."""
    by_volume = {result.spelling for result in results if result.basis != MASS and result.text}
    return [each for each in results if each.basis != MASS or each.spelling not in by_volume]


def _combined(results: list[Result], talk: Dialogue) -> Component:
    """Results that were mapped to one species are added. Any other repeat is asked about."""
    species = results[0].component.species
    seen: dict[str, Result] = {}
    for result in results:
        is_mapped = result.spelling in talk.mapped
        first = seen.setdefault(fold(result.spelling) if is_mapped else "", result)
        if first is not result:
            cause = Message(
                "%(species)s is already in row %(row)s.",
                species=species.label,
                row=first.entry.name_at[0],
            )
            _ask_to_skip(result.entry, cause, talk)
        values = {"spelling": excerpt(result.spelling), "species": species.label}
        if is_mapped and name_key(result.spelling) in talk.answers:
            talk.note(Message("“%(spelling)s” was read as %(species)s.", **values))
        elif is_mapped:
            talk.note(
                Message(
                    "“%(spelling)s” was read as %(species)s, a spelling remembered for this plant.",
                    **values,
                )
            )
    given = [result for result in results if result.text] or results[:1]
    parts = [result.component for result in given]
    if len(parts) == 1:
        return parts[0]
    unit = "%" if any(part.unit == "%" for part in parts) else "ppm"
    total = total_percent(parts) * PARTS[unit] / 100
    whole = Component(species, unit, exact(total)) if total else parts[0]
    talk.note(
        Message(
            "Added together as %(species)s: %(parts)s = %(total)s.",
            species=species.label,
            parts=" + ".join(f"{excerpt(each.spelling)} {each.text} {each.unit}" for each in given),
            total=f"{whole.text} {whole.unit}",
        )
    )
    return whole


def _properties(
    others: list[tuple[Role, Entry]], components: list[Component], share: Decimal, talk: Dialogue
) -> dict[str, Decimal]:
    """`share` is below 1 if water was added, and the lab's figures are then of another gas."""
    found: dict[str, Decimal] = {}
    for role, entry in others:
        if role is Role.TOTAL or not entry.text:
            continue
        value = read_property(role, entry, emissions.molar_mass(components) if share == 1 else None)
        if value is not None and (share == 1 or role is not Role.MOLAR_MASS):
            found.setdefault(role.value, round(value * share, 4).normalize())
        else:
            talk.note(
                Message(
                    "“%(name)s”, %(value)s, was not used: its unit or basis is not certain.",
                    name=excerpt(entry.name),
                    value=excerpt(entry.text),
                )
            )
    if (sulfur := found.get(Role.SULFUR)) is not None:
        talk.note(
            Message(
                "Total sulfur, %(value)s ppm, is not a species. It belongs in field 28.",
                value=exact(sulfur),
            )
        )
    return found


def _notes(talk: Dialogue) -> list[Message]:
    """An instrument's preamble must not crowd out what was done to the figures."""
    notes = list(talk.notes.values())
    skips = [note for note in notes if note.template == skipped(0, []).template]
    if more := skips[MAX_NOTES:]:
        notes = [note for note in notes if note not in more]
        notes.append(Message("More rows skipped in the same way: %(count)s.", count=len(more)))
    return notes
