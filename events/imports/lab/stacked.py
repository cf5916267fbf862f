"""Telling apart the samples of a long table, in which a column says whose each row is."""

from events.imports.lab.grid import Line, Table, cell
from events.imports.lab.layout import names_a_species
from events.imports.lab.questions import Dialogue
from events.imports.lab.words import NAMING, Role, figure_in, is_result
from events.rules.composition import HIGHEST_TOTAL, LOWEST_TRUSTED_TOTAL
from events.rules.species import fold


def one_under_another(
    table: Table, lines: list[Line], names: int, talk: Dialogue
) -> list[tuple[list[tuple[str, str]], list[Line]]]:
    """The rows of each sample, with what its naming columns say."""
    naming = table.having(*NAMING)
    listed = {row for row, cells in lines if names_a_species(cell(cells, names), talk)}

    def grouped(indexes: list[int]) -> dict[tuple[str, ...], list[Line]]:
        groups: dict[tuple[str, ...], list[Line]] = {}
        key, loose = ("",) * len(indexes), []
        for row, cells in lines:
            if row in listed or any(is_result(cell(cells, i)) for i in table.having(Role.VALUE)):
                # A sample is often named on its first row only.
                key = tuple(cell(cells, i) or last for i, last in zip(indexes, key, strict=True))
                groups.setdefault(key, []).append((row, cells))
            else:
                loose.append((row, cells))
        return {key: sorted(own + loose) for key, own in groups.items()}

    def repeats(groups: dict[tuple[str, ...], list[Line]]) -> int:
        spelled = [[fold(c[names]) for row, c in own if row in listed] for own in groups.values()]
        return sum(len(each) - len(set(each)) for each in spelled)

    def facts(indexes: list[int], key: tuple[str, ...]) -> list[tuple[str, str]]:
        return [(table.headings[i], text) for i, text in zip(indexes, key, strict=True) if text]

    def first(own: list[Line]) -> tuple[str, ...]:
        cells = next((c for row, c in own if row in listed), [])
        return tuple(cell(cells, index) for index in naming)

    def is_whole(own: list[Line]) -> bool:
        figures = (cell(c, table.having(Role.VALUE)[0]) for row, c in own if row in listed)
        return LOWEST_TRUSTED_TOTAL <= sum(map(figure_in, figures)) <= HIGHEST_TOTAL

    # With no species repeated, two bottles may make up one analysis.
    by_name = grouped(table.having(Role.SAMPLE))
    if (
        not repeats(by_name)
        and ("sample" in talk.answers or sum(map(is_whole, by_name.values())) > 1)
        and len(by_name) > 1
    ):
        return [(facts(naming, first(own)), own) for own in by_name.values()]
    if together := repeats(grouped([])):
        for indexes in (naming, *([*naming, i] for i in table.having(Role.UNKNOWN, Role.OTHER))):
            groups = grouped(indexes)
            if repeats(groups) < together and 2 * len(groups) <= len(listed):
                return [(facts(indexes, key), own) for key, own in groups.items()]
    return [(facts(naming, first(lines)), lines)]
