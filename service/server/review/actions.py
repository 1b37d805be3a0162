"""What changes a review: a decision, undoing one, and approval. They run in its own process."""

import time
from collections.abc import Callable

from sqlalchemy.orm import Session

from service.errors import RefusedError, not_found
from service.model import outputs
from service.pdf.edit.from_html import write_report
from service.runtime.workspace import workspace
from service.server.review import messages
from service.server.review.guards import check_approvable, check_open, check_revision
from service.server.review.resolving import resolve
from service.server.review.session import ReviewSession
from service.server.store import audit_trail
from service.server.store.decisions import Change, decision_row
from service.server.store.lifecycle import locked
from service.server.store.queue import request_write
from service.server.store.schema import DecisionRow, Status, now
from service.stages.report.anonymisation import report_html


def decide(session: ReviewSession, user: str, decision: messages.Decision) -> messages.Decided:
    row = session.row
    check_open(row)
    check_revision(row, decision.revision)
    change = Change(row.revision + 1, user, now(), False, resolve(session, decision))
    stored = decision_row(session.store, row, change)

    def keep(db: Session) -> None:
        db.add(stored)
        audit_trail.record(db, user, "decided", row.id, f"{decision.action}, decision {change.id}")

    return _commit(session, [*session.changes, change], change.id, keep)


def undo(session: ReviewSession, user: str, decision: int, revision: int) -> messages.Decided:
    row = session.row
    check_open(row)
    check_revision(row, revision)
    if not any(change.id == decision and not change.undone for change in session.changes):
        raise not_found("decision in force")

    def keep(db: Session) -> None:
        db.get_one(DecisionRow, (row.id, decision)).undone = True
        audit_trail.record(db, user, "undid", row.id, f"decision {decision}")

    changes = [own._replace(undone=own.undone or own.id == decision) for own in session.changes]
    return _commit(session, changes, decision, keep)


def approve(session: ReviewSession, user: str, revision: int, deviation: str | None) -> None:
    store, row = session.store, session.row
    check_approvable(store, row, revision, deviation)
    assert row.files is not None
    files, report = dict(row.files), None
    if deviation:  # it belongs in the report, which is written again
        documents, identifiers = session.files()
        deviation = identifiers.removed_from(deviation)
        html = report_html(session.assessment, session.summary(), documents, identifiers, deviation)
        report = f"{files['folder']}/report-{time.time_ns()}"
        with workspace(store.settings.work) as folder:
            write_report(html, folder / outputs.REPORT.name, lambda page: None)
            store.public(row).put(report, folder / outputs.REPORT.name)
    with store.transaction() as db:
        current = locked(db, row.id)
        if current is None or current.files != files:
            cause = "The assessment changed during approval."
            raise RefusedError(409, "stale-revision", cause, "Look at it again.")
        check_approvable(store, current, revision, deviation)
        current.status, current.approved_by, current.approved = Status.APPROVED, user, now()
        current.deviation, current.updated = deviation, now()
        current.files = files | ({"report": report} if report else {})
        detail = f"revision {revision}" + (", with a deviation" if deviation else "")
        audit_trail.record(db, user, "approved", row.id, detail)


def _commit(
    session: ReviewSession, changes: list[Change], decision: int, keep: Callable[[Session], None]
) -> messages.Decided:
    store, row = session.store, session.row
    session.apply(-1, changes)  # no revision is this state's until the database says so
    summary = session.summary()
    with store.transaction() as db:
        current = locked(db, row.id)
        if current is None:
            raise not_found("assessment")
        check_open(current)
        check_revision(current, row.revision)
        current.revision += 1
        current.summary = store.sealed(current, summary.model_dump(mode="json"))
        current.updated, current.error = now(), None
        keep(db)
        request_write(db, row.id)
    session.revision = current.revision
    return messages.Decided(decision=decision, revision=current.revision, summary=summary)
