from dataclasses import dataclass

from events.documents.snapshot import Finding
from events.documents.wording import Text
from events.rules.messages import Message


@dataclass(frozen=True)
class Problem:
    """`input` names the form field to go to, and is blank if the cure lies elsewhere."""

    input: str
    message: Message

    def as_finding(self) -> Finding:
        return Finding(input=self.input, text=Text.of(self.message))


class Error(Problem):
    pass


class Caution(Problem):
    pass
