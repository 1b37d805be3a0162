"""The routes that answer with HTML. Whatever changes anything goes through the API."""

import hmac
import secrets
from collections.abc import Callable, Coroutine
from typing import Annotated, Any

import jinja2
from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from sqlalchemy import delete

from service.errors import RefusedError
from service.model.concerns import ADVICE, Concern, page_list
from service.policy import load_policy, policy_names
from service.server.api import administration, assessments
from service.server.api.access import (
    EDITORS,
    EVERYONE,
    OPEN,
    SESSION_COOKIE,
    Asker,
    GuardedRoute,
    Stored,
    Visible,
    allow,
    store_of,
)
from service.server.api.assessments import Offset
from service.server.review.guards import check_reviewable
from service.server.store import accounts
from service.server.store.schema import BrowserSession, Role
from service.server.web.plot import class_size_plot


class PageRoute(GuardedRoute):
    """A person who is refused gets a page, not problem details."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        guarded = super().get_route_handler()

        async def as_page(request: Request) -> Response:
            try:
                return await guarded(request)
            except RefusedError as refusal:
                if request.method != "GET":
                    raise
                if refusal.http_status == 401:
                    return RedirectResponse("/sign-in", 303)
                return render(request, "problem", refusal.http_status, problem=refusal.problem())

        return as_page


router = APIRouter(route_class=PageRoute, include_in_schema=False)
Field = Annotated[str, Form(max_length=300)]
_FROM_A_PROXY = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Proto", "X-Forwarded-Host", "Via")
_FORM_COOKIE = "csr_sign_in"
_PER_PAGE = 25

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("service.server.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)
_templates.filters |= {
    "risk": "{:.3g}".format,
    "moment": "{:%d %b %Y, %H:%M} UTC".format,
    "pages": page_list,
    "advice": lambda concern: ADVICE[Concern(concern)],
}


def render(request: Request, name: str, status: int = 200, **context: Any) -> HTMLResponse:
    who = {key: getattr(request.state, key, None) for key in ("user", "csrf")}
    return HTMLResponse(_templates.get_template(f"{name}.html").render(who | context), status)


def _set_cookie(response: Response, request: Request, name: str, value: str) -> None:
    response.set_cookie(name, value, secure=_is_secure(request), httponly=True, samesite="lax")


def _is_secure(request: Request) -> bool:
    """Safari discards a Secure cookie that comes over plain HTTP, even from this machine."""
    direct = request.url.scheme == "http" and not any(n in request.headers for n in _FROM_A_PROXY)
    local = request.url.hostname in ("localhost", "127.0.0.1", "::1")
    return store_of(request).settings.secure_cookies and not (direct and local)


@router.get("/sign-in", openapi_extra=OPEN)
def sign_in_page(request: Request) -> Response:
    return _sign_in_form(request, None)


def _sign_in_form(request: Request, refusal: RefusedError | None) -> Response:
    token = request.cookies.get(_FORM_COOKIE) or secrets.token_urlsafe(24)
    response = render(
        request, "sign-in", refusal.http_status if refusal else 200, token=token, refusal=refusal
    )
    if refusal and refusal.retry_after:
        response.headers["Retry-After"] = str(refusal.retry_after)
    _set_cookie(response, request, _FORM_COOKIE, token)
    return response


@router.post("/sign-in", openapi_extra=OPEN)
def sign_in(
    request: Request, store: Stored, name: Field = "", password: Field = "", token: Field = ""
) -> Response:
    try:
        if not token or not hmac.compare_digest(
            token.encode(), request.cookies.get(_FORM_COOKIE, "").encode()
        ):
            raise RefusedError(
                403,
                "bad-csrf-token",
                "The browser did not send this page's cookie.",
                "Allow cookies and try again. From another machine, use an https address.",
            )
        session = accounts.sign_in(
            store, name.strip(), password, request.client.host if request.client else ""
        )
    except RefusedError as refusal:
        return _sign_in_form(request, refusal)
    response = RedirectResponse("/", 303)
    _set_cookie(response, request, SESSION_COOKIE, session)
    return response


@router.post("/sign-out", status_code=204, openapi_extra=allow(*EVERYONE))
def sign_out(request: Request, store: Stored, response: Response) -> None:
    with store.transaction() as db:
        db.execute(
            delete(BrowserSession).filter_by(
                digest=store.digest(request.cookies.get(SESSION_COOKIE, ""))
            )
        )
    response.delete_cookie(SESSION_COOKIE, secure=_is_secure(request))


@router.get("/", openapi_extra=allow(*EVERYONE))
def home(request: Request, store: Stored, user: Asker, offset: Offset = 0) -> Response:
    listed = assessments.list_assessments(store, user, None, offset, _PER_PAGE)
    policies = [load_policy(name) for name in policy_names()]
    return render(
        request, "home", listed=listed, offset=offset, per_page=_PER_PAGE, policies=policies
    )


@router.get("/app/assessments/{id}", openapi_extra=allow(*EVERYONE))
def assessment_page(request: Request, store: Stored, user: Asker, row: Visible) -> Response:
    view = assessments.get_assessment(store, user, row)
    plot = view.summary and class_size_plot(view.summary)
    trail = administration.trail(store, row.id, 0, 12) if user.role in EDITORS else []
    return render(request, "assessment", a=view, plot=plot, trail=trail)


@router.get("/app/assessments/{id}/review", openapi_extra=allow(*EDITORS))
def review_page(request: Request, store: Stored, user: Asker, row: Visible) -> Response:
    check_reviewable(row)
    return render(request, "review", a=assessments.get_assessment(store, user, row))


@router.get("/app/account", openapi_extra=allow(*EVERYONE))
def account_page(request: Request) -> Response:
    return render(request, "account")


@router.get("/app/administration", openapi_extra=allow(Role.ADMIN))
def administration_page(request: Request, store: Stored, offset: Offset = 0) -> Response:
    trail = administration.trail(store, None, offset, _PER_PAGE)
    return render(
        request,
        "administration",
        users=administration.list_users(store),
        roles=list(Role),
        trail=trail,
        offset=offset,
        per_page=_PER_PAGE,
    )
