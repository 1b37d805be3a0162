"""The API's way to its review processes. No user's file is parsed in the API's own process."""

import asyncio
import gc
import multiprocessing
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Concatenate, ParamSpec, TypeVar

from pebble import ProcessExpired, ProcessPool

from service.errors import RefusedError, ServiceError, unexpected
from service.runtime.limits import limits
from service.runtime.logs import configure_logging
from service.runtime.memory import collecting_paused
from service.runtime.processes import end_with_parent
from service.server.review.session import ReviewSession
from service.server.store import Store
from service.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")

_IDLE_SECONDS = 15 * 60
_TABLES = "tables"  # the process for work that belongs to no review


@dataclass
class _Holder:
    """A pool of one process, whose clock starts when a request does, and not while it waits."""

    pool: ProcessPool
    requests: int = 0
    used: float = 0


class ReviewPool:
    """Each open review has a process to itself, so stopping one disturbs no other."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._lock = settings, threading.Lock()
        self._holders: dict[str, _Holder] = {}  # the longest unused first

    async def call(
        self,
        assessment: str,
        action: Callable[Concatenate[ReviewSession, P], T],
        *arguments: P.args,
        **named: P.kwargs,
    ) -> T:
        work = partial(_in_session, self._settings, assessment, action, *arguments, **named)
        result: T = await self._run(
            assessment, work, "Reload, and look whether a decision was kept."
        )
        return result

    async def parse(self, work: Callable[[], T]) -> T:
        return await self._run(_TABLES, work, "Export the table again, or send a smaller one.")

    def end(self, assessment: str) -> None:
        """Its process ends, and with it all that it held in memory."""
        with self._lock:
            holder = self._holders.pop(assessment, None)
        if holder:
            _finish_aside(holder.pool)

    def end_idle(self) -> None:
        with self._lock:
            unused = [(key, own.used) for key, own in self._holders.items() if not own.requests]
        for key, used in unused:
            if time.monotonic() - used > _IDLE_SECONDS:
                self.end(key)

    def stop(self) -> None:
        pools = [holder.pool for holder in list(self._holders.values())]
        for pool in pools:
            pool.stop()
        for pool in pools:
            pool.join()

    async def _run(self, key: str, work: Callable[[], T], remedy: str) -> T:
        seconds = limits().max_page_seconds
        for _ in range(2):  # an idle process may have died unnoticed
            future = await asyncio.to_thread(self._schedule, key, work, seconds)
            try:
                return await asyncio.shield(asyncio.wrap_future(future))
            except (ProcessExpired, BrokenProcessPool):
                cause = "The process that worked on this request crashed."
            except TimeoutError:
                cause = f"The request took more than {seconds} seconds of work."
                break
        raise ServiceError("review-failed", cause, remedy)

    def _schedule(self, key: str, work: Callable[[], T], seconds: int) -> Future[T]:
        def done(_: object) -> None:
            with self._lock:
                holder.requests, holder.used = holder.requests - 1, time.monotonic()

        with self._lock:
            holder = self._holders.pop(key) if key in self._holders else self._free_holder()
            self._holders[key] = holder
            if not holder.pool.active:
                _finish_aside(holder.pool)
                holder.pool = _new_pool()
            holder.requests += 1
            future: Future[T] = holder.pool.schedule(_guarded, [work], timeout=seconds)
        future.add_done_callback(done)
        return future

    def _free_holder(self) -> _Holder:
        if len(self._holders) < self._settings.open_reviews:
            return _Holder(_new_pool())
        for key, holder in self._holders.items():
            if not holder.requests:
                return self._holders.pop(key)
        remedy = "Try again shortly, or raise CSR_REDACT_OPEN_REVIEWS."
        raise RefusedError(503, "busy", "Every review process is at work.", remedy, retry_after=2)


def _new_pool() -> ProcessPool:
    context: Any = multiprocessing.get_context("spawn")
    return ProcessPool(1, initializer=_start, context=context)


def _finish_aside(pool: ProcessPool) -> None:
    """Requests that it has accepted are still answered."""
    if pool.active:
        pool.close()
    threading.Thread(target=pool.join, daemon=True).start()


# What follows runs in the review processes.

_sessions: dict[str, ReviewSession] = {}  # at most one


def _start() -> None:
    configure_logging()
    end_with_parent()


def _guarded(work: Callable[[], T]) -> T:
    try:
        with collecting_paused():
            return work()
    except Exception as error:
        raise unexpected(error) from None
    finally:
        gc.freeze()  # or the next collection would walk every finding, in a reviewer's time


def _in_session(
    settings: Settings, assessment: str, action: Callable[..., T], *arguments: Any, **named: Any
) -> T:
    if assessment not in _sessions:
        _sessions.clear()
        gc.unfreeze()
        gc.collect()
        _sessions[assessment] = ReviewSession(_store(settings), assessment)
    _sessions[assessment].refresh()
    return action(_sessions[assessment], *arguments, **named)


@cache
def _store(settings: Settings) -> Store:
    return Store(settings, first=False)
