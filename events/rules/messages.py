"""Sentences for people, kept apart from their values so that callers can translate them."""

from collections.abc import Callable


class Message:
    """An English template and the values that fill it. A value may be another Message."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(self, translate: Callable[[str], str] = str) -> str:
        values = {
            name: value.render(translate) if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return translate(self.template) % values if values else translate(self.template)

    def __str__(self) -> str:
        return self.render()


class BadInput(Message, ValueError):
    """What was typed or imported cannot be used. The message says why."""
