"""What people have said about tags, by flag, on a page or in a saved source; and saving it."""

import re
from typing import NamedTuple

from django.utils.translation import gettext as _

from events.imports.ids import parse_id
from events.imports.mapping import LEAVE_OUT, Interview, field_name
from events.imports.readings import cems
from events.imports.readings.headings import FLOW, FLOW_WORD, INSTRUMENT, Vocabulary, role_of
from events.imports.readings.questions import Questions
from events.imports.readings.units import find_unit, split_unit
from events.models import Source, catalogue
from events.models.meters import QUANTITIES
from events.models.sources import AMOUNTS, COUNTER
from events.rules.messages import BadInput, Message
from events.rules.parsing import clean_text, excerpt, narrow
from plants.models import Flare, Plant

_VALUE_WORD = re.compile(r"(?i)(?<=\S) (?:value[sy]?|mean|avg|average|平均值?|數值|讀值)$")


class Mapping(NamedTuple):
    flare: Flare | None
    quantity: str  # Blank leaves the tag out.
    unit: str = ""


class Profile:
    """One plant's files of one shape, and all that has been said about them."""

    def __init__(self, plant: Plant, shape: list[str], interview: Interview, name: str) -> None:
        self.plant, self.shape = plant, shape
        self.flares = {flare.code: flare for flare in plant.flares.all()}
        self.words = Vocabulary(self.flares, catalogue(plant))
        self.questions = Questions(interview, shape, name, plant)
        sources = list(plant.sources.filter(kind=interview.kind))
        self.questions.recall(self._find(interview, sources), sources)
        recalled = self.questions.source or self.questions.lender
        self._saved: dict[str, list[Mapping]] = {}
        for tag in recalled.tags.select_related("flare") if recalled else ():
            mapping = Mapping(tag.flare, tag.quantity, tag.unit)
            self._saved.setdefault(self.fold(tag.text), []).append(mapping)
        self._flags: dict[str, list[str]] = {}
        for flag in self.questions.given_list("map"):
            text, _sign, meaning = flag.rpartition("=")
            if not meaning and "=" in text:  # TAG=A001:C2=
                text, _sign, meaning = text.rpartition("=")
                meaning += "="
            if not (text and meaning):
                raise BadInput("“%(value)s” is not TAG=FLARE:QUANTITY.", value=excerpt(flag))
            self._flags.setdefault(self.fold(text), []).append(meaning)
        self.used_flags: set[str] = set()
        self._to_save: dict[str, list[Mapping]] = {}

    @property
    def unused_flags(self) -> set[str]:
        return self._flags.keys() - self.used_flags

    def fold(self, tag: str) -> str:
        text = narrow(tag)
        return "".join((cems.as_tag(text) if self.shape == cems.SHAPE else text).upper().split())

    def _find(self, interview: Interview, sources: list[Source]) -> Source | None:
        named = {source.name: source for source in sources}
        fitting = [source for source in sources if source.shape == self.shape]
        if name := self.questions.given("source"):
            if name not in named:
                raise BadInput(
                    "%(plant)s has no source “%(name)s”. Its sources are: %(names)s.",
                    plant=self.plant.control_no,
                    name=excerpt(name),
                    names=", ".join(named) or "—",
                )
        elif (name := interview.answers.get("save_source", "")) not in named:
            name = fitting[0].name if len(fitting) == 1 else ""
        if len(fitting) > 1 and not interview.answers.get("save_source"):
            question = Message("Several saved sources fit this file. Choose one.")
            choices = [
                (each.name, each.name) for each in (*fitting, *filter(None, [named.get(name)]))
            ]
            name = self.questions.choose(
                "source", _("Name of the source"), [*dict(choices).items()], question
            )
            self.questions.to_save.pop("source", None)
            interview.insist()
        return named.get(name)

    def mappings(self, tag: str) -> list[Mapping]:
        """Several, where a code means one thing at one flare and another at the next."""
        keys = list(map(self.fold, self.spellings(tag)))
        saved = next((self._saved[key] for key in keys if key in self._saved), [])
        given = self._from_page(tag)
        if not given and (key := next((key for key in keys if key in self._flags), None)):
            self.used_flags.add(key)
            given = [self.from_flag(meaning) for meaning in self._flags[key]]
            if all(each.flare for each in given) and self.shape == cems.SHAPE:
                given += [old for old in saved if old.flare not in {each.flare for each in given}]
        if given:
            self._to_save[tag] = given
        elif saved:
            self._to_save.setdefault(tag, saved)
        return given or saved

    def spellings(self, tag: str) -> list[str]:
        """A heading may go without its unit, and a flow's by its instrument alone."""
        name = split_unit(tag)[0]
        first = name.partition(" ")[0]
        is_instrument = first != name and INSTRUMENT.fullmatch(first) and not role_of(name)
        return [
            tag,
            name,
            _VALUE_WORD.sub("", name),
            *[first] * bool(is_instrument and self.words.guess(tag).quantity == FLOW),
        ]

    def is_used(self, tag: str) -> bool | None:
        """None if nobody has said."""
        found = self.mappings(tag)
        return any(each.quantity for each in found) if found else None

    def _from_page(self, tag: str) -> list[Mapping]:
        flare, quantity, unit = (self.questions.given(field_name(p, tag)) for p in Mapping._fields)
        if quantity == LEAVE_OUT:
            return [Mapping(None, "")]
        if not self._is_quantity(quantity):
            return []
        return [Mapping(self.flares.get(flare), quantity, unit if find_unit(unit) else "")]

    def _is_quantity(self, key: str) -> bool:
        return key in {*QUANTITIES, COUNTER, AMOUNTS} or bool(self.words.catalogue.get(key))

    def from_flag(self, meaning: str) -> Mapping:
        if meaning.strip() == LEAVE_OUT:
            return Mapping(None, "")
        parts = [part.strip() for part in meaning.split(":", 2)]
        if parse_id(parts[0]) not in self.flares and self._quantity(parts[0]):
            parts.insert(0, "")
        code, name, unit = [*parts, "", ""][:3]
        if code not in ("", "*") and parse_id(code) not in self.flares:
            raise self.no_such_flare(code)
        flare = self.flares.get(parse_id(code))
        if name == LEAVE_OUT:
            return Mapping(flare, "")
        if not (quantity := self._quantity(name) if name else FLOW):
            raise BadInput(
                "“%(value)s” is not a species, nor one of: %(names)s.",
                value=excerpt(name),
                names=", ".join(sorted([*QUANTITIES, COUNTER])),
            )
        return Mapping(flare, quantity, unit[:30])

    def _quantity(self, name: str) -> str:
        if name.lower() == FLOW:  # Spelled out, it says that the figures are not a counter's.
            return AMOUNTS
        if self._is_quantity(name.lower()):
            return name.lower()
        species = self.words.catalogue.find(name)
        return species.key if species else ""

    def no_such_flare(self, code: str) -> BadInput:
        return BadInput(
            "%(plant)s has no flare “%(value)s”. Its flares are: %(flares)s.",
            plant=self.plant.control_no,
            value=excerpt(code),
            flares=", ".join(self.flares),
        )

    def save(self, name: str) -> None:
        """With no name, it is saved only if something new was said. Hold the plant's lock."""
        tags = self._to_save
        if not name:
            # The next file headed only 流量 may well be another flare's.
            tags = {
                tag: found
                for tag, found in tags.items()
                if not (found[0].flare and FLOW_WORD.fullmatch(split_unit(tag)[0]))
            }
            is_new = any(self._saved.get(self.fold(tag)) != found for tag, found in tags.items())
            if not (is_new or self.questions.is_new):
                return
        source = self.questions.save(name)
        stored = list(source.tags.all())
        for text, mappings in tags.items():
            old = [tag for tag in stored if self.fold(tag.text) == self.fold(text)]
            if [(tag.flare, tag.quantity, tag.unit) for tag in old] != mappings:
                for tag in old:
                    tag.delete()
                    stored.remove(tag)
                for each in {each.flare: each for each in mappings}.values():
                    stored.append(source.tags.create(text=clean_text(text), **each._asdict()))
