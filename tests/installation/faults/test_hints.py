"""A wrong setting or a missing library gives a hint, and never a traceback."""

import socket
import subprocess
import sys

import pytest

from tests.documents import sealing
from tests.installation.faults.postgres import PASSWORD
from tests.processes import COMMAND, ROOT, environment

# The real command, with the system's loader refusing one library.
WITHOUT_LIBRARY = """
import sys, cffi
from flarereport.console import main
missing, dlopen = sys.argv.pop(1), cffi.FFI.dlopen
cffi.FFI.dlopen = lambda ffi, name, *flags: dlopen(ffi, name.replace(missing, "none"), *flags)
main()
"""
# The real command, as far as the step after its checks.
UP_TO_MIGRATING = """
import os, sys, django
os.environ["DJANGO_SETTINGS_MODULE"] = "flarereport.settings"
django.setup()
from flarereport import console, schema
schema.locked = sys.exit
console.main()
"""


@pytest.fixture
def run(tmp_path):
    def run(*arguments, command=COMMAND, **variables):
        variables = environment(**{"FLAREREPORT_DATA_DIR": tmp_path / "data"} | variables)
        options = {"capture_output": True, "text": True, "timeout": 90, "cwd": ROOT}
        result = subprocess.run([*command, *arguments], env=variables, **options)
        assert "Traceback" not in result.stderr
        return result

    return run


@pytest.fixture
def refusing_database():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        yield f"postgres://me:hush@127.0.0.1:{unheard.getsockname()[1]}/flares"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "flares"),
        ("DATABASE_URL", "mysql://me:hush@localhost/flares"),
        ("DATABASE_URL", "postgres://me:hush@localhost:port/flares"),
        ("DATABASE_URL", "postgres://me:hush@localhost"),
        ("FLAREREPORT_IDLE_MINUTES", "0"),
        ("FLAREREPORT_WORKERS", "many"),
        ("FLAREREPORT_REMIND_SECONDS", "1m"),
        ("FLAREREPORT_TIMESTAMP_URL", "me:hush@time.example.com"),
        ("FLAREREPORT_LANGUAGE", "zh-tw"),
        ("FLAREREPORT_BASE_URL", "flare.example.com"),
        ("FLAREREPORT_BASE_URL", "https://example.com/flares"),
    ],
)
def test_a_mistyped_setting_is_named(run, name, value):
    result = run("migrate", **{name: value})
    assert result.returncode == 1
    assert result.stderr.startswith(name)
    assert "hush" not in result.stderr


def test_serve_names_all_that_stands_in_its_way(run, tmp_path, refusing_database):
    (tmp_path / "file").touch()
    result = run(
        *("serve", "--port", "0"),
        DATABASE_URL=refusing_database,
        FLAREREPORT_DATA_DIR=tmp_path / "file/data",
        FLAREREPORT_SEAL_FILE=tmp_path / "gone.p12",
    )
    assert result.returncode == 1
    for words in ("Connection refused", "cannot be written to", "gone.p12 cannot be read"):
        assert words in result.stderr
    assert "hush" not in result.stderr


def test_a_database_that_will_not_open_is_explained(site, tmp_path):
    if site.cluster:
        url, words = site.cluster.url.replace(PASSWORD, "wrong"), "password authentication failed"
    else:
        (tmp_path / "other").write_text("These are not the bytes of a database.")
        url, words = f"sqlite:///{tmp_path}/other", "not a database"
    result = site.run("migrate", DATABASE_URL=url)
    assert result.returncode == 1
    assert words in result.stderr
    assert "DATABASE_URL" in result.stderr
    assert "Traceback" not in result.stderr


def test_check_names_missing_pango_and_a_bad_seal_file(run):
    command = [sys.executable, "-c", WITHOUT_LIBRARY, "pango"]
    result = run("check", command=command, FLAREREPORT_SEAL_FILE=ROOT / "README.md")
    assert result.returncode == 1
    assert "apt-get install libpango-1.0-0" in result.stderr
    assert "not a PKCS#12 file" in result.stderr


def test_missing_harfbuzz_subset_is_only_a_warning(run, tmp_path):
    result = run("check", command=[sys.executable, "-c", WITHOUT_LIBRARY, "harfbuzz-subset"])
    assert result.returncode == 0
    assert "apt-get install libharfbuzz-subset0" in result.stderr
    assert not list(tmp_path.iterdir())


def test_calculate_needs_no_database_or_seal_and_writes_nothing(run, tmp_path, refusing_database):
    analysis = tmp_path / "gas.csv"
    analysis.write_text("成分,濃度(%)\nCH4,100\n")
    broken = {"DATABASE_URL": refusing_database, "FLAREREPORT_SEAL_FILE": tmp_path / "gone.p12"}
    result = run("calculate", str(analysis), "--flow", "1000", **broken)
    assert result.returncode == 0, result.stderr
    assert list(tmp_path.iterdir()) == [analysis]


def test_an_unfit_certificate_fails_check_but_lets_the_server_start(run, tmp_path):
    sealing.write_p12(tmp_path / "company.p12", critical=[sealing.ENCRYPTS])
    key = {
        "FLAREREPORT_SEAL_FILE": tmp_path / "company.p12",
        "FLAREREPORT_SEAL_PASSWORD": sealing.PASSWORD,
    }
    assert run("check", **key).returncode == 1
    result = run("serve", "--port", "0", command=[sys.executable, "-c", UP_TO_MIGRATING], **key)
    assert result.returncode == 0
    assert "non-repudiation" in result.stderr
