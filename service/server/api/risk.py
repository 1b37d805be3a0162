"""POST /risk."""

import shutil
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, UploadFile
from fastapi.concurrency import run_in_threadpool

from service.model.summary import TableRisk
from service.policy.loading import table_settings
from service.population.table_risk import release_for_table, table_risk
from service.population.tables import TableFile
from service.runtime.workspace import workspace
from service.server.api.access import EDITORS, GuardedRoute, Reviews, Stored, allow
from service.server.api.uploads import name_of

router = APIRouter(route_class=GuardedRoute, tags=["Assess"])

Probability = Annotated[float | None, Form(ge=0, le=1)]


@router.post("/risk", openapi_extra=allow(*EDITORS, upload=True))
async def risk(
    store: Stored,
    reviews: Reviews,
    table: UploadFile,
    quasi: Annotated[str, Form(max_length=1000, examples=["SEX,AGE"])],
    reference: UploadFile | None = None,
    context: Annotated[str | None, Form(max_length=40)] = None,
    attempt: Probability = None,
    deliberate: Probability = None,
    breach: Probability = None,
    prevalence: Probability = None,
    adversaries: Annotated[str | None, Form(max_length=300)] = None,
    threshold: Probability = None,
    k: Annotated[int | None, Form(ge=1, le=1000)] = None,
    allowed_share: Probability = None,
    pool: Annotated[bool, Form()] = False,
    column: Annotated[list[str] | None, Form(max_length=200, examples=[["Alter=AGE"]])] = None,
    code: Annotated[list[str] | None, Form(max_length=200, examples=[["SEX:1=M,2=F"]])] = None,
    encoding: Annotated[str | None, Form(max_length=40)] = None,
) -> TableRisk:
    """The risk of a plain table, as `csr-redact risk` gives it. Nothing is kept."""
    probabilities = {
        "attempt": attempt,
        "deliberate": deliberate,
        "breach": breach,
        "prevalence": prevalence,
    }
    limits = {"threshold": threshold, "k": k, "allowed_share": allowed_share}
    release = release_for_table(
        {"context": context, "adversaries": adversaries, **probabilities, **limits}
    )
    settings = table_settings(column or (), code or (), encoding)
    with workspace(store.settings.work) as folder:

        def saved(upload: UploadFile, name: str) -> TableFile:
            with (folder / name).open("wb") as file:
                shutil.copyfileobj(upload.file, file)
            return TableFile(folder / name, name_of(upload))

        wider = await run_in_threadpool(saved, reference, "reference") if reference else None
        own = await run_in_threadpool(saved, table, "table")
        return await reviews.parse(
            partial(table_risk, own, quasi.split(","), wider, release, settings, pool)
        )
