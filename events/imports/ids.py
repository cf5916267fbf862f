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


def parse_id(text: str) -> str:
    """A plant's or a flare's id, in any case or width.

    >>> parse_id(" ａ001 ")
    'A001'
    """
    return narrow(text).upper()


def parse_ids(text: str) -> list[str]:
    """One flare's id, or those of a shared meter."""
    if ids := [each for each in _BETWEEN_IDS.split(parse_id(text)) if each]:
        return ids
    raise BadInput("The cell is empty.")
