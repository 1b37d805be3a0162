"""Schemathesis sends what the OpenAPI description allows, and what it does not."""

from contextlib import suppress

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.control import SkipTest

from tests.serving import eventually, upload


@pytest.fixture(scope="module")
def asker(server):
    client = server.user("generated", "admin", team="generated")
    eventually(lambda: client.get("/health/ready").is_success)
    return client


@pytest.fixture(scope="module")
def target(asker, report):
    return upload(asker, report, study_size=200).json()["id"]


@pytest.mark.parametrize("mode", [GenerationMode.POSITIVE, GenerationMode.NEGATIVE])
def test_no_request_causes_a_server_error(server, asker, target, mode):
    description = schemathesis.openapi.from_dict(asker.get("/openapi.json").json())
    statuses = []

    def send(case):
        # A random ID would stop at 404; a real one reaches the route's own work.
        ends_it = case.method == "DELETE" or case.path.endswith("/approve")
        if "{id}" in case.path and not ends_it:
            case.path_parameters["id"] = target
        key = {"Authorization": asker.headers["Authorization"]}
        reply = case.call_and_validate(
            base_url=server.url, headers=key, checks=[not_a_server_error]
        )
        statuses.append(reply.status_code)

    quick = settings(
        max_examples=20, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
    )
    for operation in (result.ok() for result in description.get_all_operations()):
        # Requests cannot be wrong for a route that takes nothing, or any text.
        with suppress(Unsatisfiable, SkipTest):
            quick(given(operation.as_strategy(generation_mode=mode))(send))()
    assert len(statuses) > 200
    assert {404, 422} & set(statuses)
