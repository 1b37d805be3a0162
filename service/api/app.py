"""Puts the service together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from prometheus_client import CollectorRegistry

from service.api import administration, assessments, downloads, monitoring, review, uploads
from service.api.problems import MEDIA_TYPE, Problem, answer_with_problems
from service.jobs.upkeep import Upkeep
from service.reviewing.pool import ReviewPool
from service.store.store import Store
from service.web import pages

ROUTERS = [
    m.router for m in (uploads, assessments, downloads, review, administration, monitoring, pages)
]
_PROBLEM = {
    "description": "Problem details",
    "content": {MEDIA_TYPE: {"schema": Problem.model_json_schema()}},
}


def create_app(store: Store) -> FastAPI:
    reviews = ReviewPool(store.settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        upkeep = Upkeep(store, reviews.forget)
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
    app.mount("/static", StaticFiles(packages=[("service.web", "static")]))
    app.add_middleware(monitoring.Observer, registry=registry)
    answer_with_problems(app)
    schema: dict[str, Any] = app.openapi()
    schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    app.openapi = lambda: schema  # type: ignore[method-assign]
    return app
