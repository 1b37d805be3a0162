"""The embedded service's own workers: child processes, restarted when they die."""

import logging
import multiprocessing
import signal
import sys
from multiprocessing.connection import wait
from typing import Any

from service.errors import unexpected
from service.runtime.logs import configure_logging, log
from service.runtime.processes import when_closed
from service.server.jobs.worker import Worker
from service.server.store import Store, queue
from service.settings import Settings

_CONTEXT = multiprocessing.get_context("spawn")
_GRACE_SECONDS = 10
_RESTART_SECONDS = 30  # after a failure to start, which will most likely repeat


class EmbeddedWorkers:
    def __init__(self, store: Store) -> None:
        self._store = store
        # Closing our end tells them to stop, and so does our death. Windows has no signal for it.
        self._their_end, self._our_end = _CONTEXT.Pipe(duplex=False)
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
        self._our_end.close()
        for process in self._processes:
            process.join(_GRACE_SECONDS)
            process.kill()
            queue.dismiss(self._store, queue.worker_name(process.pid), blameless=True)

    def _start(self) -> Any:
        process = _CONTEXT.Process(target=_work, args=(self._store.settings, self._their_end))
        process.start()
        return process


def _work(settings: Settings, server: Any) -> None:
    configure_logging()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        worker = Worker(Store(settings, first=False))
    except Exception as error:
        problem = unexpected(error)
        log("worker-cannot-start", logging.ERROR, code=problem.code, cause=str(problem))
        wait([server], _RESTART_SECONDS)
        sys.exit(problem.exit_status)
    signal.signal(signal.SIGTERM, lambda *_: worker.stopping.set())
    when_closed(server, worker.stopping.set)
    worker.serve()
