"""Puts the service together."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from prometheus_client import CollectorRegistry

from service.server.api import (
    administration,
    assessments,
    downloads,
    monitoring,
    review,
    risk,
    uploads,
)
from service.server.api.problems import MEDIA_TYPE, Problem, answer_with_problems
from service.server.jobs.upkeep import Chore, Upkeep
from service.server.review.pool import ReviewPool
from service.server.store import Store
from service.server.web import pages

ROUTERS = [
    m.router
    for m in (uploads, risk, assessments, downloads, review, administration, monitoring, pages)
]
_PROBLEM = {
    "description": "Problem details",
    "content": {MEDIA_TYPE: {"schema": Problem.model_json_schema()}},
}


def create_app(store: Store, wake_workers: Chore | None = None) -> FastAPI:
    reviews = ReviewPool(store.settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        upkeep = Upkeep(store, wake_workers, reviews.end_idle)
        yield
        upkeep.stop()
        reviews.stop()

    app = FastAPIOffline(
        title="csr-redact",
        version=version("csr-redact"),
        summary="Makes clinical study reports safe to publish.",
        redoc_url=None,
        lifespan=lifespan,
        responses={"4XX": _PROBLEM},
        swagger_ui_parameters={"validatorUrl": None},
    )
    registry = CollectorRegistry()
    registry.register(monitoring.StoreMetrics(store))
    app.state.store, app.state.reviews, app.state.metrics = store, reviews, registry
    for router in ROUTERS:
        app.include_router(router)
    # Windows takes these from its registry, where they are often wrong.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app.mount("/static", StaticFiles(packages=[("service.server.web", "static")]))
    app.add_middleware(monitoring.Observer, registry=registry)
    answer_with_problems(app)
    schema: dict[str, Any] = app.openapi()
    schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    app.openapi = lambda: schema  # type: ignore[method-assign]
    return app
