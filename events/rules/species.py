"""The species a gas analysis may hold, and the ways people spell them."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files
from types import MappingProxyType


@dataclass(frozen=True, kw_only=True)
class Species:
    """A compound or a lump. `key` is stored in the database and `label` prints on the form."""

    key: str
    label: str
    molar_mass: Decimal
    net_heat_kj_mol: Decimal
    is_voc: bool
    source: str
    name_zh: str = ""
    formula: str = ""
    cas: str = ""
    # A formula is a spelling only where it is listed here, since isomers share theirs.
    spellings: tuple[str, ...] = ()


def _built_in() -> Iterator[Species]:
    table = files("events.rules").joinpath("species.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(table.splitlines()):
        yield Species(
            key=row["key"],
            label=row["label"],
            molar_mass=Decimal(row["molar_mass"]),
            net_heat_kj_mol=Decimal(row["net_heat_kj_mol"]),
            is_voc=row["is_voc"] == "yes",
            source=row["source"],
            name_zh=row["name_zh"],
            formula=row["formula"],
            cas=row["cas"],
            spellings=tuple(filter(None, row["spellings"].split("|"))),
        )


BUILT_IN: dict[str, Species] = {species.key: species for species in _built_in()}

FORM_ROWS: tuple[tuple[str, str], ...] = (
    ("hydrogen", "%"),
    ("oxygen", "%"),
    ("nitrogen", "%"),
    ("carbon-dioxide", "%"),
    ("methane", "%"),
    ("ethane", "%"),
    ("ethylene", "%"),
    ("propane", "%"),
    ("propylene", "%"),
    ("c4", "%"),
    ("c5", "%"),
    ("c6-plus", "%"),
    ("hydrogen-sulfide", "ppm"),
)

# = and + are kept: C2= is not C2, and C5+ is not C5. So is the dash of C3-, "C3 and lighter".
_PUNCTUATION = re.compile(r"[\s,_'‘’`()\u200b\ufeff]|[-‐–−](?!$)")
_INDEX_ORDER = re.compile(r"(.{4,}?),\s*(n|i|iso|o|m|p|cis|trans|\d(?:[-,]\d)?)-?", re.IGNORECASE)
_NAME_BREAKS = re.compile(
    r"[()]|,\s|\s[-/]\s|(?<=[一-鿿])[\s/]*(?=(?:\d(?:,\d)*-)?[A-Za-z])"
    r"|[\s/]+(?=(?:\d(?:,\d)*-)?[一-鿿])"
)
_REMARKS = {"gas", "gaseous", "liquid", "anhydrous", "allisomers", "mixedisomers", "orn-"}
_OPEN_LUMPS = {"c5": "c5|pentane|碳五|戊烷", "n-heptane": "c7|heptane|碳七|庚烷"}


def fold(spelling: str) -> str:
    """What is left of a name without case, width, spacing and punctuation.

    >>> fold("ｉ－Ｃ４"), fold("H₂S"), fold("C4's")
    ('ic4', 'h2s', 'c4s')
    """
    text = unicodedata.normalize("NFKC", spelling).strip()
    # Cobalt, which must not pass for carbon monoxide.
    return text if text == "Co" else _PUNCTUATION.sub("", text.casefold())


def proposal(spelling: str) -> Species | None:
    """What to offer for an open-ended lump. How heavy it is, only the plant can say.

    >>> [proposal(name).key for name in ("C5+", "C7 plus", "碳五以上")], proposal("C5+C6")
    (['c5', 'n-heptane', 'c5'], None)
    """
    name = fold(unicodedata.normalize("NFKC", spelling).partition("(")[0])
    for key, names in _OPEN_LUMPS.items():
        lump = rf"\+({names})|({names})s?(\+|plus|以上)s?"
        if re.fullmatch(rf"(other)?({lump})(hydrocarbons?)?", name):
            return BUILT_IN[key]
    return None


def _names(species: Species) -> set[str]:
    names = (species.key, species.label, species.name_zh, species.cas, *species.spellings)
    return {fold(name) for name in names if name}


_BUILT_IN_NAMES = {name: species for species in BUILT_IN.values() for name in _names(species)}


class Catalogue:
    """The built-in species, a plant's own, and the spellings it has mapped to their keys."""

    def __init__(
        self, own: Iterable[Species] = (), aliases: Mapping[str, str] = MappingProxyType({})
    ) -> None:
        self._own = own = list(own)
        self._by_key = BUILT_IN | {species.key: species for species in own}
        self._by_name = {
            **_BUILT_IN_NAMES,
            **{fold(name): found for name, key in aliases.items() if (found := self.get(key))},
            **{fold(name): s for s in own for name in (s.label, s.name_zh) if name},
        }
        self._by_name.pop("", None)

    def __iter__(self) -> Iterator[Species]:
        return iter(self._by_key.values())

    def get(self, key: str) -> Species | None:
        return self._by_key.get(key)

    def find(self, spelling: str) -> Species | None:
        """The species that a spelling stands for. A near miss is no match.

        >>> [Catalogue().find(name).key for name in ("C2=", "Butane, N-", "丙烯 (C3H6)")]
        ['ethylene', 'n-butane', 'propylene']
        >>> Catalogue().find("C5+"), Catalogue().find("Methane (C2)")
        (None, None)
        """
        text = " ".join(unicodedata.normalize("NFKC", spelling).split())
        return self._one_name(text) or self._several_names(text)

    def is_remembered(self, spelling: str) -> bool:
        """Whether a spelling means what it does only because the plant mapped it."""
        return self.find(spelling) != Catalogue(self._own).find(spelling)

    def _one_name(self, text: str) -> Species | None:
        if found := self._by_name.get(fold(text)):
            return found
        inverted = _INDEX_ORDER.fullmatch(text)
        return self._by_name.get(fold(inverted[2] + inverted[1])) if inverted else None

    def _several_names(self, text: str) -> Species | None:
        """Such as "甲烷 (CH4)". Every part must say the same thing."""
        parts = [part.strip() for part in _NAME_BREAKS.split(text)]
        named = {part: self._one_name(part) for part in parts if fold(part) not in {"", *_REMARKS}}
        found = set(filter(None, named.values()))
        if len(found) != 1:
            return None
        species = found.pop()
        agree = all(match or fold(part) == fold(species.formula) for part, match in named.items())
        return species if agree else None
