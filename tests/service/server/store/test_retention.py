import shutil
from datetime import timedelta

import pytest
from sqlalchemy import func, select, update

from service.errors import ServiceError
from service.server.store import Store, lifecycle
from service.server.store.schema import AssessmentRow, AuditEntry, DecisionRow, Status, now
from tests.service.server.store import stored


def expire(store, status, idle_days, retention_days=30):
    with store.transaction() as db:
        db.execute(
            update(AssessmentRow).values(status=status, updated=now() - timedelta(idle_days))
        )
    lifecycle.expire(Store(store.settings.model_copy(update={"retention_days": retention_days})))


def count(store, table):
    with store.transaction() as db:
        return db.scalar(select(func.count()).select_from(table))


def last_entry(store):
    with store.transaction() as db:
        entry = db.scalar(select(AuditEntry).order_by(AuditEntry.id.desc()))
    return entry.action, entry.detail


@pytest.mark.parametrize(
    ("status", "idle_days", "retention_days"),
    [(Status.DONE, 29, 30), (Status.DONE, 9999, 0), (Status.QUEUED, 31, 30)],
)
def test_work_that_is_recent_or_waiting_is_kept(store, status, idle_days, retention_days):
    names = store.blobs.names(stored.only_row(store).id)
    expire(store, status, idle_days, retention_days)
    assert store.blobs.names(stored.only_row(store).id) == names


@pytest.mark.parametrize("status", [Status.DONE, Status.FAILED])
def test_abandoned_work_is_deleted(store, status):
    expire(store, status, 31)
    assert count(store, AssessmentRow) == count(store, DecisionRow) == 0
    assert store.blobs.folders() == []
    assert last_entry(store) == ("deleted", "retention")


def test_approved_work_is_closed_and_its_key_is_gone_from_the_disk(store):
    key = stored.only_row(store).confidential_key
    expire(store, Status.APPROVED, 31)
    row = stored.only_row(store)
    assert (row.confidential_key, row.request, count(store, DecisionRow)) == (None, None, 0)
    assert {name.split("/")[1] for name in store.blobs.names(row.id)} == {"public"}
    assert store.public(row).get(f"{row.files['folder']}/redacted-0").startswith(b"%PDF")
    assert last_entry(store) == ("closed", "retention")
    assert not any(key in path.read_bytes() for path in store.settings.data.glob("*.sqlite*"))


def test_an_upload_that_was_never_accepted_goes_at_the_second_look(store):
    accepted = stored.only_row(store).id
    store.blobs.put("cut-short/confidential/input/documents-0", [b"sealed"])
    store.blobs.put("unknown/public/files/x/redacted-0", [b"sealed"])
    suspects = lifecycle.remove_orphans(store, set())
    assert set(store.blobs.folders()) == {accepted, "cut-short", "unknown"}
    lifecycle.remove_orphans(store, suspects)
    assert set(store.blobs.folders()) == {accepted, "unknown"}


def test_a_closing_that_a_crash_cut_short_is_finished(store):
    assessment = stored.only_row(store).id
    with store.transaction() as db:
        lifecycle.destroy_confidential(db, lifecycle.locked(db, assessment))
    lifecycle.remove_orphans(store, set())
    assert {name.split("/")[1] for name in store.blobs.names(assessment)} == {"public"}


def test_files_that_outlast_their_closing_are_reported_and_removed_later(store, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ServiceError, match="It took effect"):
        patch.setattr(shutil, "rmtree", lambda *_, **__: None)
        expire(store, Status.APPROVED, 31)
    row = stored.only_row(store)
    assert row.confidential_key is None
    lifecycle.remove_orphans(store, set())
    assert store.blobs.names(f"{row.id}/confidential") == []
