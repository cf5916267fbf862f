from decimal import Decimal
from typing import Any

from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator
from django.db import models


def amount_field(
    label: Any, *, least: int = 0, most: int | None = None, places: int = 6, help_text: Any = ""
) -> "models.DecimalField[Decimal | None, Decimal | None]":
    """A quantity that someone enters. Blank means not known, which is not 0."""
    validators: list[BaseValidator] = [MinValueValidator(least)]
    if most is not None:
        validators.append(MaxValueValidator(most))
    return models.DecimalField(
        label,
        max_digits=15,
        decimal_places=places,
        null=True,
        blank=True,
        validators=validators,
        help_text=help_text,
    )
