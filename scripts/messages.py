"""Update and compile the Chinese catalogue or, with --check, only report what it lacks."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import polib

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = Path("flarereport/locale/zh_Hant/LC_MESSAGES/django.po")
SOURCES = ["flarereport", "events", "plants", "templates"]
IGNORED = [".venv", "tests", "data", "docs", "benchmarks", "scripts", "static", "requirements"]


def extract(root: Path) -> None:
    options = ["-l", "zh_Hant", "--no-obsolete", "--no-wrap", "--add-location", "file", "-v", "0"]
    ignored = [f"--ignore={name}" for name in IGNORED]
    run([sys.executable, "manage.py", "makemessages", *options, *ignored], root)


def compile_catalogue(root: Path) -> None:
    run(["msgfmt", "--check-format", "-o", str(CATALOGUE.with_suffix(".mo")), str(CATALOGUE)], root)


def run(command: list[str], root: Path) -> None:
    if status := subprocess.run(command, cwd=root).returncode:
        sys.exit(status)


def untranslated(root: Path) -> list[str]:
    return [
        f"Not translated: {entry.msgid!r} in {', '.join(path for path, _ in entry.occurrences)}"
        for entry in polib.pofile(root / CATALOGUE)
        if not entry.translated()
    ]


def compiled(root: Path) -> dict[str, object]:
    entries = polib.mofile(str(root / CATALOGUE.with_suffix(".mo")))
    return {entry.msgid_with_context: entry.msgstr or entry.msgstr_plural for entry in entries}


def check() -> list[str]:
    """Work on a copy, so that the tree is left as it is."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        shutil.copy(ROOT / "manage.py", copy)
        for name in SOURCES:
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        compile_catalogue(copy)
        stale = compiled(copy) != compiled(ROOT)
        extract(copy)
        return untranslated(copy) + (["django.mo does not match django.po."] if stale else [])


def update() -> list[str]:
    extract(ROOT)
    compile_catalogue(ROOT)
    return untranslated(ROOT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing")
    if problems := check() if parser.parse_args().check else update():
        sys.exit("\n".join([*problems, f"Run `make messages`, fill in {CATALOGUE}, run it again."]))


if __name__ == "__main__":
    main()
