"""The embedded service's own workers: child processes, restarted when they die."""

import logging
import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
import time
from typing import Any

from service.errors import unexpected
from service.jobs import queue
from service.logs import configure_logging, log
from service.settings import Settings
from service.store.store import Store

_CONTEXT = multiprocessing.get_context("spawn")
_GRACE_SECONDS = 10
_RESTART_SECONDS = 30  # after a failure to start, which will most likely repeat


class LocalWorkers:
    def __init__(self, store: Store) -> None:
        self._store = store
        # Whatever was running when the last server ended is nobody's now.
        queue.dismiss(store, None, blameless=True)
        self._processes = [self._start() for _ in range(store.settings.workers)]

    def tend(self) -> None:
        for number, process in enumerate(self._processes):
            if not process.is_alive():
                log("worker-died", exit_code=process.exitcode)
                queue.dismiss(self._store, queue.worker_name(process.pid), blameless=False)
                self._processes[number] = self._start()

    def stop(self) -> None:
        for process in self._processes:
            process.terminate()
        for process in self._processes:
            process.join(_GRACE_SECONDS)
            process.kill()
            queue.dismiss(self._store, queue.worker_name(process.pid), blameless=True)

    def _start(self) -> Any:
        process = _CONTEXT.Process(target=_work, args=(self._store.settings,))
        process.start()
        return process


def end_with_parent(action: Any) -> None:
    """A server that is killed outright cannot tell its children."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        multiprocessing.connection.wait([parent.sentinel])
        action()

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _work(settings: Settings) -> None:
    configure_logging()
    end_with_parent(lambda: os.kill(os.getpid(), signal.SIGTERM))
    from service.jobs.worker import Worker

    try:
        worker = Worker(Store(settings, first=False))
    except Exception as error:
        problem = unexpected(error)
        log("worker-cannot-start", logging.ERROR, code=problem.code, cause=str(problem))
        time.sleep(_RESTART_SECONDS)
        sys.exit(problem.exit_status)
    signal.signal(signal.SIGTERM, lambda *_: worker.stopping.set())
    worker.serve()
