"""The routes do what their schema says. FUZZ=300 makes it a long run."""

import os

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.specs.openapi.checks import positive_data_acceptance

from tests.api.calling import bearer, counts, reading
from tests.factories import approve, draft


@pytest.fixture
def schema(db, monkeypatch):
    """A real request would end by closing the connection that holds the test's transaction."""
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    found = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", WSGIHandler())
    # The test gives the token, and an unknown query parameter is passed over.
    found.config.generation.update(with_security_parameters=False, allow_extra_parameters=False)
    return found


def test_generated_requests_get_the_responses_that_the_schema_gives(
    schema, api, plant, signers, monkeypatch
):
    monkeypatch.setattr("events.api.access.REQUESTS_A_MINUTE", 10**6)
    schema.validate()
    counts(api.post(reading(value=70_000), reading(tag="A001:ethylene", value=99, unit="%")))
    approve(draft(plant))
    headers, seen = bearer(plant, can_write=True), set()

    def check(case):
        case.path_parameters["control_no"] = plant.control_no
        # No schema can say which tags, units and files a plant knows, so 422 may follow any.
        case.call_and_validate(headers=headers, excluded_checks=[positive_data_acceptance])

    examples = int(os.environ.get("FUZZ", "5"))
    limits = settings(
        max_examples=examples, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    for operation in (each.ok() for each in schema.get_all_operations()):
        seen.add(operation.label)
        for mode in GenerationMode:
            # Only the plant's number can be wrong on some routes, and `check` puts that right.
            if mode.is_positive or operation.query or operation.label.endswith("readings"):
                path = {"control_no": plant.control_no}
                cases = operation.as_strategy(generation_mode=mode, path_parameters=path)
                limits(given(cases)(check))()
    assert len(seen) == 8

    real = {"day": "2026-03-04", "year": 2026, "serial": 1, "kind": "xlsx"}
    for path, methods in schema.items():
        if "get" in list(methods):
            given_values = {name: value for name, value in real.items() if name in path}
            case = methods["get"].Case(path_parameters={"control_no": "E5600001", **given_values})
            assert case.call_and_validate(headers=headers).status_code == 200, path
