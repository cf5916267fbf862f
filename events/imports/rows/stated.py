"""The units and the time zone that a file states: in a cell, a column, a heading or a title."""

import re
from collections.abc import Iterator
from decimal import Decimal

from django import forms
from django.utils.translation import gettext as _

from events.imports.mapping import Answers
from events.imports.readings.times import TAIPEI, parse_zone, zones_in
from events.imports.readings.units import find_unit, units_in
from events.imports.rows.layout import Layout, Slot, unit_in_cell
from events.imports.rows.roles import MOMENTS, UNIT, ZONE, Measure, Role, is_daily
from events.monitoring.runs import NM3
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_number
from events.tables.headers import CLAUSES, fold_heading
from events.tables.table import Row, Table

_DECLARED = re.compile(r"(?:單位|\bunits?) ?[:為=是] ?([^\s)、]+)", re.IGNORECASE)
_CONDITIONS = re.compile(
    r"(?:基準|狀態|條件|@|\bat)\D{0,4}([1-9]\d(?:\.\d+)? ?(?:℃|°[CF]))"
    r"|(?<![\d.])([1-9]\d(?:\.\d+)? ?(?:℃|°[CF])).{0,12}(?:基準|狀態|條件)"
)
_WITH_UNIT = re.compile(r"([\d,.]+) ?([^\d\s,.eE].*)")


class Units:
    """The nearest statement holds: the cell, its row, its heading, then the rest of the sheet."""

    def __init__(self, layout: Layout, table: Table, questions: Answers) -> None:
        self.layout, self.table, self.questions = layout, table, questions
        self.measures = {
            role.key: role.measure
            for role in layout.roles.values()
            if role.measure and layout.having(role.key)
        }
        self.daily: dict[int, set[str]] = {}  # By row, the roles whose figure was a day's
        self.roles = [layout.roles[key] for key in self.measures]
        self.columns = [slot for slot in layout.having(UNIT.key) if not _is_anothers(layout, slot)]
        around = [found for text in table.outside_texts() for found in self._stated_in(text)]
        self.of_column = {
            role.key: self._settle(role, {unit for key, unit in around if key == role.key})
            for role in self.roles
        }

    def number(self, row: Row, key: str, text: str) -> Decimal:
        """The cell's figure, in the unit that is stored."""
        measure = self.measures[key]
        inline = _WITH_UNIT.fullmatch(narrow(text))
        if inline and (measure.factor(inline[2]) or find_unit(inline[2])):
            text, unit = inline.groups()
        else:
            unit = self._beside(row, key) or self.of_column[key]
        number = parse_number(text)
        if not unit:
            self.ask(self.layout.roles[key], Message("The file does not say its unit."))
            return number
        if (factor := measure.factor(unit)) is None:
            raise _unusable(unit, measure)
        if is_daily(unit):
            self.daily.setdefault(row.number, set()).add(key)
        if factor != 1 or unit.startswith("立方") or is_daily(unit):
            note = Message(
                "%(column)s is in %(unit)s: each is stored as %(factor)s %(kept)s.",
                column=self.table.name(self.table.index[key]),
                unit=excerpt(unit),
                factor=f"{round(factor, 6).normalize():,f}",
                kept=measure.unit,
            )
            self.table.note(("unit", key, unit), note)
        return (number * factor).normalize()

    def _settle(self, role: Role, around: set[str]) -> str:
        measure, (slot, *_others) = self.measures[role.key], self.layout.having(role.key)
        stated = {slot.unit} if slot.unit else around
        name = f"unit-{role.word}"
        # What the file says clearly overrules a saved answer.
        is_clear = len({measure.factor(unit) for unit in stated}) == 1
        is_clear = is_clear and measure.factor(min(stated)) is not None
        if answer := (self.questions.given if is_clear else self.questions.answer)(name):
            self.questions.show(name, _unit_field(slot))
            if measure.factor(answer) is None:
                self.ask(role, _unusable(answer, measure))
            return answer
        if is_clear:
            return min(stated)
        if len(stated) > 1 and measure.assumed:
            units = excerpt(", ".join(sorted(stated)))
            self.ask(role, Message("The file states several units: %(units)s.", units=units))
        elif stated and measure.assumed:
            self.ask(role, _unusable(min(stated), measure))
        return measure.unit if measure.assumed else ""

    def ask(self, role: Role, cause: Message) -> None:
        slot, name = self.layout.having(role.key)[0], f"unit-{role.word}"
        self.questions.show(name, _unit_field(slot))
        question = self.table.error(self.layout.last, slot.index, cause)
        flag = f"--unit {role.word}=UNIT"
        self.questions.ask(name, question, flag)

    def _stated_in(self, prose: str) -> Iterator[tuple[str, str]]:
        """Each unit of a title or a footnote, with the key of a column that it may be about."""
        if warm := _CONDITIONS.search(narrow(prose)):
            volumes = (role for role in self.roles if self._kept(role) == NM3)
            yield from ((role.key, f"m³ @ {warm[1] or warm[2]}") for role in volumes)
        for clause in CLAUSES.split(narrow(prose)):
            declared = [
                unit
                for unit in _DECLARED.findall(clause)
                if unit_in_cell(unit) or self._taking(unit, self.roles)
            ]
            if not (declared or units_in(clause)):
                yield from ((r.key, unit) for r in self.roles if (unit := r.unit_said_in(clause)))
            rest = clause
            for unit in units_in(clause) or declared:
                subject, _unit, rest = rest.partition(unit)
                named = [role for role in self.roles if role.is_suggested_by(subject)]
                absent = (r for r in self.layout.roles.values() if r.is_suggested_by(subject))
                if not named and any(r.measure and r.measure.factor(unit) for r in absent):
                    continue
                about = self._taking(unit, named) or named + self._taking(unit, self.roles)
                if declared and not about and not re.fullmatch("小時|分鐘|hr", unit):
                    about = [role for role in self.roles if self.measures[role.key].assumed]
                elif not declared and not self._taking(unit, about):
                    kept = getattr(find_unit(unit), "kept", "")
                    about = [role for role in self.roles if self._kept(role) == kept]
                yield from ((role.key, unit) for role in about)

    def _kept(self, role: Role) -> str | None:
        return getattr(find_unit(self.measures[role.key].unit), "kept", None)

    def _taking(self, unit: str, roles: list[Role]) -> list[Role]:
        return [role for role in roles if self.measures[role.key].factor(unit)]

    def _beside(self, row: Row, key: str) -> str:
        """From a column of units. One that could serve several yields to their own headings."""
        columns = self.columns
        for slot in columns:
            if not (unit := unit_in_cell(row.cells[slot.index])):
                continue
            left = [each for each in self.layout.having(*self.measures) if each.index < slot.index]
            nearest = [self.layout.roles[each.role] for each in left[-1:]]
            named = [role for role in self.roles if role.is_suggested_by(slot.heading)]
            taking = self._taking(unit, self.roles) if len(columns) == 1 else []
            about = named or taking or nearest or self.roles
            if self.layout.roles[key] not in about:
                continue
            own, factor = self.table.unit(key), self.measures[key].factor
            if not own:
                return unit
            if len(about) == 1 and factor(own) != factor(unit):
                raise BadInput(
                    "The heading says %(heading)s and the row says %(row)s. Make them agree.",
                    heading=excerpt(own),
                    row=excerpt(unit),
                )
        return ""


def _is_anothers(layout: Layout, slot: Slot) -> bool:
    """A bare 單位 after figures that are not imported gives their unit, and not ours."""
    before = layout.slots[max(0, slot.index - 1)]
    is_bare = fold_heading(slot.heading) in ("單位", "unit", "units", "uom")
    return is_bare and before.role not in layout.roles and layout.has_figures(before)


def _unit_field(slot: Slot) -> forms.Field:
    label = _("Unit of “%(heading)s”") % {"heading": excerpt(slot.heading)}
    return forms.CharField(label=label, required=False)


def _unusable(unit: str, measure: Measure) -> BadInput:
    return BadInput(
        "The unit “%(unit)s” can't be used here. Give the figures in %(wanted)s.",
        unit=excerpt(unit),
        wanted=measure.unit,
    )


def file_zone(layout: Layout, table: Table, questions: Answers) -> int:
    """Seconds east of Greenwich, for the times that give no zone of their own."""
    headings = [slot.heading for slot in layout.having(*MOMENTS)]
    stated = {zone for text in headings for zone in zones_in(text)}
    if stated and any(re.search("(?i)[台臺][北灣]|[本當]地|local", text) for text in headings):
        stated.add(TAIPEI)
    stated = stated or {zone for text in table.outside_texts() for zone in zones_in(text)}
    only = next(iter(stated)) if len(stated) == 1 else None
    answer = (questions.answer if only is None else questions.given)("zone")
    if answer or stated - {TAIPEI}:
        label = _("Time zone, such as UTC or +08")
        questions.show("zone", forms.CharField(label=label, required=False))
    if answer:
        return parse_zone(answer)
    if stated and only is None:
        question = Message(
            "The file names a time zone, but it is not clear which its times are in."
        )
        questions.ask("zone", question, "--zone UTC|+08")
    return TAIPEI if only is None else only


def row_zone(row: Row, otherwise: int) -> int:
    if not (text := row.text(ZONE.key)):
        return otherwise
    if len(zones := zones_in(text)) == 1 and (zone := zones.pop()) is not None:
        return zone
    # In a column of remarks, most cells are about something else.
    heading = row.table.headings[row.table.index[ZONE.key]]
    return row.parse(ZONE.key, parse_zone) if re.search("(?i)時區|zone|tz", heading) else otherwise
