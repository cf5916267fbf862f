"""What to tell a person when the server fails them. Nothing here touches the database."""

import errno
from typing import Any

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest
from django.utils.translation import gettext as _

from plants.forms.stale import is_secret

CSRF_FIELD = "csrfmiddlewaretoken"
FORMS_WORTH_KEEPING = ("/plants/", "/admin/", "/setup/")

DISK_ERRNOS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EIO)
DISK_SQLITE_ERRORS = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY")
DISK_SQLSTATES = ("53100", "58030")  # disk_full, io_error


def outage(error: BaseException | None) -> str | None:
    """What is wrong with the disk or the database. None if the error is of another kind."""
    chain: list[BaseException] = []
    while error and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    if any(map(_is_of_the_disk, chain)):
        return _("The server's disk is full, or cannot be written to.")
    if any(isinstance(link, OperationalError | InterfaceError) for link in chain):
        return _("The database is not answering. It may be restarting, or busy.")
    return None


def _is_of_the_disk(error: BaseException) -> bool:
    return (
        getattr(error, "errno", None) in DISK_ERRNOS
        or getattr(error, "sqlite_errorname", "").startswith(DISK_SQLITE_ERRORS)
        or getattr(error, "sqlstate", None) in DISK_SQLSTATES
    )


def typed(request: HttpRequest) -> list[tuple[str, Any]]:
    """The posted fields, without the secret ones."""
    return [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != CSRF_FIELD and not is_secret(name)
    ]


def second_try(request: HttpRequest) -> dict[str, Any]:
    """The context of includes/try_again.html."""
    if request.method == "GET":
        return {"can_reload": True}
    token = request.POST.get(CSRF_FIELD)
    if not (token and request.path.startswith(FORMS_WORTH_KEEPING)):
        return {}
    # The failure may have come before the CSRF check. Handing back the token that was sent,
    # and not a new one, leaves a forged post as worthless as it was.
    return {"path": request.get_full_path(), "fields": typed(request), "csrf_token": token}
