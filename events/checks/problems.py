from dataclasses import dataclass

from events.rules.messages import Message
from events.snapshot import Finding
from events.wording import Text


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
