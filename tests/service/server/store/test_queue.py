import pytest
from sqlalchemy import update

from service.errors import BadInputError
from service.server.jobs.broker import Broker
from service.server.store import Store, queue
from service.server.store.schema import AssessmentRow, TaskRow, now
from service.settings import Settings


@pytest.fixture
def store(tmp_path):
    store = Store(Settings(data=tmp_path, lease_seconds=3600))
    with store.transaction() as db:
        db.add(AssessmentRow(id="one", team="default", created_by="ana", public_key=b""))
        db.flush()
        db.add(queue.first_task("one"))
    return store


def test_a_repeated_message_does_not_start_a_task_twice(store):
    task = queue.claim(store, "first")
    assert queue.claim(store, "second") is None
    queue.finish(store, task, lambda *_: None)
    assert queue.claim(store, "second") is None


def test_a_task_that_runs_twice_takes_effect_once(store):
    stalled, effects = queue.claim(store, "first"), []
    with store.transaction() as db:
        db.execute(update(TaskRow).values(free_at=now()))
    taken = queue.claim(store, "second")
    assert not queue.renew(store, stalled, {})
    with pytest.raises(queue.LeaseLostError):
        queue.finish(store, stalled, lambda *_: effects.append("first"))
    queue.finish(store, taken, lambda *_: effects.append("second"))
    assert effects == ["second"]


@pytest.mark.parametrize(("blameless", "attempts"), [(True, 1), (False, 2)])
def test_only_a_crash_counts_against_a_task(store, blameless, attempts):
    queue.claim(store, "first")
    queue.dismiss(store, "first", blameless=blameless)
    assert queue.claim(store, "second").attempts == attempts


def test_a_broker_url_without_its_scheme_is_refused(tmp_path):
    with pytest.raises(BadInputError, match="CSR_REDACT_BROKER_URL"):
        Broker(Store(Settings(data=tmp_path, broker_url="127.0.0.1:6379")))
