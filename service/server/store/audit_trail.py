"""Who did what. An entry holds names of users and numbers, never text from a document."""

from datetime import timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.server.store.schema import AuditEntry, now

SERVICE = "(service)"
_ONE_VISIT = timedelta(minutes=10)


def record(
    db: Session, user: str, action: str, assessment: str | None = None, detail: str = ""
) -> None:
    db.add(AuditEntry(user=user, action=action, assessment=assessment, detail=detail))


def record_view(db: Session, user: str, assessment: str, detail: str) -> None:
    """Once for a visit, so that polling does not fill the trail."""
    same = select(AuditEntry.id).filter_by(
        assessment=assessment, user=user, action="viewed", detail=detail
    )
    if db.scalar(same.where(AuditEntry.at > now() - _ONE_VISIT).limit(1)) is None:
        record(db, user, "viewed", assessment, detail)
