from datetime import date

from django.core.management import call_command

from tests.factories import approve, correct, draft, submit, void


def test_the_current_version_of_each_approved_report_is_written(plant, signers, tmp_path):
    approve(draft(plant, date(2025, 5, 1)))
    corrected = approve(correct(approve(draft(plant)), cause="更正"))
    approve(void(approve(draft(plant, flare="A002"))))
    submit(draft(plant, date(2026, 4, 1)))

    call_command("export", "--out", tmp_path / "2026", "--plant", "E5600001", "--year", "2026")
    written = {path.name: path.read_bytes() for path in (tmp_path / "2026").iterdir()}
    assert written == {file.name: file.read() for file in corrected.documents.all()}
    call_command("export", "--out", tmp_path / "all")
    assert len(list((tmp_path / "all").iterdir())) == 4
