"""A table of readings on the mapping page: its header row, its columns' roles, and its tags."""

import csv
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.imports.importer import TagField
from events.imports.mapping import LEAVE_OUT, NO_HEADER, Interview, field_name
from events.imports.readings import units
from events.imports.readings.header import SAMPLED_ROWS, SEARCHED_ROWS, Header, header_at
from events.imports.readings.headings import Role, Vocabulary
from events.imports.readings.layout import Column, Layout
from events.imports.readings.sources import Mapping, Profile
from events.imports.readings.times import is_clock, is_date
from events.models.sources import quantity_choices
from events.rules.messages import Message
from events.tables.grids import Sheet
from events.tables.headers import HEADER_SEARCH_ROWS

ROLES = {
    Role.VALUE: _("Readings of an instrument"),
    Role.TIME: _("Time, with or without its date"),
    Role.DATE: _("Date"),
    Role.FLARE: _("Flare"),
    Role.TAG: _("Instrument's tag"),
    Role.ITEM: _("What the row measures"),
    Role.UNIT: _("Unit"),
    Role.STATUS: _("Status of the reading"),
    Role.PLANT: _("Plant's control number"),
    Role.LOCATION: _("Location or pipe"),
    Role.END: _("End of the interval"),
    Role.MINUTE: _("Minutes past the hour"),
    Role.SECOND: _("Seconds past the minute"),
    Role.YEAR: _("Year of the date"),
    Role.MONTH: _("Month of the date"),
    Role.HALF_DAY: _("AM or PM"),
    Role.ZONE: _("Time zone"),
}


def unread_header(sheets: list[Sheet]) -> Header:
    """Of the sheet, or the delimiter, that gives the most cells. No row is its header yet."""
    tops = []
    for sheet in sheets:
        top: list[list[str]] = []
        with suppress(csv.Error):
            top.extend(islice(sheet.rows(), SEARCHED_ROWS + SAMPLED_ROWS))
        tops.append(Header(sheet, top, 0, 0, [], {}, ()))
    return max(tops, key=lambda header: sum(map(len, header.top)))


def chosen_header(interview: Interview, found: Header, words: Vocabulary) -> Header | None:
    """As the person or a source says, or else as it was found. None leaves a question open."""
    top = found.top
    offered = top[: max(HEADER_SEARCH_ROWS, found.number)]
    number = interview.header_row(offered, found.number, may_lack=True)
    if number and number == found.number:
        return found
    if number:
        timed = [any(is_date(cell) or is_clock(cell) for cell in row[:50]) for row in top]
        return header_at(found.sheet, top, number - 1, timed, words, found.score)
    name = interview.chosen_header[0]
    if interview.answers.get(name) == NO_HEADER:
        return replace(found, number=0, start=0, headings=[""] * max(map(len, top)), titles={})
    interview.about(["table"], found.sheet.file_name).show_table(found.sheet.place, top, 0)
    interview.ask(name, Message("Choose the row that names the columns."))
    return None


def chosen_role(profile: Profile, column: Column) -> Role | None:
    said = profile.questions.said_role(column.index, column.heading)
    if said == LEAVE_OUT:
        return Role.REMARK
    return Role(said) if said in ROLES else None


def show_layout(profile: Profile, layout: Layout) -> None:
    questions, header = profile.questions, layout.header
    table = questions.show_table(header.sheet.place, header.top, header.number, header.start)
    for column in layout.columns:
        if not (column.heading or column.cells) or questions.interview.is_crowded:
            continue
        role = column.role if column.role in ROLES else LEAVE_OUT
        if not column.is_chosen and profile.is_used(column.tag) is False:
            role = Role.VALUE  # It was left out in its tag's fields, so they stay.
            show_tag(profile, column.tag, Mapping(None, ""), column.guess.unit)
        questions.role(table, column.index, column.heading, list(ROLES.items()), role)
        table.columns[column.index] += [
            questions.prefix + field_name(part, column.tag) for part in Mapping._fields
        ]


def show_tag(
    profile: Profile,
    tag: str,
    mapping: Mapping,
    unit: str,
    *,
    label: str = "",
    has_flare: bool = True,
    is_unit_fixed: bool = False,
) -> None:
    """The fields for a tag's flare, quantity and unit. `unit` is the one that the file gives."""
    given = "" if is_unit_fixed else mapping.unit
    titles = {
        "flare": gettext("Flare"),
        "quantity": gettext("What it measures"),
        "unit": gettext("Unit"),
    }
    offered = {
        "flare": [(code, code) for code in profile.flares],
        "quantity": [
            (LEAVE_OUT, gettext("Leave it out")),
            *quantity_choices(profile.words.catalogue),
        ],
        "unit": [(u, u) for u in dict.fromkeys([*units.OFFERED, given]) if u and not is_unit_fixed],
    }
    initial = {
        "flare": mapping.flare.code if mapping.flare else "",
        "quantity": mapping.quantity or LEAVE_OUT,
        "unit": given,
    }
    for part in Mapping._fields[0 if has_flare else 1 :]:
        choices = [("", (part == "unit" and unit) or f"{titles[part]}…"), *offered[part]]
        field = TagField(label or tag, part, titles[part], choices=choices, initial=initial[part])
        profile.questions.show(field_name(part, tag), field)
