import gzip
import hashlib
import io
import shutil
import tarfile

import pytest

from service.cli import main
from service.errors import BadInputError, ServiceError
from service.server.store.backup import back_up, restore
from tests.reports import write_report
from tests.service.server.store import stored
from tests.serving import Server, approve, finished, upload


def test_the_first_releases_data_opens_whole(store, tmp_path):
    expected = stored.expected()
    assessment = expected["id"]
    path = f"/assessments/{assessment}"
    # A draft that a killed worker left behind.
    store.public(stored.only_row(store)).put("files/cut-short/redacted-0", b"draft")
    with Server(tmp_path, master_key=stored.MASTER_KEY) as server:
        admin = server.admin
        files = stored.downloads(admin, assessment)
        assert {p: hashlib.sha256(data).hexdigest() for p, data in files.items()} == expected[
            "files"
        ]
        for part, earlier in expected["views"].items():
            assert_within(earlier, admin.get(path + part).json())
        assert admin.get(f"{path}/documents/0/pages/1/original.png").content[1:4] == b"PNG"

        # New files come from the stored upload, policy, secret, extraction and decision.
        before = stored.redacted_text(admin, assessment)
        assert "Verhaegen" in before
        admin.delete(f"{path}/decisions/1", params={"revision": 1}).raise_for_status()
        after = stored.redacted_text(admin, assessment)
        assert "Verhaegen" not in after
        assert after.partition("seen by")[0] == before.partition("seen by")[0]
    assert not [name for name in store.blobs.names(assessment) if "cut-short" in name]


def assert_within(earlier, current):
    """A later release may add fields."""
    if isinstance(earlier, dict):
        for name, value in earlier.items():
            assert_within(value, current[name])
    elif isinstance(earlier, list):
        for pair in zip(earlier, current, strict=True):
            assert_within(*pair)
    else:
        assert current == earlier


def test_a_restored_server_serves_the_same_files_and_finishes_waiting_work(
    store, tmp_path, monkeypatch, capsys
):
    assessment, archive = stored.only_row(store).id, tmp_path / "backup.tar"
    monkeypatch.setenv("CSR_REDACT_MASTER_KEY", stored.MASTER_KEY)
    with Server(tmp_path, master_key=stored.MASTER_KEY, workers=0) as old:
        key = old.user("ana", "writer").headers["Authorization"].split()[1]
        approve(old.admin, assessment, deviation="One invented subject.").raise_for_status()
        files = stored.downloads(old.admin, assessment)
        waiting = upload(old.admin, write_report(tmp_path / "csr.pdf"), wait=False).json()["id"]
        trail = old.admin.get(f"/assessments/{assessment}/audit").json()
        assert main(["backup", str(archive), "--data", str(old.data)]) == 0
    assert archive.stat().st_mode & 0o777 == 0o600
    secrets = (b"%PDF", b"Verhaegen", stored.MASTER_KEY.encode(), key.encode())
    assert not any(secret in archive.read_bytes() for secret in secrets)

    new = Server(tmp_path / "new", master_key=stored.MASTER_KEY)
    assert main(["restore", str(archive), "--data", str(new.data)]) == 0
    assert "Restored 2 assessments." in capsys.readouterr().out
    with new:
        assert new.admin.get(f"/assessments/{assessment}/audit").json() == trail
        assert stored.downloads(new.client(key), assessment) == files
        assert finished(new.admin, waiting)["status"] == "done"

        [path] = new.data.glob(f"assessments/{assessment}/public/files/*/redacted-0")
        path.write_bytes(path.read_bytes()[:-1])
        reply = new.admin.get(f"/assessments/{assessment}/documents/0/redacted")
        assert (reply.status_code, reply.json()["code"]) == (500, "storage-damaged")


def refusal(settings, archive):
    with pytest.raises(BadInputError) as caught:
        restore(settings, archive)
    return caught.value.code


@pytest.mark.parametrize("key", [None, "another-key-that-is-long-enough-0123456789"])
def test_a_restore_with_the_wrong_key_can_be_tried_again(tmp_path, key):
    assert refusal(stored.settings(tmp_path, master_key=key), stored.BACKUP) == "bad-master-key"
    assert restore(stored.settings(tmp_path), stored.BACKUP) == 1


def test_a_restore_never_overwrites(store):
    assert refusal(store.settings, stored.BACKUP) == "not-empty"


def _cut_between_files(data):
    with tarfile.open(fileobj=io.BytesIO(data)) as archive:
        return data[: archive.getmembers()[3].offset]


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (_cut_between_files, "bad-backup"),
        (lambda data: data[: len(data) // 2], "bad-backup"),
        (lambda data: data.replace(b'"revision": 1', b'"revision": 2'), "bad-backup"),
        (lambda data: b"", "bad-backup"),
        (lambda data: data.replace(b'"format": 1', b'"format": 9'), "newer-backup"),
        (lambda data: data.replace(b'"deviation"', b'"new_field"'), "newer-backup"),
    ],
)
def test_a_backup_that_is_not_whole_restores_nothing(tmp_path, spoil, code):
    archive = tmp_path / "backup.tar"
    archive.write_bytes(spoil(gzip.decompress(stored.BACKUP.read_bytes())))
    assert refusal(stored.settings(tmp_path), archive) == code
    assert not (tmp_path / "data").exists()


def test_a_backup_without_the_files_fails_and_keeps_the_last_one(store, tmp_path):
    archive = tmp_path / "backup.tar"
    archive.write_bytes(b"yesterday's")
    shutil.rmtree(store.settings.data / "assessments" / stored.only_row(store).id)
    with pytest.raises(ServiceError, match="are missing"):
        back_up(store, archive)
    assert [path.read_bytes() for path in tmp_path.glob("backup*")] == [b"yesterday's"]


def test_a_backup_of_the_wrong_folder_is_refused(tmp_path, capsys):
    assert main(["backup", str(tmp_path / "backup.tar"), "--data", str(tmp_path)]) == 2
    assert "--data" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
