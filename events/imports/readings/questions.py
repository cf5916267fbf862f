"""What the files leave unsaid: the answers given or saved, and the questions still open."""

from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from django import forms
from django.utils.translation import gettext as _

from events.imports.mapping import Answers
from events.imports.readings import units
from events.imports.readings.times import parse_zone
from events.rules.messages import BadInput, Message
from plants.models import Plant

T = TypeVar("T")


class Questions(Answers):
    """Those that only readings raise. An open question gives None or ""."""

    def typed(
        self, name: str, label: str, parse: Callable[[str], T], question: Message | None, flag: str
    ) -> T | None:
        """With no `question`, it may be left blank."""
        answer = self.answer(name)
        self.show(name, forms.CharField(label=label, initial=answer, required=False))
        try:
            if answer:
                return parse(answer)
        except BadInput as cause:
            question = Message("%(place)s: %(cause)s", place=label, cause=cause)
        if question:
            self.ask(name, question, flag)
        return None

    def stamp(self, default: str) -> str:
        question = Message("Say whether a time marks the start or the end of its interval.")
        label = _("What does a reading's time mark?")
        return self.choose("stamp", label, Plant.Stamp.choices, question, default)

    def date_order(self, example: str) -> str:
        choices = [
            ("mdy", _("Month, day, year")),
            ("dmy", _("Day, month, year")),
            ("ymd", _("Year, month, day")),
        ]
        question = Message(
            "The date “%(value)s” is ambiguous. Say which order it is in.", value=example
        )
        return self.choose("date_order", _("Order of the dates"), choices, question)

    def zone(self, *, is_in_doubt: bool) -> int | None:
        if not (is_in_doubt or self.answer("zone") or self.interview.is_on_page):
            return None
        question = Message("The file speaks of a time zone. Say which one its times are in.")
        label = _("Time zone, such as UTC or +08")
        zone = self.typed(
            "zone", label, parse_zone, question if is_in_doubt else None, "--zone UTC|+08"
        )
        if not is_in_doubt:
            field = self.interview.asked[f"{self.prefix}zone"]
            field.widget.attrs["placeholder"] = _("Taipei time")
        return zone

    def clock(self, place: Message | str, default: str) -> str:
        choices = [("next-day", _("They are on the next day")), ("as-written", _("As written"))]
        question = Message(
            "%(place)s: the clock runs backwards under one date. Say which day is meant.",
            place=place,
        )
        return self.choose("clock", _("Times after midnight"), choices, question, default)

    def merged(self, place: Message) -> str:
        choices = [
            ("each", _("It holds for each row")),
            ("once", _("It counts once, in its first row")),
        ]
        question = Message(
            "%(place)s: the reading is merged over several rows. Say whether it holds for each.",
            place=place,
        )
        return self.choose("merged", _("A reading merged over several rows"), choices, question)

    def interval(self, question: Message | None) -> int | None:
        label = _("Minutes that each reading covers")
        return self.typed("interval", label, units.parse_interval, question, "--interval MINUTES")

    def holds(self, tag: str) -> bool:
        """Whether uneven times are a historian's points. If not, the interval is needed."""
        field = forms.BooleanField(
            label=_("Each reading holds until the next, for at most 60 minutes"),
            required=False,
            initial=self.saved.get("uneven"),
        )
        self.show("uneven", field)
        if self.answer("uneven"):
            return True
        question = Message(
            "The times of “%(tag)s” are uneven. Say that each reading holds until the next, or "
            "give the interval.",
            tag=tag,
        )
        if not self.interval(None):
            self.ask("uneven", question, "--uneven | --interval MINUTES")
        return False

    def molar_mass(self, *, is_needed: bool) -> str:
        question = Message(
            "The readings are masses. Give the gas's molar mass, for the threshold test."
        )
        mass = self.typed(
            "molar_mass",
            _("Molar mass of the gas (kg/kmol)"),
            units.parse_molar_mass,
            question if is_needed else None,
            "--molar-mass KG/KMOL",
        )
        return f"{mass.normalize():f}" if mass else ""

    def to_normal(self, unit: str) -> Decimal | None:
        """Nm³ in one of a volume whose unit does not give its temperature and pressure."""
        celsius = self.typed(
            "reference_temperature",
            _("Reference temperature (°C, or such as 60F)"),
            units.parse_celsius,
            Message("Give the temperature that “%(unit)s” refers to.", unit=unit),
            "--reference-temperature °C",
        )
        kpa = self.typed(
            "reference_pressure",
            _("Reference pressure (kPa absolute, or 1 atm)"),
            units.parse_kpa,
            Message("Give the pressure that “%(unit)s” refers to.", unit=unit),
            "--reference-pressure KPA",
        )
        return None if celsius is None or kpa is None else units.to_normal(celsius, kpa)

    def locations(self, flare: str, names: list[str]) -> str:
        """Either "add", or the one location to use."""
        choices = [
            ("add", _("Separate pipes: add them")),
            *((name, _("The same gas: use only %(name)s") % {"name": name}) for name in names),
        ]
        question = Message(
            "%(flare)s has readings from several locations: %(names)s. Say whether they are "
            "separate pipes to add, or which one to use.",
            flare=flare,
            names=", ".join(names),
        )
        # Flares differ, so a page asks about each. The flag answers for all of them.
        field = f"locations-{flare}"
        answer = self.choose(field, flare, choices, question, self.answer("locations"))
        if not answer and self.interview.names_flags:
            del self.interview.open[self.prefix + field]
            self.ask(field, question, f"--locations {'|'.join(dict(choices))}")
        return answer
