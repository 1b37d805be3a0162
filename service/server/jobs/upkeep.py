"""What an API node does in the background: tend the workers, and remove what has expired."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import delete

from service.runtime.logs import log
from service.runtime.workspace import sweep
from service.server.jobs.embedded import EmbeddedWorkers
from service.server.store import Store, lifecycle
from service.server.store.accounts import SIGN_IN_WINDOW
from service.server.store.schema import BrowserSession, SignInAttempt, WorkerRow, now

Chore = Callable[[], None]

_TICK_SECONDS = 0.2


class Upkeep:
    def __init__(self, store: Store, wake_workers: Chore | None, end_idle_reviews: Chore) -> None:
        """Without a broker to wake workers, the node runs its own."""
        self._store, self._stopping = store, threading.Event()
        self._suspects: set[str] | None = None
        self._workers = None
        if wake_workers is None:
            self._workers = EmbeddedWorkers(store)
            wake_workers = self._workers.tend
        self._chores: list[tuple[float, Chore]] = [
            (0, wake_workers),
            (2, lambda: sweep(store.settings.work)),
            (5, lambda: lifecycle.expire(store)),
            (60, end_idle_reviews),
            (60, self._remove_expired_rows),
            (3600, self._remove_orphans),
        ]
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()
        if self._workers:
            self._workers.stop()

    def _run(self) -> None:
        due = [0.0] * len(self._chores)
        while not self._stopping.is_set():
            for number, (interval, chore) in enumerate(self._chores):
                if time.monotonic() >= due[number]:
                    due[number] = time.monotonic() + interval
                    try:
                        chore()
                    except Exception as error:  # the database or the storage may be back soon
                        log("upkeep-failed", logging.WARNING, error=type(error).__name__)
            self._stopping.wait(_TICK_SECONDS)

    def _remove_expired_rows(self) -> None:
        with self._store.transaction() as db:
            db.execute(delete(BrowserSession).where(BrowserSession.expires < now()))
            db.execute(delete(SignInAttempt).where(SignInAttempt.at < now() - SIGN_IN_WINDOW))
            db.execute(delete(WorkerRow).where(WorkerRow.seen < now() - timedelta(hours=1)))

    def _remove_orphans(self) -> None:
        self._suspects = lifecycle.remove_orphans(self._store, self._suspects)
