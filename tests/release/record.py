"""Keep a small installation of this release, as an SQL dump and as a backup. Never redo one."""

import json
import sqlite3
from contextlib import closing
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.processes import STAFFED_PLANT, Site

HERE = Path(__file__).parent
# Report 1 is filed, 2 waits for its last signature, and 3 is a draft from readings.
RECORDS = """
from events.drafts.from_readings import draft_day
from plants import clock
from tests.readings.meters import meter, steady
preparer = holder(plant, "preparer")
with clock.set_to(moment(date(2026, 3, 10), 600)):
    past_days(plant, date(2026, 1, 5), 1, flow_nm3=31000)
    first = draft(plant, date(2026, 3, 4))
    drafting.attach(preparer, first, [("跳車紀錄.txt", b"trip")])
    workflow.record_filing(preparer, approve(first), filed_on=clock.today(), number="範例字第 1 號")
    plant.duty_records.create(day=DAY, kind="notify", done_at=moment(DAY, 490), how="電話")
    sign(sign(submit(draft(plant, date(2026, 3, 5)))))
    meter(plant, steady(4, 8, 9000), date(2026, 3, 6), "A002")
    draft_day(preparer, plant, date(2026, 3, 6))
"""
# What people hold outside the installation, and which must still open it.
HELD = """
import json
from events.models import Sealing, Token
from plants.models import Plant
token = Token(plant=Plant.objects.get(control_no="E5600001"), name="Dashboard").issue()
print(json.dumps({"token": token, "code": Sealing.objects.earliest("pk").code}))
"""
DESCRIBE = "from tests.release.every_state import describe; describe()"


def hashes(folder):
    return {file.name: sha256(file.read_bytes()).hexdigest() for file in sorted(folder.iterdir())}


def main():
    target = HERE / version("flarereport")
    target.mkdir()
    with TemporaryDirectory() as name:
        address = "http://flare.example.com"  # So that covers have their codes
        site = Site(Path(name), FLAREREPORT_SECRET_KEY="not a secret", FLAREREPORT_BASE_URL=address)
        site.run("migrate")
        site.python(STAFFED_PLANT + RECORDS)
        site.python("from tests.release.every_state import store; store()")
        (target / "described.json").write_text(site.python(DESCRIBE))
        (target / "held.json").write_text(site.python(HELD))
        site.run("export", "--out", site.folder / "issued")
        (target / "issued.json").write_text(json.dumps(hashes(site.folder / "issued"), indent=2))
        (site.folder / "seal.pem").unlink()  # No private key belongs in the repository.
        site.run("backup", target / "backup.zip")
        with closing(sqlite3.connect(site.folder / "flarereport.sqlite3")) as database:
            (target / "database.sql").write_text("\n".join(database.iterdump()), encoding="utf-8")


if __name__ == "__main__":
    main()
