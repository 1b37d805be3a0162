"""Liveness, readiness and metrics, and the layer that times and logs every request."""

import time
from collections.abc import Iterator

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.errors import RefusedError
from service.runtime.logs import log
from service.server.api.access import OPEN, GuardedRoute, Stored, allow
from service.server.api.problems import problem_response
from service.server.store import Store
from service.server.store.queue import ready_workers
from service.server.store.schema import AssessmentRow, Role, Status, TaskRow, now

router = APIRouter(route_class=GuardedRoute, tags=["Operations"])
_POLICY = (
    "default-src 'self'; object-src 'none'; base-uri 'none'; frame-ancestors 'none'; "
    "form-action 'self'"
)
# Swagger UI is started by an inline script, and its page holds no data.
_DOCS_POLICY = (
    f"{_POLICY}; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; img-src "
    "'self' data:"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


@router.get("/health", openapi_extra=OPEN)
async def health() -> dict[str, str]:
    return {"status": "ok"}


@router.get("/health/ready", openapi_extra=OPEN, responses={503: {"description": "Not ready"}})
def ready(store: Stored) -> dict[str, str]:
    """The database answers, and a worker has its models loaded."""
    with store.transaction() as db:
        if not ready_workers(db):
            raise RefusedError(
                503, "not-ready", "No worker is ready.", "Wait, or start one.", retry_after=2
            )
    return {"status": "ready"}


@router.get("/metrics", response_class=Response, openapi_extra=allow(Role.SYSTEM, Role.ADMIN))
def metrics(request: Request) -> Response:
    """In Prometheus's text format."""
    return Response(generate_latest(request.app.state.metrics), media_type=CONTENT_TYPE_LATEST)


class StoreMetrics(Collector):
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[GaugeMetricFamily]:
        with self._store.transaction() as db:
            counts = dict(
                db.execute(
                    select(AssessmentRow.status, func.count()).group_by(AssessmentRow.status)
                ).all()
            )
            waiting, oldest = db.execute(
                select(func.count(), func.min(TaskRow.created)).where(
                    TaskRow.worker.is_(None) | (TaskRow.free_at <= now())
                )
            ).one()
            workers = ready_workers(db)
        statuses = GaugeMetricFamily(
            "csr_redact_assessments", "Assessments by status", labels=["status"]
        )
        for status in Status:
            statuses.add_metric([status], counts.get(status, 0))
        yield statuses
        yield GaugeMetricFamily(
            "csr_redact_tasks_waiting", "Tasks that no worker has taken", waiting
        )
        age = (now() - oldest).total_seconds() if oldest else 0
        yield GaugeMetricFamily(
            "csr_redact_oldest_task_seconds", "How long the oldest has waited", age
        )
        yield GaugeMetricFamily("csr_redact_workers", "Workers that are ready", workers)


class Observer:
    """Also the last catch: the server's own would log a traceback, which can quote a document."""

    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self._app = app
        labels = ["method", "route", "status"]
        self._seconds = Histogram(
            "csr_redact_request_seconds", "Time to answer", labels, registry=registry
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status = time.monotonic(), 0

        async def sending(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers["Content-Security-Policy"] = (
                    _DOCS_POLICY if scope["path"] == "/docs" else _POLICY
                )
            await send(message)

        try:
            await self._app(scope, receive, sending)
        except Exception as error:
            response = problem_response(error)
            if not status:
                await response(scope, receive, sending)
        # The route's pattern, since the address itself can hold a subject's ID.
        route, seconds = getattr(scope.get("route"), "path", "other"), time.monotonic() - started
        method = (
            scope["method"] if scope["method"] in ("GET", "POST", "PATCH", "DELETE") else "other"
        )
        self._seconds.labels(method, route, status).observe(seconds)
        if not route.startswith("/health"):
            user = getattr(scope.get("state", {}).get("user"), "name", None)
            log(
                "request",
                method=method,
                route=route,
                status=status,
                seconds=round(seconds, 3),
                user=user,
            )
        return None
