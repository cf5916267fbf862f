"""The `flarereport` command, which is manage.py under its installed name."""

import os
import sys
from importlib import import_module

from django.core.management import execute_from_command_line
from django.db import Error as DatabaseError

from flarereport.config.environment import BadSetting
from flarereport.config.paths import DEFAULT_DATA_ROOT

NOT_ON_WINDOWS = (
    "flarereport does not run on Windows itself. Use WSL or Docker: see docs/install.md.\n"
    "flarereport 無法直接在 Windows 上執行，請改用 WSL 或 Docker。"
)


def main() -> None:
    if sys.platform == "win32":
        sys.exit(NOT_ON_WINDOWS)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "flarereport.settings")
    serves_demo = sys.argv[1:2] == ["serve"] and "--demo" in sys.argv
    if serves_demo and not os.environ.get("FLAREREPORT_DATA_DIR"):
        os.environ["FLAREREPORT_DATA_DIR"] = str(DEFAULT_DATA_ROOT / "demo")
    if sys.argv[1:2] in (["serve"], ["check"]):
        import_module("flarereport.serving.checks")
    try:
        execute_from_command_line(sys.argv)
    except KeyboardInterrupt:
        sys.exit(130)
    except (BadSetting, DatabaseError, OSError) as error:
        if "--traceback" in sys.argv:
            raise
        sys.exit(_explain(error))


def _explain(error: Exception) -> str:
    if not isinstance(error, DatabaseError):
        return str(error)
    return (
        f"The database could not be used: {str(error).strip()}\n"
        "Check FLAREREPORT_DATA_DIR or DATABASE_URL. A new database needs "
        "`flarereport migrate` first."
    )
