"""Give several drafts the same values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from events.drafts import drafting
from events.figures.workings import Workings
from events.models import Inputs, Version
from events.signoff.moves import Refused
from plants.models import User

DEFAULTS = {field.name: field.get_default() for field in Inputs._meta.fields}
# A report gives one of each pair, never both.
_PAIRS = {"usage_items": "outside_plan", "sampled_minute": "continuous_monitor"}
RIVALS = _PAIRS | {other: one for one, other in _PAIRS.items()}


def is_blank(name: str, value: Any) -> bool:
    if name == "composition":
        return not any(row["text"] for row in value)
    return bool(value == DEFAULTS[name])


@dataclass(frozen=True)
class Filling:
    """What one draft is to receive."""

    work: Workings
    values: dict[str, Any]

    @property
    def replaced(self) -> list[str]:
        """The inputs that hold something else now."""
        old = self.work.version.typed_values()
        return [
            name
            for name, value in old.items()
            if self.values.get(name, value) != value and not is_blank(name, value)
        ]


def plan(work: Workings, typed: dict[str, Any], earlier: Version | None) -> Filling:
    """What was typed replaces the draft's values. The earlier report only fills what is blank."""
    rivals = [RIVALS[name] for name in typed if name in RIVALS and not is_blank(name, typed[name])]
    values = {name: DEFAULTS[name] for name in rivals} | typed
    if "sampled_minute" in rivals or values.get("sampled_day") == work.day:
        values["sampled_day"] = None
    uses = {item.use for item in work.plan_usage if item.number in typed.get("usage_items", [])}
    if len(uses) == 1 and not work.version.use:
        values.setdefault("use", uses.pop())
    if typed.get("reduction_items"):
        values.setdefault("follows_measures", True)
    if earlier:
        taken = _taken(earlier, work.version.typed_values() | values)
        # The checks look for what is left of one original, and its analysis matters most.
        if "composition" in taken or (taken and not work.version.copied_from_id):
            taken["copied_from"] = earlier
        values |= taken
    return Filling(work, values)


def _taken(earlier: Version, own: dict[str, Any]) -> dict[str, Any]:
    filled = {name for name, value in own.items() if not is_blank(name, value)}
    # Each event has its own cause, and a flow means what its meter says.
    kept = {"cause", *filled, *(RIVALS[name] for name in filled & RIVALS.keys())}
    if "flow_reading" in filled:
        kept.add("meter")
    if "meter" in kept and own["meter"] != earlier.meter:
        kept.add("meter_molar_mass")
    if "usage_items" in kept and own["usage_items"] != earlier.usage_items:
        kept |= {"use", "routine_controlled", "routine_source"}
    if own["follows_measures"] not in (None, earlier.follows_measures):
        kept |= {"reduction_items", "improvement"}
    return {
        name: value
        for name, value in drafting.reusable_values(earlier).items()
        if name not in kept and not is_blank(name, value)
    }


@transaction.atomic
def fill(
    user: User, fillings: Sequence[Filling], evidence: Sequence[tuple[str, bytes]]
) -> list[Version]:
    """Save all of them, or none."""
    saved = []
    for filling in fillings:
        version = filling.work.version
        try:
            saved.append(drafting.save(user, version, filling.values, revision=version.revision))
            if evidence:
                drafting.attach(user, version, evidence)
        except Refused as refusal:
            raise Refused("%(place)s: %(cause)s", place=version.report, cause=refusal) from refusal
    return saved
