import runpy

import pytest

from tests.processes import ROOT


@pytest.mark.parametrize("typed", ["$HOME", "$ecret", "$", "pa$word1", r"a\$b", "${HOME} #x"])
def test_a_dollar_sign_never_names_another_variable(monkeypatch, typed):
    names = ("SECRET_KEY", "SEAL_PASSWORD", "SEAL_FILE", "WATCH_DIR")
    for name in names:
        monkeypatch.setenv(f"FLAREREPORT_{name}", typed)
    monkeypatch.setenv("FLAREREPORT_EMAIL_URL", "smtp://mailer:$HOME@mail.example.com:25")
    monkeypatch.setenv("DATABASE_URL", "postgres://flare:$HOME@db.example.com/flare")
    read = runpy.run_path(ROOT / "flarereport/settings.py")
    assert {read[name] for name in names} == {typed}
    assert read["EMAIL_HOST_PASSWORD"] == read["DATABASES"]["default"]["PASSWORD"] == "$HOME"
