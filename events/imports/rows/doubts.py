"""What no role accounts for and could change a figure: it is asked about, never passed over."""

import re
from collections.abc import Callable, Collection
from decimal import Decimal

from django import forms
from django.utils.translation import gettext as _

from events.imports.mapping import Answers, field_name
from events.imports.rows.layout import Layout, Slot
from events.imports.rows.roles import STATUS, UNIT
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_number
from events.tables.headers import fold_heading
from events.tables.problems import located
from events.tables.table import Row, Table

# A cause such as 儀錶誤報跳車 only mentions such a word.
VOID = re.compile(
    r"作廢|撤銷|註銷|不[列計]入"
    r"|^\W?(?:是否|[本此][筆列案]|事件|申報|資料)?已?(?:取消|刪除|撤回|無效|重[複覆]|誤[報植登]|不計)"
    r"(?:申報|登錄|資料|事件|註記)?(?:\W|$)"
    r"|^\W?(?:void(?:ed)?|cancell?ed|deleted|withdrawn|invalid|duplicate)(?: ?[^\w ]|$)",
    re.IGNORECASE,
)
_STATUS_HEADING = re.compile(
    "(?:申報|資料|事件|[紀記]錄|審核|報告|案件|event|record)?(?:狀態|status|state)+"
    "|(?:是否)?(?:有效|計入|列入|採計)|valid"
)
_IN_GOOD_ORDER = re.compile(
    r"[已未待].*|.*[完結][成案束]|.*中|正常|有效|核[准定可備]|通過|是|y|yes|ok|valid|normal|active"
    r"|filed|submitted|approved|closed|done|completed?|in ?service",
    re.IGNORECASE,
)
_NO = re.compile("否|無|n|no|false|0", re.IGNORECASE)
_OTHER_MATTER = re.compile(
    r"蒸[氣汽]|母火|吹[驅掃]|氮氣|溫室|粒狀|濃度|熱值|壓力|溫度|高度|門檻|上限|許可|設計|費|ppm"
    r"|steam|pilot|purge|\b(?:co2?e?|tsp|pm)(?![a-z])|[一二]氧化碳|limit|design|係數|factor",
    re.IGNORECASE,
)
_DERIVED = re.compile(
    r"平均|最[大高小低]|累[計積]|[合總]計|率|/|每|av(?:era)?g|max|min|peak|rate|total|^總?排放量",
    re.IGNORECASE,
)


def about_figures(layout: Layout, slot: Slot) -> tuple[Message | None, str]:
    """The question and its flag, for numbers with no role under a heading that suggests one."""
    suggested = [role for role in layout.roles.values() if role.is_suggested_by(slot.heading)]
    if not (suggested or slot.role):
        after = [each for each in layout.having(UNIT.key) if each.index == slot.index + 1]
        units = {cell for each in after for cell in layout.cells(each)}
        suggested = [
            role
            for role in layout.roles.values()
            if role.hint and role.measure and any(map(role.measure.factor, units))
        ]
    lacking = [role for role in suggested if not layout.having(role.key)]
    if (
        slot.role
        or not suggested
        or _OTHER_MATTER.search(slot.heading)
        or (lacking != suggested and _DERIVED.search(slot.heading))
        or not layout.has_figures(slot)
    ):
        return None, ""
    question = Message(
        "Column %(column)s has figures, and it is not clear what they are. Give it a role, or "
        "leave it out.",
        column=slot.name,
    )
    words = "|".join(role.word for role in lacking or suggested)
    flag = f'--map "{slot.heading}={words}" | --map "{slot.heading}=-"'
    return located(layout.sheet.place, question), flag


def propose_statuses(layout: Layout, named: Collection[str]) -> None:
    """`named` are the statuses that flags speak of."""
    for slot in layout.having(""):
        values = set(layout.cells(slot))
        if any(value in named or _is_doubtful(slot, value, values) for value in values):
            slot.role = STATUS.key


def flagged_statuses(questions: Answers) -> dict[str, str]:
    return {narrow(each): word for word in ("skip", "keep") for each in questions.given_list(word)}


def counted_rows(layout: Layout, table: Table, rows: list[Row], questions: Answers) -> list[Row]:
    """The rows but those whose status, by the person's answer, says that they do not count."""
    named = flagged_statuses(questions)
    left_out: set[int] = set()
    for slot in layout.having(STATUS.key):
        marked: dict[str, list[int]] = {}
        for row in rows:
            marked.setdefault(narrow(row.cells[slot.index]), []).append(row.number)
        for value, numbers in marked.items():
            is_asked = value in named or _is_doubtful(slot, value, marked)
            if is_asked and _is_skipped(table, slot, value, numbers, questions):
                left_out.update(numbers)
    return [row for row in rows if row.number not in left_out]


def _is_doubtful(slot: Slot, value: str, marked: Collection[str]) -> bool:
    if not value:
        return False
    if VOID.search(slot.heading):
        return not _NO.fullmatch(value)
    if VOID.search(value):
        return True
    is_status = slot.chosen or _STATUS_HEADING.fullmatch(fold_heading(slot.heading))
    return bool(is_status) and len(marked) > 1 and not _IN_GOOD_ORDER.fullmatch(value)


def _is_skipped(
    table: Table, slot: Slot, value: str, numbers: list[int], questions: Answers
) -> bool:
    name = field_name("status", (fold_heading(slot.heading), value))
    about = {
        "value": excerpt(value),
        "column": table.name(slot.index),
        "rows": excerpt(", ".join(map(str, numbers))),
    }
    answer = flagged_statuses(questions).get(value) or questions.answer(name)
    field = forms.ChoiceField(
        label=_("Rows marked “%(value)s” in column %(column)s") % about,
        choices=[("skip", _("Leave them out")), ("keep", _("Import them"))],
        widget=forms.RadioSelect,
        initial=answer,
    )
    questions.show(name, field)
    if answer == "skip":
        table.note(name, Message("Rows marked “%(value)s” were left out: %(rows)s", **about))
    elif answer != "keep":
        question = Message(
            "Column %(column)s says “%(value)s” in these rows: %(rows)s. Do they count?", **about
        )
        questions.ask(name, question, f'--skip "{value}" | --keep "{value}"')
    return answer == "skip"


def check_totals(
    table: Table,
    rows: list[Row],
    counted: list[Row],
    key: str,
    questions: Answers,
    number: Callable[[Row, str, str], Decimal],
) -> None:
    """A total must be the sum of the rows since an earlier total, or of them all."""
    if not table.totals or key not in table.index:
        return
    figures = {row.number: _figure(row, key, number) for row in rows}
    kept = {row.number for row in counted}
    for at, cells in table.totals.items():
        total = Row(table, at, cells + [""] * len(table.headings))
        stated, slack = _figure(total, key, number)
        if not slack:
            continue
        since = [0, *(each for each in table.totals if each < at)]
        spans = [range(first, total.number) for first in (*since[:1], *since[-50:])]
        sums = [
            [figures[each] for each in among if each in span]
            for span in (*spans, range(max(figures) + 1))
            for among in (kept, figures)
        ]
        if any(
            abs(sum(value for value, _ in terms) - stated) <= slack + sum(s for _, s in terms)
            for terms in sums
        ):
            continue
        cause = Message(
            "The total is %(total)s, but the rows add up to %(sum)s. A row may be missing or "
            "wrong.",
            total=f"{stated:,f}",
            sum=f"{sum((value for value, _ in sums[-4]), Decimal()):,f}",
        )
        message = table.error(total.number, table.index[key], cause)
        label = _("Import the rows although a total disagrees")
        questions.show("ignore_totals", forms.BooleanField(label=label, required=False))
        if questions.given("ignore_totals"):
            table.note(("total", total.number, key), message)
        else:
            questions.ask("ignore_totals", message, "--ignore-totals")


def _figure(
    row: Row, key: str, number: Callable[[Row, str, str], Decimal]
) -> tuple[Decimal, Decimal]:
    """A cell's figure, and how far rounding may have moved it."""
    try:
        value = number(row, key, text := row.text(key))
        typed = parse_number(re.sub(r"(?<=\d) ?[^\d\s,.eE+-].*", "", narrow(text)))
    except BadInput:
        return Decimal(), Decimal()
    step = Decimal(10) ** int(typed.as_tuple().exponent)
    return value, step / 2 * (value / typed if typed else 1)
