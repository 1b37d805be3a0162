"""Tasks as rows. A worker leases one, and only the lease's holder can finish it.

So a task may run twice, after a crash or a repeated message, but it takes effect once.
"""

import socket
import uuid
from collections.abc import Callable
from datetime import timedelta
from enum import StrEnum, auto

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from service.errors import ServiceError
from service.server.store import Store
from service.server.store.lifecycle import WAITING, fail, locked
from service.server.store.schema import AssessmentRow, Status, TaskRow, WorkerRow, now

MOST_ATTEMPTS = 3
_WORKER_SILENCE = timedelta(seconds=20)
_QUIET = timedelta(seconds=2)  # a reviewer's next decision often follows at once


class Phase(StrEnum):
    START = auto()  # a small package is read here; a large one is split into the next two
    READ = auto()
    FIND = auto()
    WRITE = auto()


class LeaseLostError(Exception):
    """The assessment was cancelled, or another worker has taken the task."""


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


def new_task(assessment: str, phase: Phase, part: int = 0, parts: int = 1) -> TaskRow:
    return TaskRow(id=uuid.uuid4().hex, assessment=assessment, phase=phase, part=part, parts=parts)


def first_task(assessment: str) -> TaskRow:
    return new_task(assessment, Phase.START)


def request_write(db: Session, assessment: str, *, at_once: bool = False) -> None:
    """The caller holds the assessment's lock. A write that is running looks again when it ends."""
    task = db.scalar(select(TaskRow).filter_by(assessment=assessment, phase=Phase.WRITE))
    if task is None:
        db.add(task := new_task(assessment, Phase.WRITE))
    if task.worker is None:
        task.free_at = now() if at_once else now() + _QUIET


def claim(store: Store, worker: str) -> TaskRow | None:
    """The task that has waited longest."""
    free = TaskRow.free_at <= now()
    with store.transaction() as db:
        oldest = select(TaskRow.id).where(free).order_by(TaskRow.created, TaskRow.part)
        ids = db.scalars(oldest.limit(5)).all()
    for candidate in ids:
        lease = update(TaskRow).where(TaskRow.id == candidate, free).returning(TaskRow)
        until = now() + timedelta(seconds=store.settings.lease_seconds)
        with store.transaction() as db:
            task = db.scalar(
                lease.values(worker=worker, free_at=until, attempts=TaskRow.attempts + 1)
            )
        if task is not None:
            return task
    return None


def waiting(store: Store) -> int:
    with store.transaction() as db:
        return db.scalar(select(func.count()).where(TaskRow.free_at <= now())) or 0


def ready_workers(db: Session) -> int:
    return db.scalar(select(func.count()).where(WorkerRow.seen > now() - _WORKER_SILENCE)) or 0


def renew(store: Store, task: TaskRow, progress: dict[str, object]) -> bool:
    """False if the lease is lost."""
    until = now() + timedelta(seconds=store.settings.lease_seconds)
    with store.transaction() as db:
        held = db.scalar(
            update(TaskRow)
            .filter_by(id=task.id, worker=task.worker)
            .values(free_at=until)
            .returning(TaskRow.id)
        )
    if held and progress:
        moving = update(AssessmentRow).where(
            AssessmentRow.id == task.assessment, AssessmentRow.status.in_(WAITING)
        )
        with store.transaction() as db:
            db.execute(
                moving.where(AssessmentRow.progress <= progress["progress"]).values(
                    status=Status.RUNNING, **progress
                )
            )
    return held is not None


def finish(
    store: Store, task: TaskRow, effect: Callable[[Session, AssessmentRow, int], None]
) -> None:
    """`effect` gets the assessment's row, and the number of its tasks that are left."""
    with store.transaction() as db:
        row = locked(db, task.assessment)
        held = db.scalar(
            delete(TaskRow).filter_by(id=task.id, worker=task.worker).returning(TaskRow.id)
        )
        if row is None or held is None:
            raise LeaseLostError
        effect(db, row, db.scalar(select(func.count()).where(TaskRow.assessment == row.id)) or 0)


def give_up(store: Store, task: TaskRow, error: ServiceError) -> None:
    finish(store, task, lambda db, row, _: fail(store, db, row, error))


def release(store: Store, worker: str | None, *, blameless: bool, pause: float = 0) -> None:
    """Free the tasks of one worker, or of all. An attempt counts unless it was `blameless`."""
    held = TaskRow.worker == worker if worker else TaskRow.worker.is_not(None)
    values = {
        "worker": None,
        "free_at": now() + timedelta(seconds=pause),
        "attempts": TaskRow.attempts - int(blameless),
    }
    with store.transaction() as db:
        db.execute(update(TaskRow).where(held).values(values))


def dismiss(store: Store, worker: str | None, *, blameless: bool) -> None:
    """One worker, or all, has ended: its tasks are free, and it no longer counts as ready."""
    release(store, worker, blameless=blameless)
    with store.transaction() as db:
        db.execute(delete(WorkerRow).filter_by(name=worker) if worker else delete(WorkerRow))
