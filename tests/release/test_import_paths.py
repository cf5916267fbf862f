"""Programs written against an earlier release import modules by the names that they had."""

from importlib import import_module

import pytest

from events.moved import MOVED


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
