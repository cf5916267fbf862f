"""Reading a cell as the value of a model's field."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import translation
from django.utils.text import capfirst

from events.rules.messages import BadInput
from events.rules.parsing import excerpt, narrow
from events.tables.headers import fold_heading

T = TypeVar("T")

Parser = Callable[[str], Any]

YES, NO = ("是", "yes", "y", "true", "1"), ("否", "no", "n", "false", "0")


def valid(model: type[models.Model], name: str, value: T) -> T:
    """The value, if the model's own validation lets it through."""
    field: Any = model._meta.get_field(name)
    try:
        field.clean(value, None)
    except ValidationError as error:
        raise BadInput(
            "“%(value)s” can't be used. %(reason)s",
            value=excerpt(f"{value:f}" if isinstance(value, Decimal) else str(value)),
            reason=" ".join(error.messages),
        ) from error
    return value


def label_of(model: type[models.Model], name: str) -> Any:
    field: Any = model._meta.get_field(name)
    return capfirst(field.verbose_name)


def one_line(text: str) -> str:
    return " ".join(text.split())


def parse_yes(text: str, yes: tuple[str, ...] = (), no: tuple[str, ...] = ()) -> bool:
    # Folding drops minus signs and points, which matter in a number.
    word = narrow(text) if any(map(str.isdigit, text)) else fold_heading(text)
    if word not in YES + yes + NO + no:
        raise BadInput("“%(value)s” is neither yes nor no.", value=excerpt(text))
    return word in YES + yes


def choice_parser(
    choices: type[models.TextChoices], synonyms: Mapping[str, str]
) -> Callable[[str], str]:
    """Takes a choice's label in either language, its stored value, or a synonym."""
    known = {**synonyms, **{value: value for value in choices.values}}
    for language in ("en", "zh-hant"):
        with translation.override(language):
            for value, label in choices.choices:
                # "Necessary operation: leaking relief valve" is also known by its second half.
                known[str(label)] = known[re.split("[:：]", str(label))[-1]] = str(value)
    folded = {fold_heading(name): value for name, value in known.items()}

    def parse(text: str) -> str:
        if value := folded.get(fold_heading(text)):
            return value
        raise BadInput(
            "“%(value)s” is not one of: %(choices)s.",
            value=excerpt(text),
            choices=", ".join(map(str, choices.labels)),
        )

    return parse
