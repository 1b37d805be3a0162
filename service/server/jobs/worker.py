"""A warm process that takes tasks one at a time, from the database or when a broker says so."""

import logging
import os
import threading
import time
from contextlib import suppress

from sqlalchemy.exc import OperationalError, SQLAlchemyError

from service.errors import BadInputError, ServiceError, unexpected
from service.runtime.context import running
from service.runtime.logs import log
from service.runtime.progress import Step
from service.runtime.workspace import sweep, workspace
from service.server.jobs.phases import Attempt
from service.server.store import Store, queue
from service.server.store.blobs import StorageUnavailableError
from service.server.store.schema import AssessmentRow, TaskRow, WorkerRow, now
from service.stages.find.models import load_models

_BEAT_SECONDS, _IDLE_SECONDS = 0.4, 0.1
_ALIVE_SECONDS = 3
_RETRY_SECONDS, _OUTAGE_SECONDS = 2, 5
# Another attempt would fail in the same way.
_FINAL = ("verification-failed", "disk-full", "storage-damaged", "storage-denied", "newer-format")


class Worker:
    def __init__(self, store: Store) -> None:
        self._store, self.name = store, queue.worker_name(os.getpid())
        self.stopping = threading.Event()
        self._task: TaskRow | None = None
        self._lost: str | None = None  # the task whose lease is gone
        self._progress: dict[str, object] = {}
        load_models()
        self._heart = threading.Thread(target=self._beat, daemon=True)
        self._heart.start()
        log("worker-ready", worker=self.name)

    def serve(self) -> None:
        while not self.stopping.is_set():
            with suppress(SQLAlchemyError):
                if self.take():
                    continue
            time.sleep(_IDLE_SECONDS)  # not `stopping.wait`, whose lock a signal handler needs
        self.sign_off()

    def sign_off(self) -> None:
        self.stopping.set()
        self._heart.join()
        with suppress(SQLAlchemyError):
            queue.dismiss(self._store, self.name, blameless=True)

    def take(self) -> bool:
        """False if there was nothing to do."""
        task = queue.claim(self._store, self.name)
        if task is None:
            return False
        started, outcome = time.monotonic(), "done"
        self._progress, self._lost, self._task = {}, None, task
        try:
            outcome = self._attempt(task)
        except queue.LeaseLostError:
            outcome = "stopped"
            queue.release(self._store, self.name, blameless=True)
        finally:
            self._task = None
        seconds = round(time.monotonic() - started, 2)
        log(
            "task",
            assessment=task.assessment,
            phase=task.phase,
            part=task.part,
            outcome=outcome,
            seconds=seconds,
            worker=self.name,
        )
        return True

    def _attempt(self, task: TaskRow) -> str:
        try:
            self._perform(task)
        except queue.LeaseLostError:
            raise
        except Exception as error:
            if self.stopping.is_set():  # the signal may have reached the children too
                raise queue.LeaseLostError from None
            problem = unexpected(error)
            final = isinstance(problem, BadInputError) or problem.code in _FINAL
            if not final and isinstance(error, OperationalError | StorageUnavailableError):
                queue.release(self._store, self.name, blameless=True, pause=_OUTAGE_SECONDS)
                return "postponed"
            if final or task.attempts >= queue.MOST_ATTEMPTS:
                queue.give_up(self._store, task, problem)
            else:
                queue.release(
                    self._store,
                    self.name,
                    blameless=False,
                    pause=_RETRY_SECONDS * (task.attempts - 1),
                )
            return problem.code
        return "done"

    def _perform(self, task: TaskRow) -> None:
        if task.attempts > queue.MOST_ATTEMPTS:
            cause = f"This package stopped its worker {queue.MOST_ATTEMPTS} times."
            raise ServiceError(
                "worker-crashed", cause, "Export the report to PDF again, or split it."
            )
        with self._store.transaction() as db:
            row = db.get(AssessmentRow, task.assessment)
        if row is None or row.closed:
            raise queue.LeaseLostError
        with (
            workspace(self._store.settings.work) as folder,
            running(folder, self._listen) as context,
        ):
            Attempt(self._store, task, row, context).perform()

    def _listen(self, step: Step) -> None:
        if self.stopping.is_set() or (self._task and self._lost == self._task.id):
            raise queue.LeaseLostError
        self._progress = {"progress": step.share, "stage": step.stage, "page": step.page or None}

    def _beat(self) -> None:
        seen = 0.0
        while self._task or not self.stopping.is_set():
            try:
                if (task := self._task) and not queue.renew(self._store, task, self._progress):
                    self._lost = task.id
                if time.monotonic() - seen > _ALIVE_SECONDS and not self.stopping.is_set():
                    seen = time.monotonic()
                    with self._store.transaction() as db:
                        db.merge(WorkerRow(name=self.name, seen=now()))
                    sweep(self._store.settings.work)
            except Exception as error:  # without this thread, every lease would run out
                log("heartbeat-failed", logging.WARNING, error=type(error).__name__)
            time.sleep(_BEAT_SECONDS)
