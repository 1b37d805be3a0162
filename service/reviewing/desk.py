"""What a review process does for the API. It keeps the latest sessions warm, as a cache."""

import json
import time
from collections import OrderedDict
from typing import Any

from sqlalchemy.orm import Session

from service import outputs
from service.errors import RefusedError, not_found
from service.jobs.queue import request_write
from service.jobs.workspace import workspace
from service.pdf.report import write_report
from service.reports.anonymisation import report_html
from service.reviewing import models
from service.reviewing.changes import Change, changes_of
from service.reviewing.guards import check_approvable, check_open, check_reviewable, check_revision
from service.reviewing.resolving import resolve
from service.reviewing.session import ReviewSession
from service.store import audit
from service.store.lifecycle import locked
from service.store.schema import AssessmentRow, DecisionRow, Status, now
from service.store.store import Store

_MOST_SESSIONS = 3
_IDLE_SECONDS = 15 * 60


class Desk:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._sessions: OrderedDict[str, tuple[ReviewSession, float]] = OrderedDict()

    def ask(self, assessment: str, question: str, *arguments: object) -> Any:
        return getattr(self._open(assessment)[0], question)(*arguments)

    def decide(self, assessment: str, user: str, decision: models.Decision) -> models.Decided:
        session, row = self._open(assessment)
        check_open(row)
        check_revision(row, decision.revision)
        effect = json.loads(json.dumps(resolve(session, decision)))
        change = Change(row.revision + 1, user, now(), False, effect)
        sealed = self._store.confidential(row).seal(
            f"decision {change.id}", json.dumps(effect).encode()
        )

        def keep(db: Session) -> None:
            db.add(DecisionRow(assessment=assessment, id=change.id, user=user, change=sealed))
            audit.record(
                db, user, "decided", assessment, f"{decision.action}, decision {change.id}"
            )

        return self._commit(session, row, [*session.changes, change], change.id, keep)

    def undo(self, assessment: str, user: str, decision: int, revision: int) -> models.Decided:
        session, row = self._open(assessment)
        check_open(row)
        check_revision(row, revision)
        if not any(change.id == decision and not change.undone for change in session.changes):
            raise not_found("decision in force")

        def keep(db: Session) -> None:
            db.get_one(DecisionRow, (assessment, decision)).undone = True
            audit.record(db, user, "undid", assessment, f"decision {decision}")

        changes = [
            change._replace(undone=change.undone or change.id == decision)
            for change in session.changes
        ]
        return self._commit(session, row, changes, decision, keep)

    def approve(self, assessment: str, user: str, revision: int, deviation: str | None) -> None:
        session, row = self._open(assessment)
        check_approvable(row, revision, deviation)
        assert row.files is not None
        files, report = dict(row.files), None
        if deviation:  # it belongs in the report, which is written again
            documents, identifiers = session.files()
            deviation = identifiers.removed_from(deviation)
            html = report_html(
                session.assessment, session.summary(), documents, identifiers, deviation
            )
            report = f"{files['folder']}/report-{time.time_ns()}"
            with workspace(self._store.settings.work) as folder:
                write_report(html, folder / outputs.REPORT.name, lambda page: None)
                self._store.public(row).put(report, folder / outputs.REPORT.name)
        with self._store.transaction() as db:
            current = locked(db, assessment)
            if current is None or current.files != files:
                raise RefusedError(
                    409,
                    "stale-revision",
                    "The assessment changed during approval.",
                    "Look at it again.",
                )
            check_approvable(current, revision, deviation)
            current.status, current.approved_by, current.approved = Status.APPROVED, user, now()
            current.deviation, current.updated = deviation, now()
            current.files = files | ({"report": report} if report else {})
            audit.record(
                db,
                user,
                "approved",
                assessment,
                f"revision {revision}" + (", with a deviation" if deviation else ""),
            )

    def forget(self, assessment: str | None) -> None:
        """One session, and any that has been idle."""
        for key, (_, used) in list(self._sessions.items()):
            if key == assessment or time.monotonic() - used > _IDLE_SECONDS:
                del self._sessions[key]

    def _open(self, assessment: str) -> tuple[ReviewSession, AssessmentRow]:
        with self._store.transaction() as db:
            row = db.get(AssessmentRow, assessment)
        cached = self._sessions.pop(assessment, None)
        if row is None:
            raise not_found("assessment")
        check_reviewable(row)
        session = cached[0] if cached else ReviewSession(self._store, row)
        session.follow(row)
        if session.revision != row.revision:
            session.apply(row.revision, changes_of(self._store, row))
        self._sessions[assessment] = session, time.monotonic()
        while len(self._sessions) > _MOST_SESSIONS:
            self._sessions.popitem(last=False)
        return session, row

    def _commit(
        self,
        session: ReviewSession,
        row: AssessmentRow,
        changes: list[Change],
        decision: int,
        keep: Any,
    ) -> models.Decided:
        session.apply(-1, changes)  # no revision is this state's until the database says so
        summary = session.summary()
        with self._store.transaction() as db:
            current = locked(db, row.id)
            if current is None:
                raise not_found("assessment")
            check_open(current)
            check_revision(current, row.revision)
            current.revision += 1
            current.summary, current.updated, current.error = (
                summary.model_dump(mode="json"),
                now(),
                None,
            )
            keep(db)
            request_write(db, row.id)
        session.revision = current.revision
        return models.Decided(decision=decision, revision=current.revision, summary=summary)
