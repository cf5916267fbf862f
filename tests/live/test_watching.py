import io
import os
import time
import zipfile
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command

from events.live import folder, watched, watching
from events.models import WatchedFile
from plants import clock
from tests.imports.mapping_page import MappingPage
from tests.live.deliveries import table, total

WAITING = "/plants/E5600001/readings/waiting/"
CEMS = b"1000,E5600001,FLR,V107\r\nA980,A001,1150304,0000,400,NA10\r\n"


@pytest.fixture
def share(plant, tmp_path, monkeypatch):
    monkeypatch.setattr(watching, "SETTLE_SECONDS", 0)
    (tmp_path / "E5600001").mkdir()
    return tmp_path / "E5600001"


def watch(share):
    out = io.StringIO()
    call_command("watch", share.parent, "--once", stdout=out, stderr=out)
    return out.getvalue()


def test_new_grown_and_rewritten_files_are_taken_and_nothing_else_is(plant, share):
    (share / "2026").mkdir()
    file = share / "2026" / os.fsdecode("流量.csv".encode("cp950"))
    file.write_bytes(table({}))
    for name in ("~$a.csv", "a.csv.part", "b.TMP", ".hidden"):
        (share / name).write_bytes(table({9: 4000}))
    (share.parent / "X9999999").mkdir()
    (outside := share.parent / "X9999999" / "a.csv").write_bytes(table({9: 4000}))
    (share / "link.csv").symlink_to(outside)
    (share / "linked").symlink_to(outside.parent)
    said = watch(share)
    assert "X9999999 is left out" in said
    assert said.count("links are not followed") == 2
    assert "0 files and 0 readings" in said
    for values, expected in (({0: 400}, 100), ({0: 400, 1: 400}, 200), ({0: 40, 1: 400}, 110)):
        file.write_bytes(table(values))
        assert "E5600001/2026/流量.csv: Added" in watch(share)
        assert total(plant) == expected
    assert "Files imported: 0." in watch(share)


@pytest.mark.parametrize("encoding", ["utf-8", "cp950", "utf-16", "utf-16-be", "utf-16-le"])
def test_wherever_a_text_is_cut_only_whole_lines_are_left(encoding):
    text = "time,flow 流量\r\n8:00,4000\r\n8:15,4000\r\n"
    content = text.encode(encoding)
    assert folder.finished_part(content) == content
    for size in range(1, len(content)):
        left = folder.finished_part(content[:size]).decode(encoding)
        assert text.startswith(left)
        assert left[-1:] in "\r\n"


def test_cems_files_zips_and_web_pages_need_their_ends():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", "1\n")
    for whole in (CEMS + b"\x04", packed.getvalue(), b"<table>\n<tr><td>4000</td></tr>\n</table>"):
        assert (folder.finished_part(whole), folder.finished_part(whole[:-1])) == (whole, b"")


def test_a_last_line_with_no_end_waits_until_a_person_vouches(plant, share, preparer, client):
    (share / "a.csv").write_bytes(table({0: 400, 1: 4000})[:-3])
    assert "Not finished yet: 1" in watch(share)
    assert (total(plant), preparer.notices.count()) == (100, 0)
    with clock.set_to(clock.now() + timedelta(minutes=11)):
        watch(share)
        assert (total(plant), preparer.notices.count()) == (100, 1)
        client.force_login(preparer)
        client.post(f"{WAITING}files/{WatchedFile.objects.get().pk}/", {"vouch": ""})
    (share / "b.csv").write_bytes(table({2: 400})[:-1])
    watch(share)
    assert total(plant) == 210


def test_a_file_that_changes_while_it_is_watched_is_left_for_later(plant, share, monkeypatch):
    (file := share / "a.csv").write_bytes(table({0: 400}))
    with monkeypatch.context() as patch:
        patch.setattr(time, "sleep", lambda _seconds: file.write_bytes(table({0: 400, 1: 400})))
        assert "Not finished yet: 1" in watch(share)
    assert total(plant) is None
    watch(share)
    assert total(plant) == 200


def test_like_files_are_told_of_once_and_one_answer_frees_them(plant, share, preparer, client):
    for hour in range(3):
        rows = "".join(f"2026-03-04 0{hour}:{m},400\n" for m in ("00", "15", "30", "45"))
        (share / f"{hour}.csv").write_text(f"Time,FI-101 (Nm3/h)\n{rows}")
        watch(share)
    assert (total(plant), preparer.notices.count()) == (None, 1)
    client.force_login(preparer)
    assert WAITING in client.get("/").text
    assert "More files like it: 2" in client.get(WAITING).text
    first = WatchedFile.objects.earliest("pk")
    page = MappingPage(client, address=client.post(f"{WAITING}files/{first.pk}/").url)
    page.set("FI-101 (Nm3/h) Flare", "A001").set(
        "FI-101 (Nm3/h) What it measures", "flow"
    ).refresh()
    page.type("stamp", "start").refresh().confirm()
    assert "Files imported: 3." in watch(share)
    assert total(plant) == 1200
    assert WAITING not in client.get("/").text
    assert not preparer.notices.unread().exists()


def test_a_refused_file_stops_no_other_and_can_be_left_out(plant, share, preparer, client):
    (share / "a.pdf").write_bytes(b"%PDF-1.7\n\x00\x01\n")
    (share / "b.csv").write_bytes(table({0: 400}))
    assert "1 files and 0 readings" in watch(share)
    assert total(plant) == 100
    client.force_login(preparer)
    client.post(f"{WAITING}files/{WatchedFile.objects.waiting().get().pk}/", {"aside": ""})
    assert "0 files and 0 readings" in watch(share)


def test_a_far_older_file_only_adds(plant, share):
    (share / "new.csv").write_bytes(table({0: 400}))
    watch(share)
    (old := share / "old.csv").write_bytes(table({0: 8000, 1: 400}))
    os.utime(old, (0, time.time() - 3 * 86400))
    assert "0 files and 1 readings" in watch(share)
    assert total(plant) == 200


def test_a_slower_server_stores_nothing_over_a_quicker_one(plant, share):
    slow, quick = (
        watched.Attempt(WatchedFile(plant=plant, key="k", name="a"), table({0: v}), is_late=False)
        for v in (400, 800)
    )
    assert quick.take("2:2").added == 1
    assert slow.take("1:1") is None
    assert total(plant) == 200


def test_a_share_that_vanishes_is_told_of_once_and_read_when_it_is_back(plant, share):
    top = share / "top"
    with pytest.raises(CommandError, match="cannot be read"):
        call_command("watch", top, "--once")
    watcher = watching.Watcher(top, is_lasting=True)
    assert [len(watcher.next_round().troubles) for _ in range(2)] == [1, 0]
    (top / "E5600001").mkdir(parents=True)
    (top / "E5600001" / "11503040000.E56").write_bytes(CEMS + b"\x04")
    watcher.next_round()
    assert total(plant) == 100
