"""How tables name plants and flares."""

import re

from events.rules.messages import BadInput
from events.rules.parsing import narrow

PLANT_NAMES = ("管制編號", "control number", "公私場所代號", "control no", "cno", "plant id")
FLARE_NAMES = ("燃燒塔編號", "flare id", "廢氣燃燒塔編號", "燃燒塔", "flare", "flare no")
# Under a looser heading, the cells must look like the ids on a permit.
PLANT_WORDING, PLANT_LOOKS = (
    ".*(?:[管列]|場所|廠|事業|plant|site|facility|control).*",
    r"[A-Z][A-Z\d]\d{6}",
)
FLARE_WORDING = ".*(?:塔|設[備施]|flare|equipment|device).*"
FLARE_LOOKS = r"A\d{3}(?:\W+A\d{3})*"

_BETWEEN_IDS = re.compile(r"[,、/+&; ]+")
# Only what a flare is called. "A001 母火" is another meter, and "A001 及二號塔" is two flares.
_NAME = r"(?:(?![及與和])[\d一-鿿]){0,12}(?:燃燒塔|火炬)|(?:(?!AND |OR )[A-Z]+ ){0,3}FLARE"
_ID = r"[A-Z]+-?\d+[A-Z]?"
_NAMED_ID = re.compile(rf"({_ID})(?!\d)[ (:_-]*(?:{_NAME})\)?|(?:{_NAME})[ (:_-]*({_ID})\)?")


def parse_id(text: str) -> str:
    """A plant's or a flare's id, in any case or width.

    >>> parse_id(" ａ001 ")
    'A001'
    """
    return narrow(text).upper()


def parse_flare(text: str) -> str:
    """
    >>> [parse_flare(text) for text in ("A001 高架燃燒塔", "Ground flare (a002)", "A001 母火")]
    ['A001', 'A002', 'A001 母火']
    """
    named = _NAMED_ID.fullmatch(code := parse_id(text))
    return (named[1] or named[2]) if named and re.search(r"[^A-Z\d_-]", code) else code


def parse_ids(text: str) -> list[str]:
    """One flare's id, or those of a shared meter."""
    if ids := [each for each in _BETWEEN_IDS.split(parse_flare(text)) if each]:
        return ids
    raise BadInput("The cell is empty.")
