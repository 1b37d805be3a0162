"""The store on PostgreSQL and on S3-compatible storage."""

import os
import uuid

import boto3
import pytest
from moto.server import ThreadedMotoServer

from service.errors import ServiceError
from service.server.store import Store
from service.server.store.backup import back_up, restore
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
    for settings in (back, direct):
        back_up(Store(settings), settings.data / "again.tar")
    assert (back.data / "again.tar").read_bytes() == (direct.data / "again.tar").read_bytes()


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
