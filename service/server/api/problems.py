"""Errors as RFC 9457 problem details. None repeats what was sent."""

import logging
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from sqlalchemy.exc import OperationalError
from starlette.exceptions import HTTPException

from service.errors import BadInputError, RefusedError, ServiceError, unexpected
from service.runtime.logs import log

MEDIA_TYPE = "application/problem+json"


class Problem(BaseModel):
    type: str
    title: str
    status: int
    detail: str
    code: str
    cause: str
    remedy: str
    instance: str | None = None


def problem_response(error: BaseException) -> JSONResponse:
    problem = _known(error)
    headers = {"Retry-After": str(problem.retry_after)} if problem.retry_after else {}
    if problem.http_status == HTTPStatus.UNAUTHORIZED:
        headers["WWW-Authenticate"] = "Bearer"
    if isinstance(error, HTTPException):
        headers |= error.headers or {}
    if problem.http_status >= HTTPStatus.INTERNAL_SERVER_ERROR and problem.code != "not-ready":
        log("request-failed", logging.ERROR, code=problem.code, cause=problem.cause)
    return JSONResponse(problem.problem(), problem.http_status, headers, MEDIA_TYPE)


def _known(error: BaseException) -> ServiceError:
    if isinstance(error, RequestValidationError):
        faults = "; ".join(_fault(fault) for fault in error.errors()[:5])
        return BadInputError(
            "invalid-request",
            f"The request is not valid: {faults}.",
            "See /docs for what this route takes.",
        )
    if isinstance(error, HTTPException):
        # FastAPI reports any failure to read a body as a bad request.
        if (
            error.__cause__ is not None
            and (cause := unexpected(error.__cause__)).code != "internal-error"
        ):
            return cause
        status = HTTPStatus(error.status_code)
        return RefusedError(
            status,
            status.name.lower().replace("_", "-"),
            f"{status.description}.",
            "See /docs for the routes and what they take.",
        )
    problem = unexpected(error)
    if isinstance(error, OperationalError) and problem.code == "internal-error":
        return RefusedError(
            503,
            "database-unavailable",
            "The database does not answer.",
            "Try again shortly.",
            retry_after=5,
        )
    return problem


def _fault(fault: dict[str, object]) -> str:
    """Pydantic quotes the input in these two kinds of fault."""
    location = fault["loc"] if isinstance(fault["loc"], tuple) else ()
    if fault["type"] == "extra_forbidden":
        return "it has a field that does not exist"
    message = (
        "is none of the allowed values" if fault["type"] == "union_tag_invalid" else fault["msg"]
    )
    return f"{'.'.join(map(str, location[1:] or location))}: {message}"


def answer_with_problems(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> JSONResponse:
        return problem_response(error)

    for kind in (ServiceError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, handle)
