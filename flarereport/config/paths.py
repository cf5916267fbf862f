"""Where things are on disk. The console entry needs these before the settings load."""

from pathlib import Path

PACKAGE_DIR = Path(__file__).resolve().parents[1]
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
IS_WHEEL = (PACKAGE_DIR / "templates").is_dir()
ASSETS_DIR = PACKAGE_DIR if IS_WHEEL else PACKAGE_DIR.parent
DEFAULT_DATA_ROOT = Path.home() / ".local/share/flarereport" if IS_WHEEL else ASSETS_DIR / "data"
