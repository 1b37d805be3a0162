"""Listing assessments, and moving one along: cancel, approve, close, delete."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.errors import RefusedError, not_found
from service.server.api.access import (
    EDITORS,
    EVERYONE,
    Asker,
    GuardedRoute,
    Reviews,
    Stored,
    Visible,
    allow,
    find_assessment,
    visible_to,
)
from service.server.api.views import AssessmentView, awaited, files_settled, view_of
from service.server.review import actions
from service.server.review.guards import check_files, check_open, check_ready
from service.server.review.messages import Number, Text
from service.server.store import Store, audit_trail, lifecycle
from service.server.store.queue import request_write
from service.server.store.schema import AssessmentRow, Status, User

router = APIRouter(prefix="/assessments", route_class=GuardedRoute, tags=["Assessments"])
Offset = Annotated[int, Query(ge=0, le=2_000_000_000)]
Limit = Annotated[int, Query(ge=1, le=200)]


class AssessmentList(BaseModel):
    total: int
    items: list[AssessmentView]
    next: str | None = Field(description="The path of the next page")


class Approval(BaseModel):
    revision: Number = Field(description="The revision that you reviewed")
    deviation: Text | None = Field(
        default=None, description="Why it is published above the threshold"
    )


class Closing(BaseModel):
    confirm: Literal["destroy"] = Field(description="Closing cannot be undone")


@router.get("", openapi_extra=allow(*EVERYONE))
def list_assessments(
    store: Stored, user: Asker, status: Status | None = None, offset: Offset = 0, limit: Limit = 50
) -> AssessmentList:
    """Your team's, newest first."""
    query = visible_to(user) if status is None else visible_to(user).filter_by(status=status)
    with store.transaction() as db:
        total = db.scalar(select(func.count()).select_from(query.subquery())) or 0
        rows = db.scalars(
            query.order_by(AssessmentRow.created.desc(), AssessmentRow.id)
            .offset(offset)
            .limit(limit)
        ).all()
    following = f"/assessments?offset={offset + limit}&limit={limit}" + (
        f"&status={status}" if status else ""
    )
    return AssessmentList(
        total=total,
        items=[view_of(store, user, row) for row in rows],
        next=following if offset + limit < total else None,
    )


@router.get("/{id}", openapi_extra=allow(*EVERYONE))
def get_assessment(store: Stored, user: Asker, row: Visible) -> AssessmentView:
    if row.summary:
        with store.transaction() as db:
            audit_trail.record_view(db, user.name, row.id, "summary")
    return view_of(store, user, row)


@contextmanager
def _changing(
    store: Store, user: User, row: AssessmentRow, action: str
) -> Iterator[tuple[Session, AssessmentRow]]:
    with store.transaction() as db:
        current = lifecycle.locked(db, row.id)
        if current is None:
            raise not_found("assessment")
        yield db, current
        audit_trail.record(db, user.name, action, row.id)


@router.post("/{id}/cancel", openapi_extra=allow(*EDITORS))
def cancel(store: Stored, user: Asker, row: Visible) -> AssessmentView:
    """Its status becomes `failed`, with the error code `cancelled`."""
    with _changing(store, user, row, "cancelled") as (db, current):
        if current.status not in lifecycle.WAITING:
            raise RefusedError(
                409, "not-running", f"The assessment is {current.status}.", "Delete it instead."
            )
        lifecycle.fail(
            store,
            db,
            current,
            RefusedError(
                409, "cancelled", f"It was cancelled by {user.name}.", "Upload the package again."
            ),
        )
    return view_of(store, user, current)


@router.post("/{id}/rewrite", status_code=202, openapi_extra=allow(*EDITORS))
def rewrite(store: Stored, user: Asker, row: Visible) -> AssessmentView:
    """Write the files again after a failure, such as a full disk."""
    with _changing(store, user, row, "asked-for-rewrite") as (db, current):
        check_open(current)
        current.error = None
        request_write(db, row.id, at_once=True)
    return view_of(store, user, current)


@router.post("/{id}/approve", openapi_extra=allow(*EDITORS))
async def approve(
    store: Stored, user: Asker, reviews: Reviews, row: Visible, approval: Approval
) -> AssessmentView:
    """Needs verified files, no open flag, and the threshold met or a written deviation."""
    check_ready(store, row, approval.revision, approval.deviation)
    check_files(store, await awaited(store, user, row, files_settled))
    await reviews.call(row.id, actions.approve, user.name, approval.revision, approval.deviation)
    row = await run_in_threadpool(find_assessment, store, user, row.id)
    return await run_in_threadpool(view_of, store, user, row)


@router.post("/{id}/close", openapi_extra=allow(*EVERYONE))
def close(
    store: Stored, user: Asker, reviews: Reviews, row: Visible, closing: Closing
) -> AssessmentView:
    """Destroys the originals, findings, marked-up copies and the link between old and new IDs."""
    with _changing(store, user, row, "closed") as (db, current):
        if current.status != Status.APPROVED or current.closed:
            raise RefusedError(
                409,
                "not-approved",
                "Only an approved assessment that is still open can be closed.",
                "Approve it first, or delete it.",
            )
        lifecycle.destroy_confidential(db, current)
    reviews.end(row.id)
    lifecycle.erase(store, f"{row.id}/confidential")
    return view_of(store, user, current)


@router.delete("/{id}", status_code=204, openapi_extra=allow(*EDITORS))
def delete(store: Stored, user: Asker, reviews: Reviews, row: Visible) -> None:
    """Destroys everything but its entries in the audit trail."""
    with _changing(store, user, row, "deleted") as (db, current):
        lifecycle.delete_assessment(db, current)
    reviews.end(row.id)
    lifecycle.erase(store, row.id)
