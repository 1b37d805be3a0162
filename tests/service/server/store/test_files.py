import errno
import os

import pytest

from service.errors import ServiceError
from service.server.store.blobs import Folder
from service.server.store.vault import Vault

MIB, HEAD, TAG = 1 << 20, 17, 16


@pytest.fixture
def vault(tmp_path):
    return Vault(Folder(tmp_path), "one", os.urandom(32))


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


def assert_damaged(read):
    with pytest.raises(ServiceError, match="backup") as caught:
        read()
    assert caught.value.code == "storage-damaged"


@pytest.mark.parametrize("size", [0, 1, MIB, MIB + 1])
def test_a_file_comes_back_as_it_was(vault, size):
    data = os.urandom(size)
    vault.put("file", data)
    assert vault.get("file") == data


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda data: flipped(data, 0), id="version"),
        pytest.param(lambda data: flipped(data, 1), id="salt"),
        pytest.param(lambda data: flipped(data, len(data) - 100), id="last-chunk"),
        pytest.param(lambda data: data[: HEAD + MIB + TAG], id="cut-between-chunks"),
        pytest.param(lambda data: data + b"more", id="lengthened"),
        pytest.param(lambda data: b"", id="emptied"),
    ],
)
def test_a_changed_file_is_a_clear_error(vault, tmp_path, spoil):
    vault.put("file", bytes(2 * MIB))
    path = tmp_path / "one" / "file"
    path.write_bytes(spoil(path.read_bytes()))
    assert_damaged(lambda: vault.get("file"))


def test_a_file_opens_only_under_its_own_name_and_key(vault, tmp_path):
    vault.put("file", b"text")
    assert_damaged(lambda: Vault(Folder(tmp_path), "one", os.urandom(32)).get("file"))
    (tmp_path / "one" / "file").rename(tmp_path / "one" / "other")
    assert_damaged(lambda: vault.get("other"))
    assert_damaged(lambda: vault.get("file"))


def test_a_write_that_fails_leaves_the_earlier_file(tmp_path):
    def chunks():
        yield b"half"
        raise OSError(errno.ENOSPC, "No space left on device")

    folder = Folder(tmp_path)
    folder.put("file", [b"whole"])
    with pytest.raises(OSError, match="No space"):
        folder.put("file", chunks())
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"file": b"whole"}


def test_nothing_in_the_data_folder_is_readable(store):
    files = [path for path in store.settings.data.rglob("*") if path.is_file()]
    assert len(files) > 8
    everything = b"".join(path.read_bytes() for path in files)
    assert [word for word in (b"%PDF", b"Verhaegen", b"5120-0031") if word in everything] == []


def test_a_write_reaches_the_disk_with_every_folder_above_it(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda handle: synced.append(os.fstat(handle).st_ino))
    Folder(tmp_path).put("one/public/file", [b"whole"])
    assert synced == [
        (tmp_path / p).stat().st_ino for p in ("one/public/file", "one/public", "one", "")
    ]


def test_a_file_that_cannot_be_removed_is_an_error(tmp_path, monkeypatch):
    def in_use(*_, **__):
        raise PermissionError

    Folder(tmp_path).put("one/file", [b"whole"])
    with monkeypatch.context() as patch, pytest.raises(ServiceError, match="could not be removed"):
        patch.setattr(os, "unlink", in_use)
        Folder(tmp_path).remove("one")
