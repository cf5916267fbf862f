"""A draft may follow the instruments while its form is open. What the person leaves as it was
shown takes the newer figures, and what they change is theirs."""

from decimal import Decimal
from zlib import crc32

from events.drafts.drafting import FOLLOWED
from events.models import Version

ROW = "row"


def fingerprint(version: Version) -> str:
    """Of each input that the instruments fill, and each concentration."""
    marks = [_mark(name, getattr(version, name)) for name in FOLLOWED if name != "composition"]
    return " ".join([*marks, *_rows(version)])


def catch_up(typed: Version, stored: Version, shown: str) -> None:
    marks = set(shown.split())
    for name in FOLLOWED:
        is_ruled_out = name == "continuous_monitor" and typed.sampled_minute is not None
        if _mark(name, getattr(typed, name)) in marks and not is_ruled_out:
            setattr(typed, name, getattr(stored, name))
    rows, shown_rows = _rows(typed), {mark for mark in marks if mark.startswith(ROW)}
    # An analysis that the person has altered or brought is never mixed with a later one.
    if marks and (shown_rows <= rows.keys() if shown_rows else not rows):
        newer = {row["species"]: row for row in stored.composition if row["text"]}
        added = {row["species"]: row for mark, row in rows.items() if mark not in shown_rows}
        kept = {row["species"]: row for row in typed.composition}
        typed.composition = list((kept | newer | added).values())


def _rows(version: Version) -> dict[str, dict[str, str]]:
    return {_mark(ROW, sorted(row.items())): row for row in version.composition if row["text"]}


def _mark(name: str, value: object) -> str:
    plain = value.normalize() if isinstance(value, Decimal) else value
    return f"{name}:{crc32(str(plain).encode()):x}"
