"""Runs the parts of a job in child processes, and watches them.

MuPDF can abort, hang or swell on a bad page. In a child that costs one page or one job, and the
parent can say which. All that a child needs is sent to it, so it may be forked or spawned.
"""

import gc
import logging
import multiprocessing
import operator
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import _lru_cache_wrapper
from multiprocessing.connection import wait
from typing import Any, Generic, NamedTuple, Self, TypeVar, cast

import psutil

from service.errors import ServiceError, unexpected
from service.runtime.limits import Limits, cores, exceeded, limits, start_method
from service.runtime.memory import collecting_paused

P = TypeVar("P")
T = TypeVar("T")
Given = TypeVar("Given", covariant=True)
Cached = TypeVar("Cached", bound="_lru_cache_wrapper[Any]")

# Work calls this before each page, with the page's number.
Beat = Callable[[int], None]
# Gets the number of pages done, and a current document and page.
Report = Callable[[int, int, int], None]

_POLL_SECONDS = 0.1
_REMEDY = "Export that part of the report again"
CRASHES = frozenset(["worker-crashed"])
FAILURES = CRASHES | {"internal-error", "verification-failed", "limit-exceeded"}
_PAGE, _BEATS, _DONE = range(3)
_forgetters: list[Callable[[], None]] = []


class Part(NamedTuple, Generic[Given]):
    given: Given
    document: int = 0
    name: str = "the package"


class Lost(NamedTuple):
    """In place of a result, when a page was the end of the child that worked on it."""

    page: int
    error: ServiceError


def until_batch_ends(cached: Cached) -> Cached:
    """A cache that `Processes.map` empties before it returns, so that no file stays open."""
    _forgetters.append(cached.cache_clear)
    return cached


class Processes:
    """Use it in a `with` block, so that no child outlives an error."""

    def __init__(self, count: int | None = None) -> None:
        self._limits, context = limits(), multiprocessing.get_context(start_method())
        self._children = [
            _Child(context) for _ in range(count or self._limits.processes or cores())
        ]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self._children:
            child.stop()

    def map(
        self,
        work: Callable[[P, Beat], T],
        parts: Sequence[Part[P]],
        report: Report = lambda *_: None,
    ) -> list[T]:
        """One batch, with its results in order. `work` is sent to each child only once."""
        return cast(list[T], self.attempt(work, parts, (), report))

    def attempt(
        self,
        work: Callable[[P, Beat], T],
        parts: Sequence[Part[P]],
        survived: Collection[str],
        report: Report = lambda *_: None,
    ) -> list[T | Lost]:
        """An error on a page, with one of these codes, costs only its part."""
        waiting, results = deque(enumerate(parts)), dict[int, T | Lost]()
        used = self._children[: len(parts)]
        for child in used:
            child.begin(work, *waiting.popleft())
        while busy := {child.pipe: child for child in used if child.is_busy}:
            ready = wait(list(busy), _POLL_SECONDS)
            for pipe, child in busy.items():
                if pipe not in ready:
                    child.check_memory(self._limits)
                try:
                    if pipe not in ready:
                        child.check_time(self._limits)
                        continue
                    results[child.number] = child.result()
                except ServiceError as error:
                    if not child.state[_PAGE] or error.code not in survived:
                        raise
                    results[child.number] = Lost(child.state[_PAGE], error)
                    child.restart(work)
                child.take(*waiting.popleft()) if waiting else child.end()
            latest = max(used, key=lambda child: child.heard)
            done = sum(child.state[_DONE] for child in used)
            report(done, latest.part.document, latest.state[_PAGE])
        return [results[number] for number in range(len(parts))]

    def pagewise(
        self,
        work: Callable[[Sequence[P], Beat], Sequence[T]],
        pages: Part[Sequence[P]],
        size: int,
        report: Report,
    ) -> list[T | Lost]:
        """A result for each page. Those of a part that is lost are tried again, one by one."""
        parts = [
            Part(pages.given[at : at + size], *pages[1:]) for at in range(0, len(pages.given), size)
        ]
        results: list[T | Lost] = []
        for part, done in zip(parts, self.attempt(work, parts, FAILURES, report), strict=True):
            if not isinstance(done, Lost):
                results += done
            else:
                results += [done] if size == 1 else self.pagewise(work, part, 1, lambda *_: None)
        return results

    def each(
        self, calls: Sequence[Part[Callable[[Beat], T]]], report: Report = lambda *_: None
    ) -> list[T]:
        """A batch whose parts are different calls."""
        return self.map(operator.call, calls, report)


class _Child:
    """As its parent sees it."""

    def __init__(self, context: Any) -> None:
        self._context, self.state = context, context.RawArray("q", 3)
        self._start()
        self.is_busy, self.number, self.part = False, 0, Part[Any](None)
        self.heard, self._beats = 0.0, 0

    def _start(self) -> None:
        self.pipe, far_end = self._context.Pipe()
        given = far_end, self.state
        self._process = self._context.Process(target=_serve, args=given, daemon=True)
        self._process.start()
        far_end.close()

    def restart(self, work: Callable[..., Any]) -> None:
        self.stop()
        self.state[_PAGE] = 0
        self._start()
        self._send(work)

    def begin(self, work: Callable[..., Any], number: int, part: Part[Any]) -> None:
        self.part, self.state[_DONE] = part, 0
        self._send(work)
        self.take(number, part)

    def take(self, number: int, part: Part[Any]) -> None:
        self.is_busy, self.number, self.part, self.heard = True, number, part, time.monotonic()
        self._send([part.given])

    def end(self) -> None:
        self.is_busy = False
        self._send([])
        self.result()

    def result(self) -> Any:
        try:
            message = self.pipe.recv()
        except (EOFError, OSError):
            raise ServiceError(
                "worker-crashed",
                f"The worker crashed on {self._place()}.",
                "Nothing was released. Export that part of the report to PDF again.",
            ) from None
        if isinstance(message, ServiceError):
            raise message
        return message

    def check_time(self, allowed: Limits) -> None:
        if self._beats != self.state[_BEATS]:
            self._beats, self.heard = self.state[_BEATS], time.monotonic()
        limit = "max_page_seconds" if self.state[_PAGE] else "max_file_seconds"
        if time.monotonic() - self.heard > getattr(allowed, limit):
            raise exceeded(limit, f"Work on {self._place()} took too many seconds", _REMEDY)

    def check_memory(self, allowed: Limits) -> None:
        with suppress(psutil.Error):
            if psutil.Process(self._process.pid).memory_info().rss > allowed.max_worker_bytes:
                what = f"Work on {self._place()} took too many bytes of memory"
                raise exceeded("max_worker_bytes", what, _REMEDY)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()

    def _send(self, message: object) -> None:
        with suppress(OSError):  # a child that has died is noticed when its result is due
            self.pipe.send(message)

    def _place(self) -> str:
        page = self.state[_PAGE]
        return f"page {page} of {self.part.name}" if page else self.part.name


def when_closed(end: Any, action: Callable[[], object]) -> None:
    """`end` is a pipe, or the sentinel of a process. Unlike a signal, this works on Windows."""

    def watch() -> None:
        wait([end])
        action()

    threading.Thread(target=watch, daemon=True).start()


def end_with_parent() -> None:
    """A parent that is killed outright cannot tell its children."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    when_closed(parent.sentinel, lambda: os._exit(1))


def _serve(pipe: Any, state: Any) -> None:
    end_with_parent()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    logging.disable()  # the libraries' complaints quote the file
    gc.freeze()  # collecting would touch, and so copy, all that a forked child inherits

    def beat(page: int) -> None:
        state[_DONE] += page not in (0, state[_PAGE])
        state[_BEATS] += 1
        state[_PAGE] = page

    try:
        while True:
            work = pipe.recv()
            while part := pipe.recv():
                with collecting_paused():
                    result = work(part[0], beat)
                beat(0)
                pipe.send(result)
            for forget in _forgetters:
                forget()
            gc.collect()
            pipe.send(None)
    except Exception as error:
        problem = unexpected(error)
        if problem is not error and problem.code == "internal-error" and state[_PAGE]:
            problem.cause += f" It was on page {state[_PAGE]}."
        with suppress(OSError):
            pipe.send(problem)
