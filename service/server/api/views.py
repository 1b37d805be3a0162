"""An assessment as the API shows it."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime

from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from service.model import outputs
from service.model.summary import Summary
from service.server.api.access import find_assessment
from service.server.api.problems import Problem
from service.server.review.guards import files_are_current
from service.server.store import Store
from service.server.store.blobs import StorageDamagedError, StorageDeniedError
from service.server.store.requests import request_of
from service.server.store.schema import AssessmentRow, Role, Status, User

_POLL_SECONDS = 0.15


class DocumentView(BaseModel):
    name: str
    marked_up: str | None
    redacted: str | None


class AssessmentView(BaseModel):
    id: str
    status: Status
    progress: float = Field(description="From 0 to 1")
    stage: str | None
    page: int | None = Field(description="The page that is being worked on")
    summary: Summary | None
    documents: list[DocumentView]
    files: dict[str, str] = Field(description="The other downloads, by name")
    error: Problem | None
    revision: int
    verified: bool = Field(description="The files show this revision, and passed verification")
    created: datetime
    created_by: str
    approved: datetime | None
    approved_by: str | None
    deviation: str | None
    closed: datetime | None


def in_utc(moment: datetime) -> datetime:
    return moment.replace(tzinfo=UTC)


def sees_confidential(user: User, row: AssessmentRow) -> bool:
    return user.role != Role.REGULATORY and not row.closed


def view_of(store: Store, user: User, row: AssessmentRow) -> AssessmentView:
    base, confidential = f"/assessments/{row.id}", sees_confidential(user, row)
    names = store.public_names(row)
    # The error that an assessment failed with has to show even if its storage is the cause.
    with suppress(StorageDeniedError, StorageDamagedError):
        names = request_of(store, row).documents if confidential else names
    others = [
        outputs.SUMMARY,
        outputs.REPORT,
        *([outputs.FINDINGS, outputs.CONTROL_SHEET] if confidential else []),
    ]
    files = {path.name: f"{base}/files/{path.name}" for path in others if row.files}
    if row.status == Status.APPROVED:
        files["package.zip"] = f"{base}/package.zip"
    return AssessmentView(
        id=row.id,
        status=Status(row.status),
        progress=row.progress,
        stage=row.stage,
        page=row.page,
        summary=store.unsealed(row, row.summary),
        documents=[
            DocumentView(
                name=name,
                marked_up=f"{base}/documents/{number}/marked-up"
                if row.files and confidential
                else None,
                redacted=f"{base}/documents/{number}/redacted" if row.files else None,
            )
            for number, name in enumerate(names)
        ],
        files=files,
        error=store.unsealed(row, row.error),
        revision=row.revision,
        verified=files_are_current(row),
        created=in_utc(row.created),
        created_by=row.created_by,
        approved=row.approved and in_utc(row.approved),
        approved_by=row.approved_by,
        deviation=row.deviation,
        closed=row.closed and in_utc(row.closed),
    )


async def awaited(
    store: Store, user: User, row: AssessmentRow, until: Callable[[AssessmentRow], bool]
) -> AssessmentRow:
    """The row once it meets the condition, or as it is when the wait is over."""
    deadline = time.monotonic() + store.settings.wait_seconds
    while not until(row) and time.monotonic() < deadline:
        await asyncio.sleep(_POLL_SECONDS)
        row = await run_in_threadpool(find_assessment, store, user, row.id)
    return row


def files_settled(row: AssessmentRow) -> bool:
    return row.status != Status.DONE or files_are_current(row) or row.error is not None
