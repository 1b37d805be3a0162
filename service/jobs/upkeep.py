"""What an API node does in the background: tend the workers, and remove what has expired."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import delete

from service.jobs.broker import announce, celery_app
from service.jobs.local import LocalWorkers
from service.jobs.workspace import sweep
from service.logs import log
from service.store import lifecycle
from service.store.accounts import SIGN_IN_WINDOW
from service.store.schema import BrowserSession, SignInAttempt, WorkerRow, now
from service.store.store import Store

_TICK_SECONDS = 0.2


class Upkeep:
    def __init__(self, store: Store, forget_idle_reviews: Callable[[], None]) -> None:
        self._store, self._stopping = store, threading.Event()
        self._suspects: set[str] = set()
        self._workers = None if store.settings.broker_url else LocalWorkers(store)
        app = celery_app(store.settings) if store.settings.broker_url else None
        self._chores: list[tuple[float, Callable[[], None]]] = [
            (0, self._workers.tend if self._workers else lambda: announce(store, app)),
            (2, lambda: sweep(store.settings.work)),
            (5, lambda: lifecycle.expire(store)),
            (60, forget_idle_reviews),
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
