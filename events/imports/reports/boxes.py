"""The form's boxes of text: the reverse of events.documents.prose, and what people write there."""

import re
from collections.abc import Iterable
from typing import Any

from django.utils import translation

from events.documents import prose
from events.imports.reports.labels import fold
from events.imports.reports.values import is_blank
from events.rules.parsing import narrow
from plants.models import ReductionItem, UsageItem, Use

_NUMERALS = {numeral: str(n) for n, numeral in enumerate("一二三四五六七八九十", 1)}
_NUMBER = r"(?:[A-Za-z]?\d+(?:[-.]\d+)*[A-Za-z]?|[一二三四五六七八九十]+)"
_LIST = rf"\(?{_NUMBER}\)?(?: ?[、,及和與&] ?\(?{_NUMBER}\)?)*"
_CITATION = re.compile(
    rf"項次 ?:? ?第?({_LIST})項?|第 ?({_LIST}) ?項次?|^({_LIST})(?:$|[.、:] ?(?!\d)|(?<=\)))"
)
_FILLER = re.compile("符合|使用計畫書|計畫書|[及和與之。;·]")
_DENIAL = re.compile("[不未]符|非")
_UNTICKED = re.compile("[□☐] ?[是否]")
_ANSWER = re.compile(
    r"[■☑☒✓✔vV]? ?(?:(?P<yes>是(?!否)|yes\b|y\b|符合$)|否|no\b(?!\.)|n$|[不未]符合)"
    r"[\s,，。:：;；、]*",
    re.I,
)


def parts(text: str, *prefixes: str) -> dict[str, str]:
    """The text after each prefix that starts a line. What comes before any is under "".

    >>> parts("K-201\\n位置：裂解區", prose.LOCATION)
    {'': 'K-201', '位置：': '裂解區'}
    """
    found: dict[str, list[str]] = {"": []}
    current = ""
    for line in text.split("\n"):
        if prefix := next((p for p in prefixes if line.startswith(p) and p not in found), None):
            current, line = prefix, line.removeprefix(prefix)
        found.setdefault(current, []).append(line)
    return {prefix: "\n".join(found.get(prefix, [])).strip() for prefix in ("", *prefixes)}


def use_named(name: str) -> str:
    """The occasion that the form prints as `name`, or "" if there is none."""
    with translation.override("zh-hant"):
        return next((use.value for use in Use if fold(str(use.label)) == fold(name)), "")


def explanation(text: str) -> dict[str, Any]:
    """Field 18."""
    first, _, rest = text.partition("\n")
    use = use_named(first.removeprefix(prose.USE)) if first.startswith(prose.USE) else ""
    found = parts(rest if use else text, prose.CAUSE, prose.ROUTINE_SOURCE)
    cause = "\n".join(filter(None, [found[""], found[prose.CAUSE]]))
    return {"use": use, "cause": cause, "routine_source": found[prose.ROUTINE_SOURCE]}


def answer(text: str) -> tuple[bool | None, str]:
    """Field 26's 是 or 否, and the text after it.

    >>> answer("□是 ■否"), answer("是，項次1")
    ((False, ''), (True, '項次1'))
    """
    text = _UNTICKED.sub("", text).strip()
    match = _ANSWER.match(text)
    return (bool(match["yes"]), text[match.end() :]) if match else (None, text)


def cited(text: str, items: Iterable[UsageItem | ReductionItem]) -> tuple[list[str], str]:
    """The numbers of the plan's items that the text cites, and the lines that say anything more."""
    with translation.override("zh-hant"):
        plan = {item.number: item.text for item in items}
    known = {fold(number): number for number in plan if "." not in number} | {n: n for n in plan}
    numbers, more = set(), []
    for line in text.split("\n"):
        if is_blank(line):
            continue
        plain = narrow(line)
        lists = " ".join(filter(None, (n for found in _CITATION.findall(plain) for n in found)))
        typed = re.findall(_NUMBER, lists)
        here = [known.get(n) or known.get(_NUMERALS.get(n, n.lower())) for n in typed]
        rest = _CITATION.sub("", plain)
        wording = "".join(fold(plan[number]) for number in here if number)
        if not _DENIAL.search(rest) or fold(rest) in wording:
            numbers.update(here)
        if None in here or (fold(rest) not in wording and _FILLER.sub("", fold(rest))):
            more.append(line)
    return [number for number in plan if number in numbers], "\n".join(more)
