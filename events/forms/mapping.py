"""An import's questions as a page shows them, and the answers as it sends them back."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from django import forms
from django.http import QueryDict
from openpyxl.utils import get_column_letter

from events.documents.wording import say
from events.imports.importer import TagField
from events.imports.mapping import Answers, Interview, RoleField, ShownTable
from events.models import Source
from events.rules.messages import Message
from events.rules.parsing import excerpt


class Asked(NamedTuple):
    field: forms.BoundField
    question: str  # While it is open


class Row(NamedTuple):
    number: int
    part: str
    cells: list[str]


@dataclass
class Section:
    title: str = ""
    other_files: list[str] = field(default_factory=list)
    source: Source | None = None
    lender: Source | None = None
    plant: str = ""
    header: Asked | None = None
    columns: list[tuple[str, list[Asked]]] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    tags: dict[str, dict[str, Asked]] = field(default_factory=dict)
    general: list[Asked] = field(default_factory=list)
    name: Asked | None = None

    @property
    def tag_rows(self) -> list[tuple[str, dict[str, Asked]]]:
        return list(self.tags.items())


class QuestionsForm(forms.Form):
    """Shows an interview, in events/imports/mapping.html. The importer judges the answers."""

    prefix = "answer"
    use_required_attribute = False

    def __init__(self, interview: Interview) -> None:
        super().__init__(initial={k: v for k, v in interview.answers.items() if v != ""})
        self.interview = interview
        self.fields.update(interview.asked)
        for name in interview.open:
            if isinstance(each := self.fields.get(name), TagField):
                each.initial = ""  # A guess that stood there could not be chosen.
            if each:
                each.widget.attrs["aria-describedby"] = f"{self[name].auto_id}_question"

    def _asked(self, name: str) -> Asked:
        question = self.interview.open.get(name)
        return Asked(self[name], say(_without_place(question)) if question else "")

    @cached_property
    def sections(self) -> list[Section]:
        """One for each shape of file, after one for what is asked of the whole upload."""
        sections = [self._section(about) for about in self.interview.shapes]
        placed = {name for about in self.interview.shapes for name in about.fields}
        placed |= {about.table.header_field for about in self.interview.shapes if about.table}
        wanted = self.interview.answers.keys() | self.interview.open.keys()
        loose = [
            self._asked(name)
            for name, each in self.fields.items()
            if name not in placed and (name in wanted or not isinstance(each, RoleField))
        ]
        return [Section(general=loose)] * bool(loose) + sections

    def _section(self, about: Answers) -> Section:
        first, *others = about.file_names
        section = Section(first, others, about.source, about.lender)
        if about.plant and about.plant != self.interview.plant:
            section.plant = about.plant.name
        left = dict.fromkeys(about.fields)
        if table := about.table:
            width = max([*map(len, table.rows), *(index + 1 for index in table.columns), 0])
            section.title = table.place if isinstance(table.place, str) else say(table.place)
            section.header = self._asked(table.header_field) if table.header_field else None
            section.rows = _rows(table, width)
            for index in range(width):
                names = [name for name in table.columns.get(index, []) if name in left]
                section.columns.append((get_column_letter(index + 1), [*map(self._asked, names)]))
                left = {name: None for name in left if name not in names}
        for name in left:
            asked, field = self._asked(name), self.fields[name]
            if isinstance(field, TagField):
                section.tags.setdefault(field.tag, {})[field.part] = asked
            elif name == f"{about.prefix}source_name":
                section.name = asked
            else:
                section.general.append(asked)
        section.general.sort(key=lambda asked: asked.field.name)  # So that none moves when answered
        return section

    @property
    def first_open(self) -> str:
        """Its sentence's id. In a wide table it may be out of sight."""
        names = (name for name in self.interview.open if name in self.fields)
        return next((f"{self[name].auto_id}_question" for name in names), "")

    @property
    def unplaced(self) -> list[str]:
        """Open questions that no field answers."""
        return [say(each) for name, each in self.interview.open.items() if name not in self.fields]

    @property
    def carried(self) -> list[tuple[str, str]]:
        """Answers whose fields the import did not reach, as hidden inputs, so that none is lost."""
        pairs = []
        for name, answer in self.interview.answers.items():
            if name not in self.fields and answer:
                is_list = isinstance(answer, list)
                pairs += [
                    (self.add_prefix(name), each) for each in (answer if is_list else [answer])
                ]
                pairs += [("lists", name)] * is_list
        return pairs

    @property
    def lists(self) -> list[str]:
        """The questions that take several answers. The page sends their names back."""
        return [n for n, f in self.fields.items() if isinstance(f, forms.MultipleChoiceField)]

    @property
    def proposals(self) -> list[str]:
        """What is shown but nobody has said, as query strings. A tag's parts go together."""
        groups: dict[str, dict[str, object]] = {}
        for name, each in self.fields.items():
            if isinstance(each, RoleField | TagField) and name not in self.interview.answers:
                key = name.replace(f"{each.part}-", "", 1) if isinstance(each, TagField) else name
                groups.setdefault(key, {})[name] = each.initial or ""
        for name in set(self.lists) - self.interview.answers.keys() - self.interview.open.keys():
            groups[name] = {name: _as_text(self.fields[name].initial or [])}
        return [urlencode(group) for group in groups.values()]


def _without_place(question: Message) -> Message:
    cause = question.values.get("cause")
    return cause if isinstance(cause, Message) else question


def _rows(table: ShownTable, width: int) -> list[Row]:
    rows = []
    for number, cells in enumerate(table.rows, 1):
        is_outside = number < table.header
        if any(cells) and (not is_outside or number <= 3 or number >= table.header - 3):
            part = "outside" if is_outside else "names" if number <= table.start else "data"
            rows.append(Row(number, part, [*map(excerpt, cells), *[""] * (width - len(cells))]))
    return rows


def answers_in(data: QueryDict) -> dict[str, Any]:
    prefix = f"{QuestionsForm.prefix}-"
    texts: dict[str, Any] = {
        key.removeprefix(prefix): data[key] for key in data if key.startswith(prefix)
    }
    texts |= {name: data.getlist(prefix + name) for name in data.getlist("lists")}
    for proposal in data.get("proposed", "").split():
        group = dict(parse_qsl(proposal, keep_blank_values=True))
        if all(_as_text(texts.get(name)) == value for name, value in group.items()):
            texts = {name: text for name, text in texts.items() if name not in group}
    return texts


def _as_text(answer: object) -> object:
    return repr(sorted(answer)) if isinstance(answer, list) else answer
