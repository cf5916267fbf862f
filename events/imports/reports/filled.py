"""One worksheet as the inputs of a report."""

import re
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from events.documents import prose
from events.documents.layout import LABELS
from events.imports.importer import Scope
from events.imports.reports import boxes, values
from events.imports.reports.grid import Box, Form
from events.models import catalogue
from events.monitoring.stacks import Stack
from events.rules.hours import end_minute
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, parse_minute
from events.tables.problems import located
from plants.models import Plan, Plant

SAMPLE_DAY = "2011-02-10"
_SPAN = re.compile(r"(\d\d?:\d\d) ?[–~～-] ?(\d\d?:\d\d)")
_OUTSIDE_PLAN = re.compile(f"^(?:{prose.OUTSIDE_PLAN}|未登載)$", re.MULTILINE)


@dataclass
class Filled:
    """`inputs` are fields of Inputs. `inlet` is section 四 as typed, by species."""

    place: Message | str
    form: Form
    plant: Plant
    stack: Stack
    day: date
    inputs: dict[str, Any] = field(default_factory=dict)
    inlet: dict[str, Box] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    moved: list[Message] = field(default_factory=list)  # What went into the remarks

    def text(self, number: str) -> str:
        return self.form.boxes[number].text

    def note(self, place: Message | str, cause: Message) -> None:
        self.notes.append(located(place, cause))

    def keep(self, number: str, text: str) -> None:
        """Add to the remarks what has no other place."""
        if text:
            line = f"{LABELS[number].rstrip(':')}：{text}"
            self.inputs["remarks"] = f"{self.inputs['remarks']}\n{line}".strip()
            cause = Message("“%(value)s” is kept in field 28.", value=excerpt(text))
            self.moved.append(self.form.boxes[number].error(cause))


def is_untouched(form: Form) -> bool:
    """The ministry's blank form comes with a sample flare, date and times."""
    typed = [form.boxes[number] for number in ("16", "17", "18", "21")]
    if any(box.text for box in (*typed, *(line.concentration for line in form.lines))):
        return False
    day = form.boxes["8"]
    return not day.text or str(day.parsed(values.day)) == SAMPLE_DAY


def identified(form: Form, place: Message | str, scope: Scope) -> Filled:
    """Whose report it is, and of which day."""
    plant = form.boxes["2"].parsed(partial(values.plant, scope=scope))
    stack = form.boxes["7"].parsed(partial(values.stack, plant=plant))
    filled = Filled(place, form, plant, stack, form.boxes["8"].parsed(values.day))
    ours = {"1": plant.premises, "3": plant.responsible_name, "4": plant.responsible_phone}
    for number, text in ours.items():
        if (typed := filled.text(number)) and typed.split() != text.split():
            cause = Message(
                "“%(value)s” is not used, since the plant's record says “%(ours)s”.",
                value=excerpt(typed),
                ours=text,
            )
            filled.note(form.boxes[number].place, cause)
    return filled


def read_inputs(filled: Filled, *, needs_analysis: bool) -> None:
    box = filled.form.boxes
    source = boxes.parts(filled.text("16"), prose.LOCATION)
    filled.inputs = {
        "filler_name": filled.text("5"),
        "filler_phone": filled.text("6"),
        "periods": values.periods(box["9"], box["10"], filled.day),
        "source_name": " ".join(source[""].split("\n")),
        "source_location": " ".join(source[prose.LOCATION].split("\n")),
        **boxes.explanation(filled.text("18")),
        "flow_reading": box["21"].parsed(values.flow),
        "improvement": filled.text("27"),
    }
    if listed := filled.text("12").partition("\n" + prose.SHORT_PERIODS)[2]:
        read = partial(_periods, "12", filled.inputs["periods"])
        filled.inputs["periods"] = Box(listed, box["12"].place).parsed(read)
    _read_remarks(filled)
    sampling, is_all = values.sampling(filled.text("11"), filled.day)
    filled.inputs |= sampling
    filled.keep("11", "" if is_all else filled.text("11"))
    _read_plan_items(filled)
    try:
        _read_analysis(filled)
    except BadInput as error:
        if needs_analysis:
            raise
        filled.inputs["composition"] = []
        filled.notes.append(Message("%(cause)s The analysis is not used.", cause=error))
    for stray in filled.form.strays:
        cause = Message(
            "“%(value)s” belongs to no field and is left out.", value=excerpt(stray.text)
        )
        filled.note(stray.place, cause)


def _read_remarks(filled: Filled) -> None:
    box, group = filled.form.boxes["28"], filled.stack.group
    consent = prose.CONSENT + group.consent if group else None
    lines = [line for line in box.text.split("\n") if line != consent]
    for line in [line for line in lines if line.startswith((prose.TOTAL_SULFUR, prose.PERIODS))]:
        lines.remove(line)
        typed = Box(line.partition("：")[2], box.place)
        if line.startswith(prose.PERIODS):
            filled.inputs["periods"] = typed.parsed(
                partial(_periods, "28", filled.inputs["periods"])
            )
        else:
            filled.inputs["total_sulfur_ppm"] = typed.parsed(values.figure)
    named = {
        "": "remarks",
        prose.PREVENTION: "prevention",
        prose.FLOW_NOTE: "flow_note",
        prose.ANALYSIS_NOTE: "analysis_note",
        prose.VOC_METHOD: "other_voc_reason",
    }
    found = boxes.parts("\n".join(lines), *filter(None, named))
    filled.inputs |= {name: found[prefix] for prefix, name in named.items()}


def _periods(field: str, span: list[list[int]], text: str) -> list[list[int]]:
    found = sorted([parse_minute(a), end_minute(parse_minute(b))] for a, b in _SPAN.findall(text))
    is_ordered = found and all(start < end for start, end in found)
    if not is_ordered or span != [[found[0][0], found[-1][1]]]:
        raise BadInput("The periods in field %(field)s disagree with fields 9 and 10.", field=field)
    return found


def _read_plan_items(filled: Filled) -> None:
    plan = Plan.in_force(filled.plant, filled.day)
    usage = list(plan.usageitems.all()) if plan else []
    text, outside = _OUTSIDE_PLAN.subn("", filled.text("17"))
    numbers, more = boxes.cited(text.replace(f"{prose.PLAN}{plan}", ""), usage)
    filled.inputs |= {"usage_items": numbers, "outside_plan": bool(outside)}
    filled.keep("17", more)
    uses = {item.use for item in usage if item.number in numbers}
    if not filled.inputs["use"] and len(uses) == 1:
        filled.inputs["use"] = uses.pop()

    found = boxes.parts(filled.text("26"), prose.UNPLANNED_MEASURE)
    follows, text = boxes.answer(found[""])
    numbers, more = boxes.cited(text, plan.reductionitems.all() if plan else [])
    filled.inputs |= {
        # The label asks for the items that were followed, so citing one is a yes.
        "follows_measures": True if follows is None and numbers else follows,
        "reduction_items": numbers,
        "unplanned_measure": found[prose.UNPLANNED_MEASURE],
    }
    filled.keep("26", more)


def _read_analysis(filled: Filled) -> None:
    rows = list(values.composition(filled.form.lines, catalogue(filled.plant)))
    filled.inputs["composition"] = [row for row, _ in rows]
    filled.inlet = {row["species"]: line.kg for row, line in rows}
    used = [line for _, line in rows]
    for line in filled.form.lines:
        if line not in used and line.species.text:
            cause = Message("The row “%(value)s” is left out.", value=excerpt(line.species.text))
            filled.note(line.species.place, cause)
