import asyncio
import os
import time
from functools import partial

import psutil
import pytest

from service.server.review.pool import ReviewPool
from service.settings import Settings
from tests.serving import eventually


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setenv("CSR_REDACT_MAX_PAGE_SECONDS", "3")
    pool = ReviewPool(Settings(open_reviews=2))
    yield pool
    pool.stop()


def together(pool, *requests):
    async def run():
        calls = []
        for review, work in requests:
            calls.append(asyncio.create_task(pool._run(review, work, "")))
            await asyncio.sleep(0.2)  # so that they arrive in order
        return await asyncio.gather(*calls, return_exceptions=True)

    return asyncio.run(run())


def test_waiting_is_not_timed_and_a_hang_stops_only_its_own_review(pool):
    [other] = together(pool, ("other", os.getpid))
    slow, hang = partial(time.sleep, 1), partial(time.sleep, 600)
    *waited, hung, after = together(pool, *[("one", slow)] * 5, ("one", hang), ("one", os.getpid))
    assert waited == [None] * 5
    assert (hung.code, "more than 3 seconds" in hung.cause) == ("review-failed", True)
    assert psutil.pid_exists(after)
    assert together(pool, ("other", os.getpid)) == [other]


def test_a_crash_is_an_error_and_the_next_request_is_served(pool):
    [first] = together(pool, ("one", os.getpid))
    psutil.Process(first).kill()
    [second] = together(pool, ("one", os.getpid))
    assert second not in (first, os.getpid())
    [crashed] = together(pool, ("one", partial(os._exit, 1)))
    assert "crashed" in crashed.cause


def test_a_further_review_takes_an_idle_process_or_is_told_to_wait(pool):
    _, _, refused = together(pool, *[(name, partial(time.sleep, 2)) for name in "abc"])
    assert (refused.http_status, refused.code) == (503, "busy")
    [a], [b], [c] = (together(pool, (name, os.getpid)) for name in "abc")
    assert a == c != b
    pool.end("b")
    eventually(lambda: not psutil.pid_exists(b))


def test_a_table_is_parsed_in_another_process(pool):
    assert asyncio.run(pool.parse(os.getpid)) != os.getpid()
