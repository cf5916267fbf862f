"""What is on a report's sheet but in none of its figures, and could still change one."""

import re

from events.imports.lab import units
from events.imports.reports.grid import Box, Form
from events.rules.messages import Message
from events.rules.parsing import excerpt

_OTHER_FLOW = re.compile(
    r"(?:[千仟萬k]|10\^?[3-6]|1,?000) ?(?:[ns]?m3|立方|標準立方)|(?<![a-z])(?:[as]m3|m+scf|scf)"
    r"|(?<![a-z/])m3|(?:m3|立方公尺|立方米) ?/ ?(?:h|小?時|min|分|s|秒)|cm[hm]|每小時"
    r"|[x×*] ?(?:1,?000|10\^?3)(?!\d)|(?:流量|單位).{0,8}(?:噸|公斤|千)|流量.{0,8}(?:kg|t/[hd])"
)
_OTHER_MASS = re.compile(r"噸|公克|(?<![a-z])(?:tons?|tonnes?|lbs?|(?:t|g) ?/ ?[hd日天]|kg ?/ ?h)")
_OTHER_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z]| ?\+ ?0?8)")
_ALL_IN_PARTS = re.compile(r"^(?!.*(?:%|h2s|硫)).*(?:單位|unit|濃度).{0,6}pp[mb]")
# In a field of prose, "最大流量 5,000 Nm3/hr" tells the story and says nothing of field 21.
_SPEAKS_OF_THE_FORM = re.compile(
    r"(?:濃度|成[分份]|組成|流量|排放量|時間)[^\d，。；,;]{0,8}"
    r"(?:單位|[以為係採][^\d，。；,;]{0,4}(?:wt|[重質]量|乾基|utc|gmt)|以.{1,12}(?:表示|計))"
    r"|^[^\d]{0,4}\d?[^\d]?單位 ?[:為]|^(?:註|※|備註)[^\d]*(?:wt|[重質]量百分|乾基)"
)
_FIGURE = re.compile(r"[<>≤≦]|(?:[<>≤≦約~] ?|[上下]午 ?)?\.?\d[\d,.:/ ~-]*\S{0,8}|n\.?d\.?")


def refuse_doubts(form: Form, *, is_past: bool) -> None:
    """A draft takes its analysis from the sheet. A past event takes its emissions."""
    asides = [line.species for line in form.lines if not line.concentration.text]
    prose = [
        Box(sentence, box.place)
        for box in (form.boxes[number] for number in ("18", "27", "28"))
        for sentence in re.split("[\n。]", box.text)
        if _SPEAKS_OF_THE_FORM.search(_plain(sentence))
    ]
    for box in (*form.strays, *asides, *prose):
        if _gives_another_unit(_plain(box.text), is_past=is_past):
            cause = Message(
                "“%(value)s” gives a unit or basis other than the form's: Nm³/day, kg/day, Taipei "
                "time, and each row's own unit by volume of the gas as burned. Convert the "
                "figures if need be, then take these words out.",
                value=excerpt(box.text),
            )
            raise box.error(cause)
    for box in (*form.beside_figures, *([] if is_past else form.beside_analysis)):
        text = _plain(box.text)
        if _FIGURE.fullmatch(text) or units.unit_of(text):
            cause = Message(
                "“%(value)s” is among the figures but belongs to no field. Put it in its field's "
                "cell, or take it out.",
                value=excerpt(box.text),
            )
            raise box.error(cause)


def _plain(text: str) -> str:
    return units.plain(text).lower()


def _gives_another_unit(text: str, *, is_past: bool) -> bool:
    if _OTHER_FLOW.search(text) or _OTHER_ZONE.search(text):
        return True
    if is_past:
        return bool(_OTHER_MASS.search(text))
    return bool(units.says_mass(text) or units.says_dry(text) or _ALL_IN_PARTS.search(text))
