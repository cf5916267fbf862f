"""Reading a cell as the value of a model's field."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import translation

from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, parse_number
from events.tables.headers import fold_heading
from events.tables.table import Table

T = TypeVar("T")

Parser = Callable[[str], Any]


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


def one_line(text: str) -> str:
    return " ".join(text.split())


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


def number_parser(table: Table, key: str, factors: Mapping[str, str]) -> Callable[[str], Decimal]:
    """Converts from the unit in the column's heading. With none there, it is the first unit."""
    unit = table.unit(key) if key in table.index else ""
    folded = {fold_heading(name): Decimal(factor) for name, factor in factors.items()}
    if unit and fold_heading(unit) not in folded:
        cause = Message(
            "The unit “%(unit)s” can't be used here. Give the figures in %(wanted)s.",
            unit=excerpt(unit),
            wanted=next(iter(factors)),
        )
        raise table.error(table.header.number, table.index[key], cause)
    factor = folded.get(fold_heading(unit), 1)
    return lambda text: (parse_number(text) * factor).normalize()
