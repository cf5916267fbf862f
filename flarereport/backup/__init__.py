"""One file that holds an installation: every table, in no database's dialect, and the keys.

A backup is read with the models of the migrations that it names, and only then migrated forward.
So every later release can restore it, as long as migrations stay reversible and are never removed.
"""

from flarereport.backup.restoring import restore
from flarereport.backup.saving import save

__all__ = ["restore", "save"]
