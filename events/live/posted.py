"""Readings posted as JSON. They become series as a file's columns do, and are settled alike."""

from collections import defaultdict, deque
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, NamedTuple

from django.utils import timezone
from pydantic import BaseModel, BeforeValidator, Field, WithJsonSchema

from events.imports.mapping import field_name
from events.imports.readings import steps, units
from events.imports.readings.feeds import Feed, disagreement
from events.imports.readings.headings import FLOW, Certainty, Guess, Role
from events.imports.readings.layout import Column
from events.imports.readings.meanings import (
    Meaning,
    refuse_total_with_parts,
    refuse_two_units,
    with_pipes,
    with_sensors,
)
from events.imports.readings.series import Clash, Context, Key, Series, Spot, in_order
from events.imports.readings.settling import Settler
from events.imports.readings.sources import Profile
from events.imports.readings.statuses import Statuses
from events.imports.readings.tags import Tags
from events.imports.readings.values import is_number, parse_reading
from events.live.posted_tags import Known, PostedTags
from events.models.sources import AMOUNTS, COUNTER
from events.monitoring.runs import DAY, HOUR, INVALID, second_of
from events.monitoring.store import Disagreement, Target
from events.rules.messages import BadInput, Message
from events.rules.parsing import FIRST_YEAR, LAST_YEAR, excerpt
from events.tables.problems import Problems, located, locating
from plants import clock
from plants.models import Plant

MOST_READINGS = 50_000


def _digits(value: object) -> object:
    """The body is parsed with Decimal, so a number is still as it was written."""
    return str(value) if type(value) in (int, Decimal) else "" if value is None else value


Cell = Annotated[
    str, BeforeValidator(_digits), WithJsonSchema({"type": ["number", "string", "null"]})
]


class Item(BaseModel, extra="forbid"):
    """A misspelt field is refused: a status that was passed over would count a bad reading."""

    tag: str = Field(max_length=200, description="A flare's id, FLARE:QUANTITY, or a saved tag")
    start: str = Field(description="ISO 8601, with an offset or Z")
    minutes: Cell = Field(description="How long the reading lasts, up to 1440")
    value: Cell = Field(description="Null or a word is a gap")
    unit: str
    status: Cell = ""


class Post(BaseModel, extra="forbid"):
    """Beside the readings are the answers that `import_readings` takes as flags."""

    readings: list[Item] = Field(min_length=1, max_length=MOST_READINGS)
    source: str = Field("", description="The saved source whose tags and answers to use")
    valid: list[Cell] = Field([], description="The statuses that mark a valid reading")
    molar_mass: Cell = Field("", description="In kg/kmol, for readings in kilograms")
    reference_temperature: Cell = Field("", description="In °C, of Sm³, SCF or m³")
    reference_pressure: Cell = Field("", description="In kPa absolute, of Sm³, SCF or m³")


class _Row(NamedTuple):
    second: int
    number: int
    text: str


class Posted:
    """One body's readings, in `batch`. It refuses them all if anything is wrong or in doubt."""

    def __init__(self, plant: Plant, post: Post) -> None:
        self._post, self._settler = post, Settler(plant)
        self.batch = self._settler.batch
        self._tags = PostedTags(plant, post.model_dump(exclude={"readings"}))
        self._statuses: dict[Profile, Statuses] = {}
        self._judged: set[tuple[Profile, str]] = set()
        cells = list({item.status for item in post.readings})
        self._status_column = Column(0, "", cells, Guess(Certainty.UNKNOWN), Role.STATUS)
        self._latest = _second(clock.now()) + HOUR

        found: dict[Profile, dict[Series, Meaning]] = defaultdict(dict)
        for (known, unit, step), rows in self._rows().items():
            series = _series(Key(tag=known.text, unit=unit, step=step), rows)
            found[known.profile][series] = _meaning(known, unit)
        for profile, meanings in found.items():
            refuse_total_with_parts(meanings)
            refuse_two_units(meanings)
            placed, tags = with_pipes(profile.questions, with_sensors(meanings)), Tags(profile)
            self._settler.feeds += [Feed(*pair, tags, 0) for pair in placed.items()]
            for series in meanings.keys() - placed.keys():
                _leave_out(profile, series.key.tag)
        deque(self._settler.settle(), 0)
        if question := next(self._questions(), None):
            raise question

    @property
    def notes(self) -> list[Message]:
        interviews = (each.questions.interview for each in self._tags.profiles.values())
        notes = [note for each in interviews for note in each.notes.values()]
        if self._settler.unweighed:
            notes.append(Message("Masses with no molar mass for their time count as missing."))
        return notes

    def explain(self, error: Disagreement) -> BadInput:
        """Only storing shows that two tags are one channel, as on a shared meter."""
        _channel, day, (old, *_others), new = error.change
        here, there = (
            self._settler.feeds[each.run.file].place_of(second_of(day, each.start))
            for each in (new, old)
        )
        return disagreement(here, new.shown, there, old.shown)

    def _rows(self) -> dict[tuple[Known, str, int], list[_Row]]:
        rows, problems = defaultdict(list), Problems()
        for number, item in enumerate(self._post.readings):
            place = _place(number)
            with problems.collecting():
                with locating(f"{place}.tag"):
                    known = self._tags.find(item.tag)
                if not known.mapping.quantity:
                    _leave_out(known.profile, item.tag)
                    continue
                with locating(f"{place}.start"):
                    second = _start(item.start)
                with locating(f"{place}.minutes"):
                    step = _step(item.minutes, second)
                with locating(f"{place}.unit"):
                    _check_unit(item, known.mapping.quantity)
                text = self._text(item, known.profile, place)
                # The hour that is running may be sent. A longer time would be gas not yet burned.
                if text and INVALID not in text and second + step > self._latest:
                    raise located(f"{place}.start", Message("This time is in the future."))
                rows[known, item.unit, step].append(_Row(second, number, text))
        problems.raise_any()
        return rows

    def _text(self, item: Item, profile: Profile, place: str) -> str:
        with locating(f"{place}.value"):
            if not item.status.strip():
                return parse_reading(item.value)
            if profile not in self._statuses:
                self._statuses[profile] = Statuses(profile.questions)
            statuses = self._statuses[profile]
            text = statuses.apply([item.value], {self._status_column: [item.status]})
        is_new = (profile, item.status) not in self._judged
        if is_new and is_number(item.value) and not self._post.valid:
            self._judged.add((profile, item.status))
            statuses.ask()
            if profile.questions.interview.open.pop("valid", None):
                cause = Message(
                    "The status “%(status)s” is not known. List those that mark a valid reading "
                    "in “valid”, beside “readings”.",
                    status=excerpt(item.status),
                )
                raise located(f"{place}.status", cause)
        return text

    def _questions(self) -> Iterator[BadInput]:
        for feed in self._settler.feeds:
            flare = feed.meaning.target.flare
            if flare and field_name("quantity", feed.name) in feed.questions.interview.open:
                cause = Message(
                    "“%(tag)s” looks like a counter's running total. Send it as %(flare)s:counter, "
                    "or as %(flare)s:flow if it is each interval's own flow.",
                    tag=feed.name,
                    flare=flare.code,
                )
                yield located(f"{feed.series.named_at}.tag", cause)
        for profile in self._tags.profiles.values():
            for name, question in profile.questions.interview.open.items():
                yield located(name if name in Post.model_fields else "readings", question)


def _place(number: int) -> str:
    return f"readings[{number}]"


def _leave_out(profile: Profile, tag: str) -> None:
    profile.questions.note(Message("“%(tag)s” was not used.", tag=excerpt(tag)))


def _second(moment: datetime) -> int:
    local = timezone.localtime(moment)
    return second_of(local.date(), local.hour * HOUR + local.minute * 60 + local.second)


def _start(text: str) -> int:
    """A time with no offset is refused: a historian's is as often UTC as Taipei's."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if not (moment and moment.tzinfo and FIRST_YEAR <= moment.year <= LAST_YEAR):
        raise BadInput(
            "“%(value)s” is not a time with its offset, such as 2026-03-04T08:00+08:00.",
            value=excerpt(text),
        )
    return _second(moment)


def _step(minutes: str, second: int) -> int:
    step = units.parse_interval(minutes)
    if not step or (step == DAY and second % DAY):
        raise BadInput("A reading lasts from a second to a day, and a day starts at midnight.")
    return step


def _quantity(said: str) -> str:
    return FLOW if said in (COUNTER, AMOUNTS) else said


def _check_unit(item: Item, said: str) -> None:
    unit = units.find_unit(item.unit)
    if not (unit and units.fits(item.unit, _quantity(said))) or (said == COUNTER and unit.per):
        raise BadInput(
            "“%(tag)s” can't be taken in “%(unit)s”.",
            tag=excerpt(item.tag),
            unit=excerpt(item.unit),
        )


def _meaning(known: Known, unit: str) -> Meaning:
    flare, said, _unit = known.mapping
    target = Target(flare, _quantity(said))
    is_pipe = known.is_saved and target.quantity == FLOW
    return Meaning(target, unit, said, False, units.split_unit(known.text)[0] if is_pipe else "")


def _series(key: Key, rows: list[_Row]) -> Series:
    def spots(second: int) -> list[Spot]:
        """Those that start nearest: the settler steadies a clock, and a counter is read later."""
        nearest = min(rows, key=lambda row: abs(row.second - second)).second
        return [Spot(_place(row.number), row.number) for row in rows if row.second == nearest]

    first = _place(rows[0].number)
    series = Series(key, Context(first, stamp="start", is_zoned=True), Message(first), spots)
    try:
        times, texts = in_order((row.second for row in rows), [row.text for row in rows])
    except Clash as clash:
        at = [row for row in rows if row.second == clash.second]
        here, there = (
            _place(next(row.number for row in at if row.text == text))
            for text in (clash.other, clash.first)
        )
        raise disagreement(here, clash.other, there, clash.first) from None
    for earlier, later in pairwise(steps.steadied(times)):
        if later - earlier < key.step:
            cause = Message("It starts before %(other)s ends.", other=series.place_of(earlier))
            raise located(f"{series.place_of(later)}.start", cause)
    series.add(times, "\n".join(texts))
    return series
