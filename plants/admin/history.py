"""An audit entry's changes in the reader's words."""

from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.utils.translation import gettext as _

from plants.models import AuditEntry


def describe(entry: AuditEntry) -> list[tuple[str, str, str]]:
    """The label, old value and new value of each field that changed."""
    options = apps.get_model(entry.model)._meta
    rows = []
    for name, (old, new) in entry.changes.items():
        try:
            field: Any = options.get_field(name)
            label, choices = field.verbose_name, dict(field.flatchoices)
        except FieldDoesNotExist:  # The log outlives fields.
            label, choices = name, {}
        rows.append((str(label), _shown(old, choices), _shown(new, choices)))
    return rows


def _shown(value: object, choices: dict[object, object]) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return "—" if value in (None, "") else str(choices.get(value, value))
