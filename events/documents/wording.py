"""Messages in the reader's language."""

from dataclasses import dataclass

from django.utils import translation

from events.rules.messages import Message


def say(message: Message) -> str:
    return message.render(translation.gettext)


@dataclass(frozen=True)
class Text:
    """A sentence in both languages, so that a signed copy never depends on a later catalogue."""

    zh: str
    en: str

    @classmethod
    def of(cls, message: Message) -> "Text":
        with translation.override("zh-hant"):
            zh = say(message)
        # A value may be a lazy label, which follows the active language.
        with translation.override("en"):
            return cls(zh=zh, en=say(message))

    def __str__(self) -> str:
        return self.en if translation.get_language() == "en" else self.zh
