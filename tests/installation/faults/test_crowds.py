"""Twenty clients at once."""

import json
from collections import Counter

from tests.installation.faults.people import Person, at_once, first_choice, signed_in, text
from tests.installation.faults.plants import BACK_DATED, PLANTS

CLIENTS = 20


def crowd(site, trial, role):
    return at_once(lambda _: signed_in(site, trial, role), range(CLIENTS))


def statuses(pages):
    return Counter(page.status_code for page in pages)


def versions(site, trial, columns):
    return site.query(
        f"SELECT {columns} FROM events_version v JOIN events_report r ON r.id = v.report_id "
        f"JOIN plants_plant p ON p.id = r.plant_id WHERE p.control_no = '{PLANTS[trial]}' "
        "ORDER BY r.serial"
    )


def sign_together(site, role):
    people = crowd(site, "race", role)
    page = {person: person.open("reports/1/") for person in people}
    return at_once(lambda person: person.sign(page[person]), people)


def test_each_line_is_signed_once_and_the_documents_are_issued_once(site):
    before = site.counts()
    pages = sign_together(site, "supervisor")
    assert statuses(pages) == {200: CLIENTS}
    assert sum("Signed. It now waits" in text(page) for page in pages) == 1

    manager = signed_in(site, "race", "manager")
    manager.sign(manager.open("reports/1/"))
    pages = sign_together(site, "executive")
    assert statuses(pages) == {200: CLIENTS}
    assert sum("Approved. The sealed PDF" in text(page) for page in pages) == 1

    added = {name: count - before[name] for name, count in site.counts().items()}
    assert (added["events_signature"], added["events_document"], added["events_blob"]) == (3, 2, 2)
    assert "Traceback" not in site.log
    site.verify()


def test_a_flare_day_gets_one_report(site):
    people = crowd(site, "start", "preparer")
    page = {person: person.open("reports/new/") for person in people}
    typed = {"first_day": "115/3/4", "start": "8:00", "end": "9:00"}
    typed["stacks"] = first_choice(page[people[0]], "stacks")
    pages = at_once(lambda person: person.send(page[person], "first_day", **typed), people)
    assert statuses(pages) == {200: CLIENTS}
    assert sum(page.url.endswith("/edit/") for page in pages) == 1
    assert sum("already has a report" in text(page) for page in pages) == CLIENTS - 1
    assert versions(site, "start", "r.serial") == [(1,)]


def test_back_dated_reports_are_signed_with_the_right_totals(site):
    people = list(enumerate(crowd(site, "late", "preparer"), 1))
    page = {serial: person.open(f"reports/{serial}/") for serial, person in people}
    pages = at_once(lambda pair: pair[1].sign(page[pair[0]]), people)
    assert statuses(pages) == {200: CLIENTS}

    expected = []
    for day, flare, _minutes in BACK_DATED:
        so_far = [event for event in BACK_DATED if event[0] <= day]
        own = [minutes for _day, code, minutes in so_far if code == flare]
        expected.append((sum(own), len(own), len({event[0] for event in so_far})))
    assert versions(site, "late", "signed_minutes, signed_days, signed_plant_days") == expected
    ledger = site.run("ledger", "--plant", PLANTS["late"], "--year", "2026", "--json")
    assert json.loads(ledger.stdout)["plant_days"] == len({event[0] for event in BACK_DATED})


def test_wrong_passwords_sent_together_still_lock_the_account(site):
    people = [Person(site, "lockout", "preparer") for _ in range(CLIENTS)]
    pages = at_once(lambda person: person.sign_in("a wrong password"), people)
    assert set(statuses(pages)) <= {200, 429}
    assert people[0].sign_in().status_code == 429
