"""Every URL, walked as a stranger, as a neighbouring plant's user and in each role."""

import re
from datetime import date
from io import BytesIO
from uuid import uuid4

import pytest
from django.urls import URLResolver, get_resolver

from events.drafts import drafting
from events.models import PastEvent
from events.monitoring.files import PackedFile
from plants.clock import moment
from plants.models import Deputy
from tests.api.calling import bearer
from tests.factories import DAY, approve, draft, past_days
from tests.readings.meters import meter

PREPARER = {"preparer"}
IMPORTERS = {"preparer", "plant_admin", "superuser"}
RESPONDERS = {"preparer", "operator"}
APPROVERS = {"supervisor"}
MEMBERS = {"preparer", "operator", "supervisor", "reader", "plant_admin", "superuser"}

# URL name: who gets past the guard.
PLANT_URLS = {
    **dict.fromkeys(["plant", "reports", "report", "version"], MEMBERS),
    **dict.fromkeys(["evidence", "preview", "document"], MEMBERS),
    **dict.fromkeys(["start", "edit", "figures", "change-evidence", "submit"], PREPARER),
    **dict.fromkeys(["withdraw", "cancel", "correct", "void"], PREPARER),
    **dict.fromkeys(["sign", "sign-many", "return"], APPROVERS),
    **dict.fromkeys(["submit-many", "resubmit-many", "correct-totals", "record-filing"], PREPARER),
    **dict.fromkeys(["changed-totals", "filing", "filing-zip", "log", "log-export"], MEMBERS),
    **dict.fromkeys(["readings", "day", "meter-readings", "data-file", "intervals"], MEMBERS),
    **dict.fromkeys(["wall", "set-up-wall"], MEMBERS),
    **dict.fromkeys(["waiting-data", "replaced-readings"], MEMBERS),
    **dict.fromkeys(["decide-readings", "settle-file"], PREPARER),
    "cover-letter": MEMBERS,
    "simulate": RESPONDERS,
    "set-idle": IMPORTERS,
    "routines": MEMBERS,
    "routine": MEMBERS,
    "choose-routines": IMPORTERS,
    "breakdowns": MEMBERS,
    **dict.fromkeys(["record-breakdown", "done-now"], RESPONDERS),
    "take-day": PREPARER,
    **dict.fromkeys(["draft-days", "mark", "withdraw-mark", "take-readings"], PREPARER),
    **dict.fromkeys(["fill-many", "lab-template", "lab-preview", "lab-rows"], PREPARER),
    **dict.fromkeys(["imports", "import", "import-template", "import-preview"], IMPORTERS),
    **dict.fromkeys(["sources", "source", "remove-source"], IMPORTERS),
    **dict.fromkeys(["past-events", "past-event", "remove-past-event"], IMPORTERS),
    **dict.fromkeys(["upkeep", "ledger-workbook", "quarter-workbook"], MEMBERS),
    **dict.fromkeys(["duties", "planned", "improvement"], MEMBERS),
    **dict.fromkeys(["flaring-now", "flaring-stopped", "duty"], RESPONDERS),
    "afterwards": RESPONDERS,
    "end-feed": PREPARER,
    **dict.fromkeys(["add-planned", "change-planned"], RESPONDERS),
    **dict.fromkeys(["file-day", "non-event", "other-flaring"], PREPARER),
    **dict.fromkeys(["earlier-plan", "improvement-plan"], PREPARER),
    **dict.fromkeys(["deputies", "end-deputy"], MEMBERS),
}
POSTED_ONLY_BY = {"deputies": {"supervisor", "plant_admin", "superuser"}, "routine": PREPARER}
SIGNED_IN_URLS = {"home", "password", "notices", "notice", "all-plants", "resume", "one-time-codes"}
SIGNED_IN_URLS |= {"role-request", "unsent-mail"}
SIGNED_IN_URLS |= {"sign-again", "invite"}
PUBLIC_URLS = {"login", "logout", "set_language", "healthz", "verify", "seal-certificate"}
PUBLIC_URLS |= {"reset-password", "choose-password", "invitation", "try-demo"}
PUBLIC_URLS |= {"guide", "used-certificate", "verify-paper", "keep-typing"}
# Route under /api/v1/plants/<control_no>/: its method. A session opens none, and a token no page.
API_URLS = {
    **dict.fromkeys(["readings", "files"], "post"),
    **dict.fromkeys(["days/<day>", "ledger/<year>", "duties", "reports"], "get"),
    **dict.fromkeys(["reports/<serial>", "reports/<serial>/<kind>"], "get"),
}
# tests/admin walks the admin site, and tests/installation the first run.
WALKED_ELSEWHERE = ("/admin/", "/setup/")


def routes(patterns=None, prefix="/", skipped=(*WALKED_ELSEWHERE, "/api/")):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, route, skipped)
        elif not route.startswith(skipped):
            yield each.name, route


@pytest.fixture
def urls(plant, signers, preparer):
    version = draft(plant)
    drafting.attach(preparer, version, [("log.txt", b"log")])
    approve(version)
    values = {
        "control_no": plant.control_no,
        "serial": 1,
        "number": 1,
        "day": DAY,
        "batch": uuid4(),
        "year": DAY.year,
        "code": "x",
        "uidb64": "x",
        "token": "x",
        "sha256": PackedFile(BytesIO(b"flow"), "flow.csv").keep(plant).sha256,
    }
    deputy = Deputy.objects.create(
        plant=plant, signer=signers[2], role="manager", user=signers[3], first_day=DAY, last_day=DAY
    )
    pks = {"evidence": version.evidence.get().pk, "end-deputy": deputy.pk}
    past_days(plant, date(2026, 1, 1), 2)
    pks["past-event"], pks["remove-past-event"] = PastEvent.objects.values_list("pk", flat=True)
    planned = plant.planned_flaring.create(start=moment(DAY), last_day=DAY, purpose="歲修")
    plant.improvement_plans.create(year=DAY.year, triggered_on=DAY, filed_on=DAY)
    pks["source"], pks["remove-source"] = (plant.sources.create(name=name).pk for name in "ab")
    pks["change-planned"] = planned.pk
    pks["meter-readings"] = meter(plant, {}).meter_id
    feed = {"meter_id": pks["meter-readings"], "read_until": moment(DAY), "waits": [900]}
    pks["end-feed"] = plant.feeds.create(quantity="flow", **feed).pk
    kinds = {"document": "pdf", "duty": "notify"}
    return {
        name: re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route).format(
            **values, pk=pks.get(name, 1), kind=kinds.get(name, "history")
        )
        for name, route in routes()
    }


def test_no_url_is_left_out():
    assert {name for name, _ in routes()} == {*PLANT_URLS, *SIGNED_IN_URLS, *PUBLIC_URLS}
    assert {name for name, route in routes() if route.startswith("/plants/<")} == set(PLANT_URLS)


def test_a_stranger_is_sent_to_sign_in(client, urls):
    for name in (*PLANT_URLS, *SIGNED_IN_URLS):
        for response in (client.get(urls[name]), client.post(urls[name])):
            assert response.url.startswith("/accounts/login/"), name


def test_a_neighbour_finds_nothing(client, urls, neighbour, other_plant):
    client.force_login(neighbour)
    for name in PLANT_URLS:
        url = urls[name]
        assert (client.get(url).status_code, client.post(url).status_code) == (404, 404), name
        if "/reports/1/" in url and "preparer" in PLANT_URLS[name]:
            through_own_plant = url.replace("E5600001", other_plant.control_no)
            assert client.post(through_own_plant).status_code == 404, name


@pytest.mark.parametrize("role", sorted(MEMBERS))
def test_each_role_gets_what_it_may_and_403_for_the_rest(client, urls, role, request):
    client.force_login(request.getfixturevalue(role))
    for name, allowed in PLANT_URLS.items():
        posters = POSTED_ONLY_BY.get(name, allowed)
        for send, permitted in ((client.get, allowed), (client.post, posters)):
            expected = {200, 302, 405} if role in permitted else {403}
            assert send(urls[name]).status_code in expected, (name, send.__name__)


def test_no_api_route_is_left_out():
    found = {route for _, route in routes(skipped=()) if route.startswith("/api/")}
    guarded = {f"/api/v1/plants/<control_no>/{route}" for route in API_URLS}
    assert found == {*guarded, "/api/v1/openapi.json", "/api/v1/"}


def test_only_its_own_plants_token_opens_the_api(client, urls, plant, other_plant, superuser):
    client.force_login(superuser)
    callers = [
        ({}, 401, 401),
        ({"Authorization": "Bearer frt_guessed"}, 401, 401),
        (bearer(plant, can_write=True, revoked=True), 401, 401),
        (bearer(other_plant, can_write=True), 404, 404),
        (bearer(plant), 200, 403),
        (bearer(plant, can_write=True), 200, 422),
    ]
    for route, method in API_URLS.items():
        path = re.sub(r"<(\w+)>", r"{\1}", route).format(day=DAY, year=2026, serial=1, kind="pdf")
        for headers, on_get, on_post in callers:
            response = getattr(client, method)(
                f"/api/v1/plants/E5600001/{path}", content_type="application/json", headers=headers
            )
            assert response.status_code == (on_get if method == "get" else on_post), route


def test_a_token_opens_no_page(client, urls, plant):
    headers = bearer(plant, can_write=True)
    for url in ("/admin/", *(urls[name] for name in (*PLANT_URLS, *SIGNED_IN_URLS))):
        assert client.post(url, headers=headers).url.startswith("/accounts/login/"), url
