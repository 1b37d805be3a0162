import re

import pytest

from service.server.app import ROUTERS
from tests.serving import PASSWORD, approve, upload

OPEN = {"anyone"}
ADMIN = {"admin"}
EDITORS = {"writer", "system", "admin"}
SIGNED_IN = EDITORS | {"regulatory"}
ONE = "/assessments/{id}"
PAGE = ONE + "/documents/{number}/pages/{page}"
# Written out, so that a route's own declaration is not its own test.
ALLOWED = {
    ("POST", "/assess"): EDITORS,
    ("POST", "/risk"): EDITORS,
    ("GET", "/assessments"): SIGNED_IN,
    ("GET", ONE): SIGNED_IN,
    ("DELETE", ONE): EDITORS,
    ("POST", ONE + "/cancel"): EDITORS,
    ("POST", ONE + "/rewrite"): EDITORS,
    ("POST", ONE + "/approve"): EDITORS,
    ("POST", ONE + "/close"): SIGNED_IN,
    ("GET", ONE + "/documents/{number}/redacted"): SIGNED_IN,
    ("GET", ONE + "/documents/{number}/marked-up"): EDITORS,
    ("GET", ONE + "/files/{name}"): SIGNED_IN,
    ("GET", ONE + "/package.zip"): SIGNED_IN,
    ("GET", ONE + "/overview"): EDITORS,
    ("GET", ONE + "/findings"): EDITORS,
    ("GET", ONE + "/terms"): EDITORS,
    ("GET", ONE + "/subjects"): EDITORS,
    ("GET", ONE + "/subject"): EDITORS,
    ("GET", PAGE): EDITORS,
    ("GET", PAGE + "/{side}.png"): EDITORS,
    ("GET", ONE + "/decisions"): EDITORS,
    ("POST", ONE + "/decisions"): EDITORS,
    ("DELETE", ONE + "/decisions/{decision}"): EDITORS,
    ("GET", ONE + "/audit"): EDITORS,
    ("GET", "/users"): ADMIN,
    ("POST", "/users"): ADMIN,
    ("PATCH", "/users/{name}"): ADMIN,
    ("POST", "/users/{name}/keys"): ADMIN,
    ("DELETE", "/keys/{key_id}"): ADMIN,
    ("POST", "/me/password"): SIGNED_IN,
    ("GET", "/audit"): ADMIN,
    ("GET", "/health"): OPEN,
    ("GET", "/health/ready"): OPEN,
    ("GET", "/metrics"): {"system", "admin"},
    ("GET", "/sign-in"): OPEN,
    ("POST", "/sign-in"): OPEN,
    ("POST", "/sign-out"): SIGNED_IN,
    ("GET", "/"): SIGNED_IN,
    ("GET", "/app/assessments/{id}"): SIGNED_IN,
    ("GET", "/app/assessments/{id}/review"): EDITORS,
    ("GET", "/app/account"): SIGNED_IN,
    ("GET", "/app/administration"): ADMIN,
}


@pytest.fixture(scope="module")
def approved(writer, report):
    assessment = upload(writer, report, study_size=200).json()["id"]
    approve(writer, assessment).raise_for_status()
    return assessment


def address(route, assessment):
    parts = {"number": 0, "page": 1, "side": "original", "decision": 9, "key_id": "none"}
    return route.format(id=assessment, name="risk-summary.json", **parts)


def test_every_route_is_in_the_table():
    routes = {(m, r.path) for router in ROUTERS for r in router.routes for m in r.methods}
    assert routes == set(ALLOWED)


@pytest.mark.parametrize(("method", "route"), ALLOWED)
def test_each_role_reaches_only_its_routes(server, clients, approved, method, route):
    allowed = ALLOWED[method, route]
    path = address(route, "gone" if (method, route) == ("DELETE", ONE) else approved)
    for role, client in clients.items():
        reply = client.request(method, path)
        refused = reply.status_code == 403 and "may not do this" in reply.text
        assert refused == (allowed != OPEN and role not in allowed), role
        assert reply.status_code != 401
        assert reply.status_code < 500 or route == "/health/ready"
    for stranger in (server.client(), server.client("a-wrong-key")):
        reply = stranger.request(method, path)
        turned_away = reply.status_code == 401 or reply.headers.get("Location") == "/sign-in"
        assert turned_away == (allowed != OPEN)


def test_another_team_sees_nothing(server, approved):
    outsider = server.user("outsider", "admin", team="other")
    assert outsider.get("/assessments").json()["total"] == 0
    for method, route in ALLOWED:
        if "{id}" in route:
            assert outsider.request(method, address(route, approved)).status_code == 404, route


def test_the_regulatory_role_sees_only_approved_public_files(clients, approved, assessment):
    regulatory = clients["regulatory"]
    for route in (ONE, ONE + "/documents/0/redacted", ONE + "/files/risk-summary.json"):
        assert regulatory.get(route.format(id=assessment)).status_code == 404
        assert regulatory.get(route.format(id=approved)).status_code == 200
    for name in ("findings.json", "control-sheet.csv"):
        assert regulatory.get(f"/assessments/{approved}/files/{name}").status_code == 403
    listed = regulatory.get("/assessments")
    assert {item["status"] for item in listed.json()["items"]} == {"approved"}
    assert "5120-0031" not in listed.text  # the uploaded file's name holds it


def test_a_revoked_key_and_a_disabled_user_are_refused(server):
    revoked, disabled = server.user("revoked", "system"), server.user("disabled", "system")
    assert revoked.get("/assessments").is_success
    users = {user["name"]: user for user in server.admin.get("/users").json()}
    server.admin.delete(f"/keys/{users['revoked']['keys'][0]['id']}").raise_for_status()
    server.admin.patch("/users/disabled", json={"disabled": True}).raise_for_status()
    assert [c.get("/assessments").status_code for c in (revoked, disabled)] == [401, 401]


def sign_in(server, name, password):
    form = {"name": name, "password": password, "token": "t"}
    return server.client().post("/sign-in", data=form, headers={"Cookie": "csr_sign_in=t"})


def test_a_session_has_a_guarded_cookie_and_needs_its_csrf_token(server, writer):
    cookie = sign_in(server, "writer", PASSWORD).headers["Set-Cookie"]
    assert {"HttpOnly", "SameSite=lax"} <= set(cookie.split("; "))
    browser = server.client()
    browser.headers["Cookie"] = cookie.partition(";")[0]
    home = browser.get("/")
    assert "default-src" in home.headers["Content-Security-Policy"]
    assert "unsafe-inline" not in home.headers["Content-Security-Policy"]
    assert browser.post("/sign-out").json()["code"] == "bad-csrf-token"
    token = re.search(r'csrf[^>]*content="([^"]+)"', home.text)[1]
    assert browser.post("/sign-out", headers={"X-CSRF-Token": token}).status_code == 204
    assert browser.get("/assessments").status_code == 401


@pytest.mark.parametrize(
    ("headers", "secure"),
    [
        ({}, False),
        ({"Host": "localhost:8000"}, False),
        ({"Host": "[::1]:8000"}, False),
        ({"Host": "csr.example.org"}, True),
        ({"Host": "localhost.example.org"}, True),
        ({"X-Forwarded-Proto": "https"}, True),
        ({"X-Forwarded-For": "192.0.2.7"}, True),
    ],
)
def test_only_plain_http_on_this_machine_gets_cookies_that_are_not_secure(
    server, writer, headers, secure
):
    """Safari would discard a Secure one there."""
    form = {"name": "writer", "password": PASSWORD, "token": "t"}
    replies = [
        server.client().get("/sign-in", headers=headers),
        server.client().post("/sign-in", data=form, headers=headers | {"Cookie": "csr_sign_in=t"}),
    ]
    assert ["Secure" in reply.headers["Set-Cookie"].split("; ") for reply in replies] == [
        secure
    ] * 2


def test_signing_in_needs_the_forms_own_token(server, writer):
    form = {"name": "writer", "password": PASSWORD, "token": "t"}
    assert server.client().post("/sign-in", data=form).status_code == 403


def test_guessing_is_limited(server):
    server.user("guessed", "writer")
    assert [sign_in(server, "guessed", "wrong").status_code for _ in range(5)] == [403] * 5
    reply = sign_in(server, "guessed", PASSWORD)
    assert (reply.status_code, reply.headers["Retry-After"]) == (429, "900")
