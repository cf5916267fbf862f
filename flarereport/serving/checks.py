"""Whether this machine can serve. Only `serve` and `check` run these: a broken seal or a missing
library must not stand in the way of a backup."""

import io
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core import checks, signing
from django.db import DatabaseError, connection
from django.utils import timezone

from events.documents import fonts, seal
from events.documents.lazy import on_first_use
from flarereport.accounts.directory_checks import check_directory

# It imports models, and this module is imported before the apps are.
seal_history = on_first_use("events.signoff.seal_history")

Problems = list[checks.CheckMessage]

DATABASE_HINT = (
    "With PostgreSQL, check that it is running, and the host, port, user, password and name in "
    "DATABASE_URL. With SQLite, check FLAREREPORT_DATA_DIR and the free space on its disk."
)
# The tag of checks that fail `check` but let `serve` start: readings and alarms must go on.
FOR_APPROVALS = "approvals"
INSTALL = "On Debian or Ubuntu: sudo apt-get install"

checks.register(check_directory, "installation")


@checks.register("installation")
def check_libraries(**kwargs: Any) -> Problems:
    try:
        with (
            redirect_stdout(io.StringIO()),
            redirect_stderr(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
        ):
            libraries = import_module("weasyprint.text.ffi")
    except OSError:
        hint = f"{INSTALL} libpango-1.0-0 libpangoft2-1.0-0"
        message = "Pango, which lays out the PDF, is not installed."
        return [checks.Error(message, hint, id="flarereport.E004")]
    if libraries.harfbuzz_subset is None:
        message = "libharfbuzz-subset is not installed, so each PDF will take seconds to make."
        return [checks.Warning(message, f"{INSTALL} libharfbuzz-subset0", id="flarereport.W002")]
    return []


@checks.register("installation")
def check_fonts(**kwargs: Any) -> Problems:
    hint = "It is not used. Replace it with a whole TrueType or OpenType file, or remove it."
    return [
        checks.Warning(f"The font {path} cannot be read.", hint, id="flarereport.W006")
        for path in fonts.added()
        if not fonts.characters_in(path)
    ]


@checks.register("installation")
def check_data_folder(**kwargs: Any) -> Problems:
    folder = settings.DATA_DIR
    try:
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as trial:
            trial.write(b"x")
    except OSError as error:
        message = f"The data folder {folder} cannot be written to: {error.strerror}."
        hint = "Give it to the user who runs flarereport, or name another in FLAREREPORT_DATA_DIR."
        return [checks.Error(message, hint, id="flarereport.E005")]
    return []


@checks.register("installation")
def check_database(**kwargs: Any) -> Problems:
    try:
        if _has_database():
            connection.ensure_connection()
    except DatabaseError as error:
        message = f"The database could not be used: {str(error).strip()}"
        return [checks.Error(message, DATABASE_HINT, id="flarereport.E006")]
    return []


@checks.register("installation")
def check_seal(**kwargs: Any) -> Problems:
    try:
        certificate = None if seal.is_yet_to_be_made() else seal.current_key().certificate
    except seal.Unfit:
        return []  # check_certificate says so.
    except seal.OutOfDate as error:
        # Time alone brings this about, and it should not stop a restart.
        hint = "No report can get its final approval until then."
        return [checks.Warning(str(error), hint, id="flarereport.W003")]
    except seal.SealError as error:
        hint = "The key is FLAREREPORT_SEAL_FILE if that is set, or seal.pem in the data folder."
        return [checks.Error(str(error), hint, id="flarereport.E007")]
    with suppress(DatabaseError):  # Not migrated yet, or reported above
        if _has_database() and seal_history.last_used_another(certificate):
            return [checks.Warning(seal_history.CHANGED, seal_history.HINT, id="flarereport.W004")]
    return []


@checks.register(FOR_APPROVALS)
def check_certificate(**kwargs: Any) -> Problems:
    try:
        warning = None if seal.is_yet_to_be_made() else seal.current_key().expiry_warning()
    except seal.Unfit as error:
        hint = "No report can get its final approval until then."
        return [checks.Error(str(error), hint, id="flarereport.E020")]
    except seal.SealError:
        return []  # check_seal says so.
    return [checks.Warning(str(warning), id="flarereport.W020")] if warning else []


@checks.register("installation")
def check_secret_key(**kwargs: Any) -> Problems:
    """Only a warning, because a key that was replaced on purpose looks the same."""
    model = apps.get_model("sessions", "Session")
    live = model.objects.filter(expire_date__gt=timezone.now()).order_by("expire_date")
    try:
        with suppress(DatabaseError):
            if _has_database() and (latest := live.last()):
                signing.loads(latest.session_data, salt=model.get_session_store_class()().key_salt)
    except signing.BadSignature:
        message = "People are signed in under a different secret key."
        hint = (
            "Unless you have just changed it, give every server the same secret.key or "
            "FLAREREPORT_SECRET_KEY."
        )
        return [checks.Warning(message, hint, id="flarereport.W005")]
    return []


def _has_database() -> bool:
    """Connecting to SQLite would create its file, and a check changes nothing."""
    with suppress(OSError):
        return connection.vendor != "sqlite" or Path(connection.settings_dict["NAME"]).exists()
    return True
