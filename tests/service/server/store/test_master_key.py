from pathlib import Path

import pytest
from sqlalchemy import select

from service.cli import main
from service.errors import BadInputError, RefusedError
from service.server.store import Store, accounts, master_key, sole_use
from service.server.store.master_key import MasterKey
from service.server.store.requests import request_of
from service.server.store.schema import AssessmentRow, WorkerRow, now
from tests.service.server.store import stored

NEW = "a-second-master-key-for-the-tests-0123456789"


@pytest.fixture
def rotate(monkeypatch, tmp_path):
    def run(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"CSR_REDACT_{name.upper()}", value)
        return main(["rotate-key", "--data", str(tmp_path / "data")])

    return run


@pytest.fixture
def keyed_by_file(tmp_path):
    store = Store(stored.settings(tmp_path, master_key=None))
    stored.accepted(store)
    return store


def everything(store):
    with store.transaction() as db:
        rows = db.scalars(select(AssessmentRow).order_by(AssessmentRow.id)).all()
    vaults = [vault(row) for row in rows for vault in (store.public, store.confidential)]
    files = [v.get(name) for v in vaults for name in v.names("") if name != "input/key"]
    return files, [(request_of(store, row), store.unsealed(row, row.summary)) for row in rows]


def test_all_opens_under_the_new_key_and_nothing_under_the_old(store, tmp_path, rotate):
    wrapped = stored.accepted(store).confidential_key
    before = everything(store)
    with store.transaction() as db:
        _, api_key = accounts.add_key(store, db, "admin")
    assert rotate(master_key=stored.MASTER_KEY, new_master_key=NEW) == 0
    after = Store(stored.settings(tmp_path, master_key=NEW))
    assert everything(after) == before
    with after.transaction() as db:
        assert accounts.user_with_key(after, db, api_key).name == "admin"
    assert wrapped not in stored.on_disk(store.settings.data)
    with pytest.raises(BadInputError, match="master key is not the one"):
        Store(store.settings)


def test_a_key_in_the_data_folder_is_replaced_there(keyed_by_file, rotate):
    before, path = everything(keyed_by_file), keyed_by_file.settings.data / master_key.FILE
    old = path.read_bytes()
    assert rotate() == 0
    assert old not in stored.on_disk(path.parent)
    assert path.stat().st_mode & 0o777 == 0o600
    assert everything(Store(keyed_by_file.settings)) == before


@pytest.mark.parametrize("step", [(MasterKey, "facts"), (Path, "replace")], ids=["early", "late"])
def test_a_rotation_that_is_cut_short_loses_nothing(keyed_by_file, rotate, monkeypatch, step):
    before = everything(keyed_by_file)
    with monkeypatch.context() as patch:
        patch.setattr(*step, lambda *_: 1 / 0)
        assert rotate() == 1
    assert everything(Store(keyed_by_file.settings)) == before


@pytest.mark.parametrize("new", ["", "short", stored.MASTER_KEY])
def test_a_key_from_the_setting_needs_a_good_new_one(store, rotate, capsys, new):
    assert rotate(master_key=stored.MASTER_KEY, new_master_key=new) == 2
    assert "CSR_REDACT_NEW_MASTER_KEY" in capsys.readouterr().err


def test_it_waits_for_the_server_and_the_workers_to_stop(keyed_by_file, rotate):
    with sole_use(keyed_by_file.settings):
        assert rotate() == 2
    with keyed_by_file.transaction() as db:
        db.add(WorkerRow(name="one", seen=now()))
    assert rotate() == 2


def test_a_node_that_was_left_running_accepts_nothing_under_the_old_key(keyed_by_file, rotate):
    assert rotate() == 0
    with pytest.raises(RefusedError, match="current CSR_REDACT_MASTER_KEY"):
        stored.accepted(keyed_by_file)
    assert len(keyed_by_file.blobs.folders()) == 1
