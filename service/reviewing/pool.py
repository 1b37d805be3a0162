"""The API's way to its review processes. PDF work never runs in the API's own process."""

import asyncio
import gc
import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any

from service.errors import ServiceError, unexpected
from service.jobs.local import end_with_parent
from service.limits import limits
from service.logs import configure_logging
from service.memory import collecting_paused
from service.settings import Settings
from service.store.store import Store

_PROCESSES = 2
_desk: Any = None


class ReviewPool:
    """An assessment always goes to the same process, which has it in memory."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._lock = settings, threading.Lock()
        self._pools: dict[int, ProcessPoolExecutor] = {}

    async def call(self, method: str, assessment: str, *arguments: object) -> Any:
        slot = int(assessment[-1], 16) % _PROCESSES
        for last_try in (False, True):
            pool = await asyncio.to_thread(self._pool, slot)
            try:
                future = asyncio.wrap_future(pool.submit(_call, method, assessment, *arguments))
                return await asyncio.wait_for(future, limits().max_page_seconds)
            except (BrokenProcessPool, TimeoutError) as error:
                self._discard(slot, pool)
                if last_try or isinstance(error, TimeoutError):
                    break
        raise ServiceError(
            "review-failed",
            "The review process stopped on this request.",
            "Reload, and look whether your decision was kept.",
        )

    def forget(self, assessment: str | None = None) -> None:
        """Drop this assessment from memory, and any that has been idle."""
        for pool in list(self._pools.values()):
            with suppress(RuntimeError):  # a process that has died remembers nothing
                pool.submit(_call, "forget", assessment)

    def stop(self) -> None:
        for slot, pool in list(self._pools.items()):
            self._discard(slot, pool)

    def _pool(self, slot: int) -> ProcessPoolExecutor:
        with self._lock:
            if slot not in self._pools:
                context = multiprocessing.get_context("spawn")
                self._pools[slot] = ProcessPoolExecutor(1, context, _start, (self._settings,))
            return self._pools[slot]

    def _discard(self, slot: int, pool: ProcessPoolExecutor) -> None:
        with self._lock:
            if self._pools.get(slot) is pool:
                del self._pools[slot]
        for process in list((pool._processes or {}).values()):
            process.kill()
        pool.shutdown(cancel_futures=True)


def _start(settings: Settings) -> None:
    from service.reviewing.desk import Desk

    global _desk
    configure_logging()
    end_with_parent(lambda: os._exit(0))
    _desk = Desk(Store(settings, first=False))


def _call(method: str, *arguments: object) -> Any:
    try:
        with collecting_paused():
            return getattr(_desk, method)(*arguments)
    except Exception as error:
        raise unexpected(error) from None
    finally:
        if method == "forget":
            gc.unfreeze()
            gc.collect()
        gc.freeze()  # or the next collection would walk every finding, in a reviewer's time
