"""Who is asking, and what they may see. It is settled before a byte of the body is read."""

import hmac
from collections.abc import Awaitable, Callable, Coroutine
from typing import Annotated, Any

from fastapi import Depends, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from sqlalchemy import Select, select
from starlette.types import Message

from service.errors import RefusedError, not_found
from service.server.review.pool import ReviewPool
from service.server.store import Store, accounts
from service.server.store.lifecycle import check_room
from service.server.store.schema import AssessmentRow, Role, Status, User

SESSION_COOKIE, CSRF_HEADER = "csr_session", "X-CSRF-Token"
EDITORS = (Role.WRITER, Role.SYSTEM, Role.ADMIN)
EVERYONE = tuple(Role)
_SMALL_BODY = 100_000


def allow(*roles: Role, upload: bool = False, queues: bool = False) -> dict[str, Any]:
    """A route's `openapi_extra`. A guarded route without it lets nobody in."""
    return {
        "security": [{"key": []}],
        "x-roles": list(roles),
        "x-upload": upload,
        "x-queues": queues,
    }


OPEN: dict[str, Any] = {"x-open": True}


class GuardedRoute(APIRoute):
    """FastAPI parses a body before it runs dependencies, so the checks cannot be one."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, rules = super().get_route_handler(), self.openapi_extra or {}

        async def guarded(request: Request) -> Response:
            store = store_of(request)
            if not rules.get("x-open"):
                await run_in_threadpool(_admit, request, store, rules)
            limit = store.settings.max_upload_bytes if rules.get("x-upload") else _SMALL_BODY
            return await handle(Request(request.scope, _limited(request, limit)))

        return guarded


def _admit(request: Request, store: Store, rules: dict[str, Any]) -> None:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    token, csrf = request.cookies.get(SESSION_COOKIE), None
    with store.transaction() as db:
        if scheme:
            user = (
                accounts.user_with_key(store, db, secret.strip())
                if scheme.lower() == "bearer"
                else None
            )
        else:
            user, csrf = (accounts.user_in_session(store, db, token) if token else None) or (
                None,
                None,
            )
        if user is None:
            raise RefusedError(
                401,
                "unauthorized",
                "The request has no valid key or session.",
                "Send the header Authorization: Bearer KEY, or sign in.",
            )
        sent = request.headers.get(CSRF_HEADER, "")
        if (
            csrf
            and request.method not in ("GET", "HEAD")
            and not hmac.compare_digest(sent.encode(), csrf.encode())
        ):
            raise RefusedError(
                403,
                "bad-csrf-token",
                "The request did not come from this service's own page.",
                "Reload the page.",
            )
        if user.role not in rules.get("x-roles", ()):
            raise RefusedError(
                403, "forbidden", f"The role {user.role} may not do this.", "Ask an administrator."
            )
        # A repeated request gets its first answer even when the queue is full.
        if rules.get("x-queues") and "Idempotency-Key" not in request.headers:
            check_room(store, db)
    request.state.user, request.state.csrf = user, csrf


def _limited(request: Request, limit: int) -> Callable[[], Awaitable[Message]]:
    refusal = RefusedError(
        413,
        "too-large",
        f"The request is larger than {limit:,} bytes.",
        "Send less at once; the limit for uploads is CSR_REDACT_MAX_UPLOAD_BYTES.",
    )
    declared, received = request.headers.get("Content-Length", ""), 0
    if declared.isdecimal() and int(declared) > limit:
        raise refusal

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise refusal
        return message

    return receive


def store_of(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _store(request: Request) -> Store:
    return store_of(request)


async def _user(request: Request) -> User:
    user: User = request.state.user
    return user


async def _reviews(request: Request) -> ReviewPool:
    pool: ReviewPool = request.app.state.reviews
    return pool


Stored = Annotated[Store, Depends(_store)]
Asker = Annotated[User, Depends(_user)]
Reviews = Annotated[ReviewPool, Depends(_reviews)]


def visible_to(user: User) -> Select[AssessmentRow]:
    query = select(AssessmentRow).filter_by(team=user.team)
    return query.filter_by(status=Status.APPROVED) if user.role == Role.REGULATORY else query


def find_assessment(store: Stored, user: Asker, id: Annotated[str, Path()]) -> AssessmentRow:
    """Another team's assessment looks like none at all."""
    with store.transaction() as db:
        row = db.scalar(visible_to(user).filter_by(id=id)) if id.isalnum() else None
    if row is None:
        raise not_found("assessment")
    return row


Visible = Annotated[AssessmentRow, Depends(find_assessment)]
