"""An assessment's life in the store: accepted, failed, closed, deleted, or left too long."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from typing import IO

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from service.errors import RefusedError, ServiceError
from service.server.store import Store, audit_trail
from service.server.store.master_key import wrong_master_key
from service.server.store.requests import Request, input_name
from service.server.store.schema import AssessmentRow, AuditEntry, DecisionRow, Status, TaskRow, now

WAITING = (Status.QUEUED, Status.RUNNING)
_RETRY_SECONDS = 30


def locked(db: Session, assessment: str) -> AssessmentRow | None:
    """The row, which nobody else can change until this transaction ends."""
    db.execute(update(AssessmentRow).filter_by(id=assessment).values(id=assessment))
    return db.get(AssessmentRow, assessment, populate_existing=True)


def check_room(store: Store, db: Session) -> None:
    waiting = db.scalar(select(func.count()).where(AssessmentRow.status.in_(WAITING))) or 0
    if waiting >= store.settings.queue_limit:
        raise RefusedError(
            429,
            "queue-full",
            "The queue is full.",
            "Send the package again later.",
            retry_after=_RETRY_SECONDS,
        )


def accept(
    store: Store,
    row: AssessmentRow,
    request: Request,
    files: Mapping[str, Sequence[IO[bytes]]],
    first_task: TaskRow,
) -> None:
    """Files first, then the row and its task together: what is accepted is never lost."""
    try:
        store.give_keys(row)
        vault = store.confidential(row)
        row.request = vault.seal("request", request.model_dump_json().encode())
        for kind, streams in files.items():
            for number, stream in enumerate(streams):
                vault.put(input_name(kind, number), stream)
        with store.transaction() as db:
            audit_trail.record(
                db, row.created_by, "uploaded", row.id, f"{len(request.documents)} documents"
            )
            check_room(store, db)
            db.add(row)
            db.flush()
            if not store.master_key.is_current(db):  # it was rotated under this running node
                wrong = wrong_master_key()
                raise RefusedError(503, wrong.code, wrong.cause, wrong.remedy)
            db.add(first_task)
    except BaseException:
        with suppress(ServiceError):  # `remove_orphans` will try again
            store.blobs.remove(row.id)
        raise


def fail(store: Store, db: Session, row: AssessmentRow, error: ServiceError) -> None:
    """A failed rewrite leaves the review as it is; only the first run fails the assessment."""
    db.execute(delete(TaskRow).filter_by(assessment=row.id))
    row.error, row.updated = store.sealed(row, error.problem()), now()
    if row.status in WAITING:
        row.status = Status.FAILED


def destroy_confidential(db: Session, row: AssessmentRow) -> None:
    """Without its key, no copy of a confidential file can be read. Commit, then `erase`."""
    for table in (DecisionRow, TaskRow):
        db.execute(delete(table).filter_by(assessment=row.id))
    row.confidential_key = row.request = row.fingerprint = row.error = None
    row.closed = now()


def delete_assessment(db: Session, row: AssessmentRow) -> None:
    destroy_confidential(db, row)
    db.delete(row)


def erase(store: Store, folder: str) -> None:
    store.purge_old_keys()
    try:
        store.blobs.remove(folder)
    except ServiceError as error:
        error.cause = f"It took effect, but encrypted files remain. {error.cause}"
        error.remedy = f"{error.remedy} Their removal is tried again every hour."
        raise


def expire(store: Store) -> None:
    """Approved work is closed; anything else that nobody has touched is deleted."""
    if not store.settings.retention_days:
        return
    limit = now() - timedelta(days=store.settings.retention_days)
    stale = select(AssessmentRow.id).where(
        AssessmentRow.updated < limit, AssessmentRow.closed.is_(None)
    )
    with store.transaction() as db:
        candidates = list(db.scalars(stale.where(AssessmentRow.status.not_in(WAITING))))
    for assessment in candidates:
        with store.transaction() as db:
            row = locked(db, assessment)
            if row is None or row.updated >= limit:
                continue
            approved = row.status == Status.APPROVED
            (destroy_confidential if approved else delete_assessment)(db, row)
            audit_trail.record(
                db,
                audit_trail.SERVICE,
                "closed" if approved else "deleted",
                assessment,
                "retention",
            )
        erase(store, f"{assessment}/confidential" if approved else assessment)


def remove_orphans(store: Store, suspects: set[str] | None) -> set[str]:
    """Finish any removal that a crash cut short, and drop uploads that were never accepted.

    An upload in progress has no row yet, so such a folder goes only if it was a suspect the last
    time too, and holds nothing but uploads. Returns the new suspects. The first call, with
    none, looks at every closed assessment: release 1 left their old versions in a bucket.
    """
    folders = set(store.blobs.folders())
    with store.transaction() as db:
        rows = db.execute(select(AssessmentRow.id, AssessmentRow.closed)).all()
        deleted = set(db.scalars(select(AuditEntry.assessment).filter_by(action="deleted")))
    orphans = folders - {row.id for row in rows}
    recently = now() - timedelta(days=7)
    for row in rows:
        if row.closed and (suspects is None or row.closed > recently):
            store.blobs.remove(f"{row.id}/confidential")
    suspects = suspects or set()
    for folder in orphans & (suspects | deleted):
        if folder in deleted or all(
            "/confidential/input/" in name for name in store.blobs.names(folder)
        ):
            store.blobs.remove(folder)
    return orphans - suspects
