"""Importing this starts Django on a temporary folder, so no benchmark can touch real data."""

import os
from tempfile import TemporaryDirectory

import django

_folder = TemporaryDirectory(prefix="flarereport-bench.")

for _name in [name for name in os.environ if name.startswith("FLAREREPORT_")]:
    del os.environ[_name]
# The only PostgreSQL to use is the throwaway one of scripts/with-postgres.
if "host=/tmp/flarereport-pg." not in os.environ.get("DATABASE_URL", ""):
    os.environ.pop("DATABASE_URL", None)
os.environ.update(DJANGO_SETTINGS_MODULE="flarereport.settings", FLAREREPORT_DATA_DIR=_folder.name)
django.setup()
