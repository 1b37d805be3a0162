"""The tables. Every change here needs a migration in `migrations/versions`."""

from datetime import UTC, datetime
from enum import StrEnum, auto
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    Dialect,
    ForeignKey,
    Index,
    LargeBinary,
    String,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column


class Status(StrEnum):
    QUEUED = auto()
    RUNNING = auto()
    DONE = auto()
    APPROVED = auto()
    FAILED = auto()


class Role(StrEnum):
    WRITER = auto()
    REGULATORY = auto()
    SYSTEM = auto()
    ADMIN = auto()


def now() -> datetime:
    """In UTC, without a zone, which SQLite could not keep."""
    return datetime.now(UTC).replace(tzinfo=None)


class _Text(TypeDecorator[str]):
    """PostgreSQL refuses a NUL, which anyone can type into an address or a form."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace("\0", "\N{REPLACEMENT CHARACTER}")


class Base(DeclarativeBase):
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: _Text(),
        bytes: LargeBinary(),
        dict[str, Any]: JSON(none_as_null=True),
    }


class Fact(Base):
    __tablename__ = "facts"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class User(Base):
    __tablename__ = "users"

    name: Mapped[str] = mapped_column(primary_key=True)
    role: Mapped[str]
    team: Mapped[str]
    password_hash: Mapped[str | None]
    disabled: Mapped[bool] = mapped_column(default=False)
    created: Mapped[datetime] = mapped_column(default=now)


class ApiKey(Base):
    __tablename__ = "api_keys"

    id: Mapped[str] = mapped_column(primary_key=True)
    user: Mapped[str] = mapped_column(ForeignKey("users.name"))
    digest: Mapped[str] = mapped_column(unique=True)
    revoked: Mapped[bool] = mapped_column(default=False)
    created: Mapped[datetime] = mapped_column(default=now)


class BrowserSession(Base):
    __tablename__ = "sessions"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user: Mapped[str] = mapped_column(ForeignKey("users.name"))
    csrf: Mapped[str]
    expires: Mapped[datetime]


class SignInAttempt(Base):
    __tablename__ = "sign_in_attempts"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]  # a digest: people type their password into the wrong field
    address: Mapped[str]
    at: Mapped[datetime] = mapped_column(default=now, index=True)


class AssessmentRow(Base):
    __tablename__ = "assessments"
    __table_args__ = (
        UniqueConstraint("created_by", "idempotency_key"),
        Index("ix_assessments_team", "team", "created"),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    team: Mapped[str]
    created_by: Mapped[str]
    created: Mapped[datetime] = mapped_column(default=now)
    updated: Mapped[datetime] = mapped_column(default=now)
    idempotency_key: Mapped[str | None]
    fingerprint: Mapped[str | None]
    status: Mapped[str] = mapped_column(default=Status.QUEUED, index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    stage: Mapped[str | None]
    page: Mapped[int | None]
    # These two, and the names in `files`, are sealed by `Store.sealed`: they can name a file.
    error: Mapped[dict[str, Any] | None]
    summary: Mapped[dict[str, Any] | None]
    # Both keys are wrapped by the master key. Closing destroys the first.
    confidential_key: Mapped[bytes | None]
    public_key: Mapped[bytes]
    request: Mapped[bytes | None]  # sealed: file names can hold subject IDs
    revision: Mapped[int] = mapped_column(default=0)
    # The files that are on offer: their folder, public names, and the revision they show.
    files: Mapped[dict[str, Any] | None]
    approved_by: Mapped[str | None]
    approved: Mapped[datetime | None]
    deviation: Mapped[str | None]
    closed: Mapped[datetime | None]


class DecisionRow(Base):
    __tablename__ = "decisions"

    assessment: Mapped[str] = mapped_column(ForeignKey("assessments.id"), primary_key=True)
    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)  # the revision it made
    user: Mapped[str]
    at: Mapped[datetime] = mapped_column(default=now)
    change: Mapped[bytes]  # sealed
    undone: Mapped[bool] = mapped_column(default=False)


class TaskRow(Base):
    __tablename__ = "tasks"
    __table_args__ = (UniqueConstraint("assessment", "phase", "part"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    assessment: Mapped[str] = mapped_column(ForeignKey("assessments.id"))
    phase: Mapped[str]
    part: Mapped[int] = mapped_column(default=0)
    parts: Mapped[int] = mapped_column(default=1)
    attempts: Mapped[int] = mapped_column(default=0)
    created: Mapped[datetime] = mapped_column(default=now)
    free_at: Mapped[datetime] = mapped_column(default=now)  # until then it waits, or is leased
    worker: Mapped[str | None]


class WorkerRow(Base):
    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(primary_key=True)
    seen: Mapped[datetime]


class AuditEntry(Base):
    """Triggers refuse any update or delete."""

    __tablename__ = "audit"

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[datetime] = mapped_column(default=now)
    user: Mapped[str]
    action: Mapped[str]
    assessment: Mapped[str | None] = mapped_column(index=True)
    detail: Mapped[str] = mapped_column(default="")
