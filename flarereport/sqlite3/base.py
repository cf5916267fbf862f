"""Django's SQLite backend, which also makes the data folder when a command first needs it."""

from pathlib import Path
from typing import Any

from django.db import OperationalError
from django.db.backends.sqlite3 import base


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        path = Path(conn_params["database"])
        try:
            if not self.is_in_memory_db() and not path.exists():
                path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                path.touch(mode=0o600)
        except OSError as error:
            raise OperationalError(f"cannot create {path}: {error.strerror}") from error
        return super().get_new_connection(conn_params)
