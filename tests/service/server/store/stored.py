"""A backup from the first release, and checks that hold for either database.

`release-0.1.tar.gz` is `csr-redact backup`, compressed, of `write_report`'s invented page with one
decision: keep "Ilse Verhaegen". It must open in every later release, so it is never made again.
"""

import io
import json
import uuid
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select, text
from sqlalchemy.exc import DBAPIError

from service.policy import load_policy
from service.server.store import audit_trail, lifecycle
from service.server.store.queue import first_task
from service.server.store.requests import Request
from service.server.store.schema import AssessmentRow, AuditEntry, Base
from service.settings import Settings
from tests.reports import page_texts

BACKUP = Path(__file__).with_name("release-0.1.tar.gz")
EXPECTED = BACKUP.with_name("release-0.1.json")
MASTER_KEY = "a-master-key-for-the-tests-only-0123456789"


def settings(folder, **others):
    return Settings(**{"data": folder / "data", "master_key": MASTER_KEY} | others)


def expected():
    return json.loads(EXPECTED.read_text())


def only_row(store):
    with store.transaction() as db:
        return db.scalars(select(AssessmentRow)).one()


def downloads(client, assessment):
    view = client.get(f"/assessments/{assessment}").json()
    paths = [d[kind] for d in view["documents"] for kind in ("redacted", "marked_up")]
    paths += view["files"].values()
    return {path: client.get(path).raise_for_status().content for path in paths}


def redacted_text(client, assessment):
    reply = client.get(f"/assessments/{assessment}/documents/0/redacted").raise_for_status()
    return page_texts(io.BytesIO(reply.content))[0]


def differences_from_schema(store):
    with store.engine.connect() as connection:
        return compare_metadata(MigrationContext.configure(connection), Base.metadata)


def assert_audit_refuses(store, statement):
    with store.transaction() as db:
        audit_trail.record(db, "ana", "uploaded")
    with pytest.raises(DBAPIError, match="append-only"), store.transaction() as db:
        db.execute(text(statement))
    with store.transaction() as db:
        assert db.scalars(select(AuditEntry.action)).all() == ["uploaded"]


def accepted(store):
    """A new assessment that waits for a worker."""
    row = AssessmentRow(id=uuid.uuid4().hex, team="default", created_by="admin")
    request = Request(documents=["narrative-Lindqvist.pdf"], policy=load_policy(), secret="00")
    lifecycle.accept(store, row, request, {"documents": [io.BytesIO(b"%PDF")]}, first_task(row.id))
    return row


def on_disk(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())
