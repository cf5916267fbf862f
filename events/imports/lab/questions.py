"""What a lab's file leaves open. The browser asks it; the command line names the flag."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.rules.species import Catalogue, Species, fold

LEFT_OUT = "-"


@dataclass(frozen=True)
class Question:
    """`choices` pair an answer with its label. With none, the answer is typed."""

    key: str
    text: Message
    flag: str
    choices: tuple[tuple[str, Message | str], ...] = ()


class Unanswered(BadInput):
    def __init__(self, question: Question) -> None:
        super().__init__("%(cause)s", cause=question.text)
        self.question = question


class UnknownSpecies(Unanswered):
    """Give `spellings` to a Catalogue as aliases, or answer each `name_key`, and read again."""

    def __init__(self, place: Message | str, rows: dict[str, int]) -> None:
        listed = "; ".join(f"“{excerpt(name)}” ({row})" for name, row in rows.items())
        cause = Message(
            "Unknown species, with their rows: %(species)s. Use the form's label, a Chinese or "
            "English name, or a CAS number.",
            species=listed,
        )
        text = Message("%(place)s: %(cause)s", place=place, cause=cause)
        super().__init__(Question("names", text, "--map NAME=SPECIES, --map NAME=-"))
        self.spellings = list(rows)


def name_key(spelling: str) -> str:
    return f"name:{fold(spelling)}"


def column_key(index: int, heading: str) -> str:
    return f"column:{index}:{heading}"


@dataclass
class Dialogue:
    """One reading of a file: the answers given, and what was asked and noted on the way."""

    catalogue: Catalogue
    answers: Mapping[str, str]
    asked: dict[str, Question] = field(default_factory=dict)
    # The names that only an answer or a remembered spelling explains, and what they were read as.
    mapped: dict[str, str] = field(default_factory=dict)
    notes: dict[str, Message] = field(default_factory=dict)

    def ask(self, question: Question) -> str:
        self.asked.setdefault(question.key, question)
        answer = self.answers.get(question.key, "")
        if not answer or (question.choices and answer not in dict(question.choices)):
            raise Unanswered(question)
        return answer

    def note(self, message: Message) -> None:
        self.notes.setdefault(str(message), message)

    def species(self, spelling: str) -> Species | None:
        answer = self.answers.get(name_key(spelling), "")
        return self.catalogue.get(answer) or self.catalogue.find(spelling)
