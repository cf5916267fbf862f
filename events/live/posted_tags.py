"""Which channel a posted tag is: the one that it names, or the one that a saved source says."""

from functools import cached_property
from typing import Any, NamedTuple

from events.imports.ids import parse_id
from events.imports.mapping import Interview
from events.imports.readings import ReadingsImporter
from events.imports.readings.sources import Mapping, Profile
from events.models import Tag
from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow
from events.tables.problems import locating
from plants.models import Plant

_BEARING = ("molar_mass", "reference_temperature", "reference_pressure", "valid", "invalid")


class Known(NamedTuple):
    profile: Profile
    mapping: Mapping
    text: str  # As the source spells it, since pipes and sensors are named after that
    is_saved: bool = False


class PostedTags:
    def __init__(self, plant: Plant, answers: dict[str, Any]) -> None:
        self.plant, self.answers = plant, answers
        self.profiles: dict[str, Profile] = {}
        with locating("source"):
            self._own = self._profile(answers["source"])
        self._found: dict[str, Known] = {}

    def find(self, tag: str) -> Known:
        if tag not in self._found:
            self._found[tag] = self._find(narrow(tag))
        return self._found[tag]

    def _find(self, tag: str) -> Known:
        code, *rest = tag.split(":")
        try:
            if len(rest) < 2 and parse_id(code) in self._own.flares:
                return Known(self._own, self._own.from_flag(tag), tag)
        except BadInput:
            if not self._saved(tag):
                raise
        if not (found := self._saved(tag)):
            raise BadInput(
                "“%(tag)s” is not a flare's id, nor FLARE:QUANTITY, nor a tag of a saved source. "
                "The flares are: %(flares)s.",
                tag=excerpt(tag),
                flares=", ".join(self._own.flares),
            )
        if len({(each.flare, each.quantity, _bearing(each)) for each in found}) > 1:
            raise BadInput(
                "The saved sources say different things of “%(tag)s”: %(names)s. Name one as "
                "“source”, or send the tag as FLARE:QUANTITY.",
                tag=excerpt(tag),
                names=", ".join(f"{each.source} ({each})" for each in found),
            )
        first = found[0]
        if first.quantity and not first.flare:
            raise BadInput(
                "The source “%(name)s” doesn't say which flare “%(tag)s” is for. Send it as "
                "FLARE:QUANTITY.",
                name=first.source.name,
                tag=excerpt(tag),
            )
        profile = self._profile(first.source.name)
        return Known(profile, Mapping(first.flare, first.quantity), first.text, is_saved=True)

    def _saved(self, tag: str) -> list[Tag]:
        """A saved heading also answers to its instrument's name alone, if just one does."""
        fold, whole = self._own.fold, self._own.fold(tag)
        if exact := [each for each in self._tags if fold(each.text) == whole]:
            return exact
        near = [each for each in self._tags if whole in map(fold, self._own.spellings(each.text))]
        return near if len({each.source_id for each in near}) == len(near) else []

    @cached_property
    def _tags(self) -> list[Tag]:
        tags = Tag.objects.filter(source__plant=self.plant, source__kind=ReadingsImporter.kind)
        if source := self._own.questions.source:
            tags = tags.filter(source=source)
        return list(tags.select_related("source", "flare"))

    def _profile(self, source: str) -> Profile:
        if source not in self.profiles:
            answers = self.answers | {"source": source}
            interview = Interview(answers, ReadingsImporter.kind, self.plant)
            self.profiles[source] = Profile(self.plant, ["posted"], interview, "")
        return self.profiles[source]


def _bearing(tag: Tag) -> str:
    """The source's answers that could change a posted figure."""
    return repr([tag.source.answers.get(name) for name in _BEARING])
