"""What a file of readings may leave unsaid."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from events.imports.importer import Fields, Question
from events.imports.readings.units import Unit, parse_molar_mass, parse_unit
from events.rules.messages import BadInput, Message
from plants.models import Plant

MOST_CHOICES = 100


class Questions:
    """Each method asks one thing and gives its answer. `insist` stops while one is open."""

    def __init__(self, answers: dict[str, Any], asked: Fields, *, name_flags: bool) -> None:
        self.answers, self.asked, self._name_flags = answers, asked, name_flags
        self._open: list[Message] = []

    def insist(self) -> None:
        if self._open:
            whole = self._open[0]
            for more in self._open[1:]:
                whole = Message("%(first)s\n%(second)s", first=whole, second=more)
            raise Question(whole.template, **whole.values)

    def item(self, items: list[str]) -> str:
        answer = self._choose("item", _("Which item is the flow?"), _pairs(items))
        if not answer:
            self._ask(
                Message(
                    "Say which item is the flow. The file holds: %(items)s.", items=", ".join(items)
                ),
                "--item NAME",
            )
        return answer

    def valid(self, statuses: list[str]) -> set[str]:
        self.asked["valid"] = forms.MultipleChoiceField(
            label=_("Which statuses mark a valid reading?"),
            choices=_pairs(statuses),
            widget=forms.CheckboxSelectMultiple,
            help_text=_("Readings with any other status are kept and shown, but not counted."),
        )
        given = self.answers.get("valid") or []
        valid = set([given] if isinstance(given, str) else given) & set(statuses)
        if not valid:
            self._ask(
                Message(
                    "Say which statuses mark a valid reading. The file holds: %(statuses)s.",
                    statuses=", ".join(statuses),
                ),
                "--valid STATUS [--valid STATUS ...]",
            )
        return valid

    def stamps(self, plants: list[Plant]) -> dict[Plant, str]:
        label = _("What does a reading's time mark?")
        answer = self._choose("stamp", label, Plant.Stamp.choices)
        self.asked["stamp"].help_text = _("The answer is remembered for this plant.")
        stamps = {plant: answer or plant.reading_stamp for plant in plants}
        if len(known := set(stamps.values())) == 1:
            self.asked["stamp"].initial = next(iter(known))
        if "" in known:
            self._ask(
                Message("Say whether a time marks the start or the end of its interval."),
                "--stamp start|end",
            )
        return stamps

    def unit(self, *, daily: bool) -> Unit | None:
        units = [Unit.NM3, Unit.KG] if daily else list(Unit)
        self._choose("unit", _("Unit of the readings"), [(u.value, u.label) for u in units])
        if text := self.answers.get("unit"):
            return parse_unit(text, daily=daily)
        if daily:
            self.asked["unit"].initial = Unit.NM3.value
            return Unit.NM3
        self._ask(Message("The file states no unit. Say which it is."), "--unit nm3/h|nm3|kg/h|kg")
        return None

    def molar_mass(self) -> Decimal | None:
        self.asked["molar_mass"] = forms.CharField(
            label=_("Molar mass of the gas (kg/kmol)"),
            help_text=_("Turns kilograms into Nm³ for the threshold test."),
        )
        try:
            if text := self.answers.get("molar_mass"):
                return parse_molar_mass(text)
        except BadInput as cause:
            self._open.append(Message("Molar mass: %(cause)s", cause=cause))
        else:
            self._ask(
                Message(
                    "The readings are masses. Give the gas's molar mass, for the threshold test."
                ),
                "--molar-mass KG/KMOL",
            )
        return None

    def interval(self, likely: int | None) -> int | None:
        choices = [("15", _("15 minutes")), ("60", _("An hour"))]
        answer = self._choose("interval", _("How long is each reading's interval?"), choices)
        minutes = int(answer) if answer else likely
        if minutes:
            self.asked["interval"].initial = str(minutes)
        else:
            self._ask(
                Message(
                    "Say whether these are 15-minute or hourly readings. The times don't tell."
                ),
                "--interval 15|60",
            )
        return minutes

    def _ask(self, question: Message, flag: str) -> None:
        if self._name_flags:
            question = Message("%(question)s Use %(flag)s.", question=question, flag=flag)
        self._open.append(question)

    def _choose(self, name: str, label: str, choices: list[tuple[str, Any]]) -> str:
        self.asked[name] = forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect)
        answer = str(self.answers.get(name))
        return answer if answer in dict(choices) else ""


def _pairs(texts: list[str]) -> list[tuple[str, str]]:
    if len(texts) > MOST_CHOICES:
        raise BadInput(
            "The column of items or of statuses holds more than %(limit)s different values.",
            limit=MOST_CHOICES,
        )
    return [(text, text) for text in texts]
