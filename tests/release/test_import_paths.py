"""Programs written against an earlier release import modules by the names that they had."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from events.moved import MOVED
from tests.processes import ROOT


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_gives_the_moved_module_itself(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(old).__name__ == new


def test_every_form_of_import_works():
    from events.checks.problems import Error
    from events.workings import Stack

    from events import workflow
    from events.figures.checks import Error as Moved

    assert (workflow.__name__, Error) == ("events.signoff.workflow", Moved)
    assert Stack.__module__ == "events.monitoring.stacks"


def test_every_module_of_0_1_0_still_imports():
    names = Path(__file__).with_name("modules-0.1.0.txt").read_text().split()
    assert len([import_module(name) for name in names]) == 295


def test_an_old_path_works_as_a_programs_first_import():
    subprocess.run([sys.executable, "-c", "import flarereport.paths"], cwd=ROOT, check=True)
