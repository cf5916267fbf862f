"""What our commands share: plain failures, and JSON output."""

import json
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import Error as DatabaseError
from django.utils.translation import gettext as _

from events.documents.wording import say
from events.rules.messages import BadInput

# How SQLite and PostgreSQL word a missing table or column.
_UNMIGRATED = ("no such table", "no such column", 'relation "', "column ")
_UNREACHABLE = ("connection ", "failed to resolve host")


class PlainCommand(BaseCommand):
    """Fails with one translated sentence and no traceback."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except BadInput as error:
            raise CommandError(say(error)) from error
        except OSError as error:
            raise CommandError(_file_trouble(error)) from error
        except DatabaseError as error:
            raise CommandError(_database_trouble(error)) from error

    def print_json(self, data: object) -> None:
        """Decimals print as numbers, and dates as ISO text."""
        self.stdout.write(json.dumps(data, default=_jsonable, ensure_ascii=False, indent=2))


def _jsonable(value: object) -> float | str:
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def _file_trouble(error: OSError) -> str:
    if error.filename is None:
        return str(error)
    reasons: dict[type[OSError], str] = {
        FileNotFoundError: _("there is no such file or folder"),
        IsADirectoryError: _("it is a folder, not a file"),
        PermissionError: _("permission was denied"),
    }
    reason = reasons.get(type(error), error.strerror)
    return _("Can't use %(path)s: %(reason)s.") % {"path": error.filename, "reason": reason}


def _database_trouble(error: DatabaseError) -> str:
    reason = str(error).strip().partition("\n")[0]
    if reason.startswith(_UNMIGRATED) or "unable to open database file" in reason:
        message = _("The database is not set up (%(reason)s). Run “flarereport migrate” first.")
    elif reason.startswith(_UNREACHABLE):
        message = _("PostgreSQL cannot be reached (%(reason)s). Check it, and DATABASE_URL.")
    else:
        message = _("The database reported an error: %(reason)s")
    return message % {"reason": reason}
