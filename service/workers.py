"""Runs tasks in child processes, and watches them.

MuPDF can abort, hang or swell on a bad page. In a child that fails one job, and the parent can
still say which page it was.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, NamedTuple, Self, TypeVar

import psutil

from service.errors import ServiceError, unexpected
from service.limits import cores, exceeded, limits

T = TypeVar("T")
# A task calls this before each page, with the page's number.
Beat = Callable[[int], None]

# A forked child inherits the loaded model and its task's input without any copying.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_POLL_SECONDS = 0.1
_PROTOCOL = pickle.HIGHEST_PROTOCOL
_TASK, _PAGE, _TIME, _DONE = range(4)


class Task(NamedTuple, Generic[T]):
    work: Callable[[Beat], T]
    document: int = 0
    name: str = "the package"


class Crew(Generic[T]):
    """Starts on its tasks at once. Use it in a `with` block, so that no child outlives an error."""

    def __init__(
        self, tasks: Sequence[Task[T]], processes: int | None = None, first: int = 0
    ) -> None:
        """The tasks are taken in turn from the one at `first`, and then those before it."""
        self._tasks, self._limits = tasks, limits()
        self._children: dict[Connection, tuple[Any, Any]] = {}
        self._states: list[Any] = []
        self._claimed = _CONTEXT.Value("i", 0)
        for _ in range(min(len(tasks), processes or self._limits.processes or cores())):
            receiver, sender = _CONTEXT.Pipe(duplex=False)
            state = _CONTEXT.RawArray("d", [0, 0, time.monotonic(), 0])
            arguments = tasks, first, self._claimed, state, sender, os.getpid()
            child = _CONTEXT.Process(target=_serve, args=arguments, daemon=True)
            child.start()
            sender.close()
            self._children[receiver] = child, state
            self._states.append(state)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        for receiver, (child, _state) in self._children.items():
            child.kill()
            child.join()
            receiver.close()

    def results(self, report: Callable[[int, int, int], None] = lambda *_: None) -> list[T]:
        """In the tasks' order. `report` gets the pages done, and a current document and page."""
        found: dict[int, T] = {}
        waiting = list(self._children)
        while waiting:
            for receiver in wait(waiting, _POLL_SECONDS):
                assert isinstance(receiver, Connection)
                while result := self._receive(receiver):
                    found |= result
                waiting.remove(receiver)
            for receiver in waiting:
                if not receiver.poll():
                    self._check(*self._children[receiver])
            latest = max(self._states, key=lambda state: state[_TIME])
            done = int(sum(state[_DONE] for state in self._states))
            report(done, self._tasks[int(latest[_TASK])].document, int(latest[_PAGE]))
        return [found[number] for number in range(len(self._tasks))]

    def _receive(self, receiver: Connection) -> dict[int, T]:
        state = self._children[receiver][1]
        try:
            message = pickle.loads(receiver.recv_bytes())
        except (EOFError, OSError):
            raise ServiceError(
                "worker-crashed",
                f"The worker crashed on {self._place(state)}.",
                "Nothing was released. Export that part of the report to PDF again.",
            ) from None
        if isinstance(message, ServiceError):
            raise message
        return dict(message)

    def _check(self, child: Any, state: Any) -> None:
        remedy = "Export that part of the report again"
        limit = "max_page_seconds" if state[_PAGE] else "max_file_seconds"
        if time.monotonic() - state[_TIME] > getattr(self._limits, limit):
            raise exceeded(limit, f"Work on {self._place(state)} took too many seconds", remedy)
        with suppress(psutil.Error):
            if psutil.Process(child.pid).memory_info().rss > self._limits.max_worker_bytes:
                what = f"Work on {self._place(state)} took too many bytes of memory"
                raise exceeded("max_worker_bytes", what, remedy)

    def _place(self, state: Any) -> str:
        name = self._tasks[int(state[_TASK])].name
        return f"page {int(state[_PAGE])} of {name}" if state[_PAGE] else name


def run_tasks(
    tasks: Sequence[Task[T]], report: Callable[[int, int, int], None] = lambda *_: None
) -> list[T]:
    with Crew(tasks) as crew:
        return crew.results(report)


def in_spare_time(tasks: Sequence[Task[None]]) -> Crew[None]:
    """For work that a later stage would otherwise do. Nobody waits for it, even if it fails."""
    has_spare_core = sys.platform == "linux" and (limits().processes or cores()) > 1
    lowly = [task._replace(work=partial(_lowly, task.work)) for task in tasks if has_spare_core]
    return Crew(lowly, processes=1)


def _lowly(work: Callable[[Beat], None], beat: Beat) -> None:
    import resource

    # Nobody watches this child, so the system holds it to the limit.
    resource.setrlimit(resource.RLIMIT_DATA, (limits().max_worker_bytes,) * 2)
    os.nice(19)
    work(beat)


def _serve(
    tasks: Sequence[Task[T]], first: int, claimed: Any, state: Any, sender: Connection, parent: int
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # Collecting would touch, and so copy, every object inherited from the parent.
    gc.freeze()
    gc.disable()

    def beat(page: int) -> None:
        if os.getppid() != parent:
            os._exit(1)
        state[_DONE] += page not in (0, state[_PAGE])
        state[_PAGE], state[_TIME] = page, time.monotonic()

    # The parent may be too busy to listen, so results wait here, in their smallest form.
    results: list[bytes] = []
    message: dict[int, T] | ServiceError = {}  # the last one, which is empty if all went well
    try:
        while (turn := _claim(claimed)) < len(tasks):
            state[_TASK] = number = (first + turn) % len(tasks)
            beat(0)
            gc.collect()  # what the last task left
            gc.freeze()
            results.append(pickle.dumps({number: tasks[number].work(beat)}, _PROTOCOL))
    except Exception as error:
        results, message = [], unexpected(error)
        if message is not error and state[_PAGE] and message.code == "internal-error":
            message = ServiceError(
                message.code, f"{message.cause} It was on page {int(state[_PAGE])}.", message.remedy
            )
    beat(0)
    with suppress(BrokenPipeError):
        while results:
            sender.send_bytes(results.pop())
        sender.send_bytes(pickle.dumps(message, _PROTOCOL))
    os._exit(0)


def _claim(claimed: Any) -> int:
    with claimed.get_lock():
        claimed.value += 1
        return int(claimed.value) - 1
