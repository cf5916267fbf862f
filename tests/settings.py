import atexit
import os
import shutil
import tempfile

os.environ["FLAREREPORT_DATA_DIR"] = tempfile.mkdtemp(prefix="flarereport-tests-")
atexit.register(shutil.rmtree, os.environ["FLAREREPORT_DATA_DIR"], ignore_errors=True)

from flarereport.settings import *  # noqa: F403
from flarereport.settings import DATABASES

# Tests read best with the English messages. Those about Chinese pages ask for them.
LANGUAGE_CODE = "en"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
