"""Saying where a file is wrong, and all at once, so that it needs mending only once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from events.rules.messages import BadInput, Message

MOST_SHOWN = 30


def located(place: Message | str, cause: Message) -> BadInput:
    return BadInput("%(place)s: %(cause)s", place=place, cause=cause)


def in_cell(sheet: Message | str, row: int, column: str, cause: Message) -> BadInput:
    """With no `column`, the refusal is of the whole row."""
    place = Message("%(place)s, row %(row)s", place=sheet, row=row)
    if column:
        place = Message("%(place)s, column %(column)s", place=place, column=column)
    return located(place, cause)


@contextmanager
def locating(place: Message | str) -> Iterator[None]:
    """Give any refusal in the block this place."""
    try:
        yield
    except BadInput as cause:
        raise located(place, cause) from cause


class Problems(BadInput):
    """Renders as one line for each problem."""

    def __init__(self) -> None:
        super().__init__("Reading stopped here. There may be more problems.")
        self.found: list[BadInput] = []

    def render(self, translate: Callable[[str], str] = str) -> str:
        lines = [problem.render(translate) for problem in self.found]
        if len(lines) >= MOST_SHOWN:
            lines.append(super().render(translate))
        return "\n".join(lines)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except Problems:
            raise
        except BadInput as problem:
            self.found.append(problem)
            if len(self.found) >= MOST_SHOWN:
                raise self from problem

    def raise_any(self) -> None:
        if self.found:
            raise self
