"""Machines that lack something."""

import subprocess
import sys

import pytest

from tests.processes import ROOT

AS_ON_WINDOWS = """
import sys
sys.modules.update(fcntl=None, resource=None, pwd=None, grp=None)
from flarereport.console import main
sys.platform = "win32"
main()
"""


@pytest.mark.parametrize("command", ["serve", "--help"])
def test_windows_is_told_of_wsl_and_docker(command):
    run = [sys.executable, "-c", AS_ON_WINDOWS, command]
    result = subprocess.run(run, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 1
    assert "WSL or Docker" in result.stderr
    assert "Traceback" not in result.stderr


def set_up(folder, libraries, refused):
    """Run the script as root, with an apt-get that has every package but one."""
    for name, body in {
        "id": "echo 0",
        "ldconfig": f"echo {libraries}",
        "apt-get": f'case "$*" in *{refused}*) exit 100;; esac; echo "$*" >> {folder}/asked',
    }.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    variables = {"PATH": f"{folder}:/usr/bin:/bin", "PYTHON": sys.executable}
    run = [ROOT / "scripts/system-packages", "run"]
    return subprocess.run(run, cwd=ROOT, env=variables, capture_output=True, text=True)


def test_set_up_goes_on_without_harfbuzz_subset(tmp_path):
    result = set_up(tmp_path, "libpango-1.0.so.0", refused="libharfbuzz-subset0")
    assert result.returncode == 0
    assert "Warning: libharfbuzz-subset0" in result.stderr
    assert "libpangoft2-1.0-0" in (tmp_path / "asked").read_text()


def test_set_up_stops_without_pango(tmp_path):
    result = set_up(tmp_path, "libharfbuzz-subset.so.0", refused="libpango-1.0-0")
    assert result.returncode == 1
    assert "sudo apt-get install" in result.stderr
