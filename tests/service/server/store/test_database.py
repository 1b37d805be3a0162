import io

import pytest
from sqlalchemy import event, text
from sqlalchemy.exc import OperationalError

from service.errors import BadInputError, unexpected
from service.server.store import Store, lifecycle, master_key
from service.server.store.database import SQLITE_FILE
from service.server.store.queue import first_task
from service.server.store.requests import request_of
from service.server.store.schema import AssessmentRow
from tests.service.server.store import stored
from tests.serving import free_port


def refusal(settings):
    with pytest.raises(BadInputError) as caught:
        Store(settings)
    return caught.value.code


def test_the_migrations_make_the_schema(tmp_path):
    assert stored.differences_from_schema(Store(stored.settings(tmp_path))) == []


@pytest.mark.parametrize("statement", ["UPDATE audit SET action = 'viewed'", "DELETE FROM audit"])
def test_the_audit_trail_is_append_only(tmp_path, statement):
    stored.assert_audit_refuses(Store(stored.settings(tmp_path)), statement)


def test_a_database_from_a_newer_release_is_refused(store):
    with store.transaction() as db:
        db.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    assert refusal(store.settings) == "newer-database"


def test_a_file_that_is_no_database_is_refused(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / SQLITE_FILE).write_text("not a database\n" * 100)
    assert refusal(stored.settings(tmp_path)) == "no-database"


@pytest.mark.parametrize("url", ["nonsense", "sqlite://", "postgresql://127.0.0.1:port/csr"])
def test_a_bad_database_url_is_refused(tmp_path, url):
    assert refusal(stored.settings(tmp_path, database_url=url)) == "bad-setting"


def test_a_database_that_does_not_answer_is_a_clear_error(tmp_path):
    url = f"postgresql://tester@127.0.0.1:{free_port()}/csr"
    assert refusal(stored.settings(tmp_path, database_url=url)) == "no-database"


@pytest.mark.parametrize("key", [None, "short", "another-key-that-is-long-enough-0123456789"])
def test_a_wrong_master_key_is_refused_and_no_new_one_is_made(store, tmp_path, key):
    assert refusal(stored.settings(tmp_path, master_key=key)) == "bad-master-key"
    assert not (store.settings.data / master_key.FILE).exists()


def test_the_first_start_makes_a_private_key_that_can_move_to_the_setting(tmp_path):
    first = Store(stored.settings(tmp_path, master_key=None))
    path = first.settings.data / master_key.FILE
    assert path.stat().st_mode & 0o777 == 0o600
    moved = Store(stored.settings(tmp_path, master_key=path.read_text()))
    assert moved.digest("same") == first.digest("same")


def test_a_full_database_refuses_an_upload_whole(store):
    earlier = stored.only_row(store)
    request = request_of(store, earlier).model_copy(update={"documents": ["report.pdf"] * 10_000})
    event.listen(store.engine, "checkout", lambda db, *_: db.execute("PRAGMA max_page_count=1"))
    row = AssessmentRow(id="a" * 32, team="default", created_by="admin")
    with pytest.raises(OperationalError) as caught:
        lifecycle.accept(store, row, request, {"documents": [io.BytesIO(b"x")]}, first_task(row.id))
    assert unexpected(caught.value).code == "disk-full"
    assert store.blobs.folders() == [stored.only_row(store).id] == [earlier.id]
    with store.transaction() as db:
        assert db.scalar(text("PRAGMA integrity_check")) == "ok"
