import pytest
from sqlalchemy import update

from service.errors import BadInputError
from service.jobs import queue
from service.jobs.broker import celery_app
from service.jobs.workspace import sweep, workspace
from service.settings import Settings
from service.store.schema import AssessmentRow, TaskRow, now
from service.store.store import Store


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
    assert queue.claim(store, "second", task.id) is None
    queue.finish(store, task, lambda *_: None)
    assert queue.claim(store, "second", task.id) is None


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


def test_a_broker_url_without_its_scheme_is_refused():
    with pytest.raises(BadInputError, match="CSR_REDACT_BROKER_URL"):
        celery_app(Settings(broker_url="127.0.0.1:6379"))


def test_a_sweep_spares_folders_that_are_in_use_or_not_ours(tmp_path):
    (tmp_path / ("0" * 32) / "files").mkdir(parents=True)
    (tmp_path / "other" / "files").mkdir(parents=True)
    with workspace(tmp_path) as folder:
        sweep(tmp_path)
        assert set(tmp_path.iterdir()) == {folder.parent, tmp_path / "other"}
