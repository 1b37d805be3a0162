"""The store on PostgreSQL and on S3-compatible storage."""

import io
import os
import uuid
from datetime import timedelta
from types import SimpleNamespace

import boto3
import pytest
from botocore.response import StreamingBody
from moto.server import ThreadedMotoServer
from pydantic import SecretStr
from sqlalchemy import select, update

from service.errors import ServiceError
from service.server.api.views import view_of
from service.server.jobs.worker import Worker
from service.server.store import Store, audit_trail, lifecycle, master_key
from service.server.store.backup import back_up, restore
from service.server.store.blobs import StorageDeniedError
from service.server.store.bucket import Bucket
from service.server.store.requests import request_of
from service.server.store.schema import AssessmentRow, Base, TaskRow, User, now
from tests.reports import NARRATIVE, write_report
from tests.service.server.jobs import rigged
from tests.service.server.store import stored
from tests.serving import Server, eventually, finished, free_port, upload


class Moto:
    """An S3 server that keeps its objects while it is stopped."""

    def __init__(self):
        self.port = free_port()

    def start(self):
        self._server = ThreadedMotoServer("127.0.0.1", self.port, verbose=False)
        self._server.start()

    def stop(self):
        self._server.stop()


@pytest.fixture(scope="module")
def moto():
    server = Moto()
    server.start()
    yield server
    server.stop()


@pytest.fixture(scope="module")
def s3(moto):
    """boto3 gets invented credentials, and no reason to look anywhere else."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        for name, value in {
            "AWS_ACCESS_KEY_ID": "testing",
            "AWS_SECRET_ACCESS_KEY": "testing",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "AWS_MAX_ATTEMPTS": "1",
            "no_proxy": "127.0.0.1",
        }.items():
            patch.setenv(name, value)
        yield boto3.client("s3", endpoint_url=f"http://127.0.0.1:{moto.port}")


@pytest.fixture
def bucket(s3):
    s3.create_bucket(Bucket=(name := uuid.uuid4().hex))
    return name


@pytest.fixture
def remote(postgres, s3, bucket):
    return {
        "database_url": postgres.new_database(),
        "storage_url": f"s3://{bucket}/reports",
        "s3_endpoint": s3.meta.endpoint_url,
        "master_key": stored.MASTER_KEY,
    }


@pytest.fixture
def store(postgres, tmp_path):
    store = Store(stored.settings(tmp_path, database_url=postgres.new_database()))
    yield store
    store.engine.dispose()


def objects(s3, bucket):
    keys = [item["Key"] for item in s3.list_objects_v2(Bucket=bucket).get("Contents", ())]
    return {key: s3.get_object(Bucket=bucket, Key=key)["Body"].read() for key in keys}


def test_the_migrations_make_the_schema(store):
    assert stored.differences_from_schema(store) == []


@pytest.mark.parametrize(
    "statement", ["UPDATE audit SET action = 'viewed'", "DELETE FROM audit", "TRUNCATE audit"]
)
def test_the_audit_trail_is_append_only(store, statement):
    stored.assert_audit_refuses(store, statement)


def test_a_missing_bucket_is_a_clear_error_at_the_start(remote, tmp_path):
    with pytest.raises(ServiceError, match=r"NoSuchBucket.*CSR_REDACT_STORAGE_URL"):
        Store(stored.settings(tmp_path, **remote | {"storage_url": "s3://not-made"}))


def test_a_backup_moves_from_sqlite_to_postgresql_and_s3_and_back(remote, tmp_path):
    there, back, direct = (
        stored.settings(tmp_path / "there", **remote),
        stored.settings(tmp_path / "back"),
        stored.settings(tmp_path / "direct"),
    )
    restore(there, stored.BACKUP)
    assert back_up(Store(there), tmp_path / "moved.tar") == 1
    restore(back, tmp_path / "moved.tar")
    restore(direct, stored.BACKUP)
    assert contents(Store(back)) == contents(Store(direct))


def contents(store):
    """Every row and file. Sealing a field again gives other bytes, so those are opened."""
    with store.engine.connect() as db:
        rows = {
            t.name: [*map(dict, db.execute(t.select()).mappings())]
            for t in Base.metadata.sorted_tables
        }
    row, [own] = stored.only_row(store), rows["assessments"]
    own |= {
        "summary": store.unsealed(row, row.summary),
        "files": row.files | {"names": store.public_names(row)},
    }
    return rows, {name: store.blobs.open(name).read() for name in store.blobs.names(row.id)}


@pytest.fixture
def versioned(s3, bucket):
    s3.put_bucket_versioning(Bucket=bucket, VersioningConfiguration={"Status": "Enabled"})

    def versions():
        listed = s3.list_object_versions(Bucket=bucket)
        return [own["Key"] for own in listed.get("Versions", []) + listed.get("DeleteMarkers", [])]

    return versions


def test_after_closing_the_old_row_and_the_master_key_open_nothing(remote, versioned, tmp_path):
    """The old row is what PostgreSQL's files and log still hold."""
    store = Store(stored.settings(tmp_path, **remote))
    store.blobs.check()
    row = stored.accepted(store)
    store.confidential(row).put("input/documents-0", b"a second version")
    assert request_of(Store(store.settings), row).documents == ["narrative-Lindqvist.pdf"]
    with store.transaction() as db:
        lifecycle.destroy_confidential(db, lifecycle.locked(db, row.id))
    lifecycle.erase(store, f"{row.id}/confidential")
    assert versioned() == []
    for node in (store, Store(store.settings)):
        with pytest.raises(ServiceError, match="file is missing"):
            request_of(node, row)


def test_versions_that_release_1_left_are_removed(remote, s3, bucket, versioned, tmp_path):
    restore(stored.settings(tmp_path, **remote), stored.BACKUP)
    store = Store(stored.settings(tmp_path, **remote))
    s3.put_object(Bucket=bucket, Key="reports/gone/confidential/extraction", Body=b"sealed")
    for key in (key for key in versioned() if "/confidential/" in key):
        s3.delete_object(Bucket=bucket, Key=key)
    with store.transaction() as db:
        db.execute(update(AssessmentRow).values(closed=now() - timedelta(100)))
        audit_trail.record(db, "ana", "deleted", "gone")
    lifecycle.remove_orphans(store, None)
    assert {key.split("/")[2] for key in versioned()} == {"public"}


def refuse(blobs, call, code, status):
    def answer(**_):
        error = {"Error": {"Code": code}, "ResponseMetadata": {"HTTPStatusCode": status}}
        return SimpleNamespace(status_code=status), error

    blobs._client.meta.events.register(f"before-call.s3.{call}", answer)


@pytest.fixture
def blobs(s3, bucket):
    return Bucket(f"s3://{bucket}", s3.meta.endpoint_url)


@pytest.mark.parametrize("call", ["ListObjectVersions", "DeleteObject"])
def test_a_bucket_whose_versions_cannot_be_removed_is_refused(blobs, versioned, call):
    refuse(blobs, call, "AccessDenied", 403)
    with pytest.raises(StorageDeniedError, match="s3:DeleteObjectVersion"):
        blobs.check()


@pytest.mark.parametrize(("code", "status"), [("AccessDenied", 403), ("NotImplemented", 501)])
def test_a_bucket_without_versions_needs_no_right_to_them(blobs, s3, bucket, code, status):
    refuse(blobs, "ListObjectVersions", code, status)
    blobs.check()
    assert objects(s3, bucket) == {}


def break_off(blobs):
    def cut(parsed, **_):
        half = io.BytesIO(parsed["Body"].read()[:-9])
        parsed["Body"] = StreamingBody(half, parsed["ContentLength"])

    blobs._client.meta.events.register("after-call.s3.GetObject", cut)


@pytest.mark.parametrize(
    ("fault", "status", "error"),
    [
        (break_off, "queued", None),
        (lambda blobs: refuse(blobs, "GetObject", "SlowDown", 503), "queued", None),
        (lambda blobs: refuse(blobs, "GetObject", "AccessDenied", 403), "failed", "AccessDenied"),
    ],
    ids=["broken", "busy", "denied"],
)
def test_a_broken_download_waits_and_a_denied_one_fails(remote, tmp_path, fault, status, error):
    stored.accepted(Store(stored.settings(tmp_path, **remote)))
    store = Store(stored.settings(tmp_path, **remote))
    fault(store.blobs)
    worker = Worker(store)
    assert worker.take()
    worker.sign_off()
    row = stored.only_row(store)
    with store.transaction() as db:
        assert db.scalars(select(TaskRow.attempts)).all() == ([] if error else [0])
    assert row.status == status
    if error:
        assert error in view_of(store, User(role="writer"), row).error.cause


def test_the_master_key_rotates_on_postgresql(store):
    row, new = stored.accepted(store), "a-second-master-key-for-the-tests-0123456789"
    settings = store.settings.model_copy(update={"new_master_key": SecretStr(new)})
    master_key.rotate(settings, store.sessions, store.master_key)
    after = Store(settings.model_copy(update={"master_key": SecretStr(new)}))
    assert after.confidential(stored.only_row(after)).get("input/documents-0") == b"%PDF"
    assert stored.only_row(after).confidential_key != row.confidential_key


def test_a_job_runs_on_s3_and_waits_out_an_outage(remote, moto, s3, bucket, tmp_path):
    """After a restore, so that new audit entries have to follow the old ones."""
    restore(stored.settings(tmp_path, **remote), stored.BACKUP)
    restored, gate = objects(s3, bucket), rigged.Gate(tmp_path)
    gate.shut()
    with Server(tmp_path, rigged.COMMAND, gate=gate.path, split_pages=1, **remote) as server:
        admin = server.admin
        assert "Verhaegen" in stored.redacted_text(admin, stored.expected()["id"])
        report = write_report(tmp_path / "held.pdf", f"{NARRATIVE}\fShe recovered.")
        assessment = upload(admin, report, wait=False).json()["id"]
        eventually(gate.waiting)

        moto.stop()
        try:
            gate.open()
            refused = upload(admin, report)
            assert (refused.status_code, refused.json()["code"]) == (503, "storage-unavailable")
            eventually(lambda: "postponed" in server.log.read_text())
        finally:
            moto.start()

        assert finished(admin, assessment)["status"] == "done"
        assert "Verhaegen" not in stored.redacted_text(admin, assessment)
        assert admin.get(f"/assessments/{assessment}/documents/0/pages/1/original.png").is_success
        assert not any(b"%PDF" in data for data in objects(s3, bucket).values())
        assert not (server.data / "assessments").exists()
        admin.delete(f"/assessments/{assessment}").raise_for_status()
    assert objects(s3, bucket) == restored
