"""What the service keeps: rows in a database, and encrypted files in a folder or a bucket."""

import hmac
import json
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import select, text
from sqlalchemy.orm import Session, sessionmaker

from service.errors import BadInputError
from service.server.store.blobs import Blobs, Folder
from service.server.store.database import connect, migrate
from service.server.store.master_key import open_master_key
from service.server.store.schema import AssessmentRow
from service.server.store.sealing import KEY_BYTES, new_key
from service.server.store.vault import Vault
from service.settings import Settings, needs_cluster_extra

# PostgreSQL keeps old rows in its files and its log, so a key in a row cannot be destroyed. The
# confidential key is therefore a file, which is sealed under the key in the row. Both are needed.
_KEY_FILE, _OPENS_KEY_FILE = "input/key", b"file:"
_SEALED = "sealed"


class Store:
    def __init__(self, settings: Settings, *, first: bool = True) -> None:
        """A process that is not the `first` leaves upgrades to the one that started it."""
        self.settings = settings
        try:
            settings.data.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            cause = f"The data folder cannot be made: {error.strerror}."
            raise BadInputError("bad-setting", cause, "Choose another with --data.") from None
        self.engine = connect(settings)
        if first:
            migrate(self.engine)
        self.sessions = sessionmaker(self.engine, expire_on_commit=False)
        self.blobs = _open_blobs(settings)
        self.master_key = open_master_key(settings, self.sessions)
        self._vaults = lru_cache(maxsize=256)(self._confidential)
        with self.transaction() as db:
            self._digest_key = self.master_key.digest_key(db)
            rows = db.scalars(select(AssessmentRow)).all() if first else []
            upgraded = [row for row in rows if self.seal_fields(row)]
        if upgraded:
            self.purge_old_keys()

    def transaction(self) -> AbstractContextManager[Session]:
        return self.sessions.begin()

    def digest(self, text: str) -> str:
        """Keyed, so that a copy of the database alone cannot be used to test guesses."""
        return hmac.digest(self._digest_key, text.encode("utf-8", "replace"), "sha256").hex()

    def give_keys(self, row: AssessmentRow) -> None:
        outer = new_key()
        row.public_key = self.master_key.wrap(row.id, new_key())
        row.confidential_key = self.master_key.wrap(row.id, _OPENS_KEY_FILE + outer)
        Vault(self.blobs, f"{row.id}/confidential", outer).put(_KEY_FILE, new_key())

    def confidential(self, row: AssessmentRow) -> Vault:
        assert row.confidential_key is not None
        return self._vaults(row.id, row.confidential_key)

    def public(self, row: AssessmentRow) -> Vault:
        return Vault(self.blobs, f"{row.id}/public", self.master_key.unwrap(row.id, row.public_key))

    def sealed(self, row: AssessmentRow, value: object) -> dict[str, Any]:
        """For a JSON column whose value can name a file."""
        return {_SEALED: self.public(row).seal("field", json.dumps(value).encode()).hex()}

    def unsealed(self, row: AssessmentRow, stored: dict[str, Any] | None) -> Any:
        return stored and json.loads(
            self.public(row).unseal("field", bytes.fromhex(stored[_SEALED]))
        )

    def public_names(self, row: AssessmentRow) -> list[str]:
        return list(self.unsealed(row, row.files["names"])) if row.files else []

    def seal_fields(self, row: AssessmentRow) -> bool:
        """Release 1 kept these in clear. False if there was nothing to do."""
        clear = [n for n in ("error", "summary") if (own := getattr(row, n)) and _SEALED not in own]
        for name in clear:
            setattr(row, name, self.sealed(row, getattr(row, name)))
        if row.files and isinstance(row.files["names"], list):
            row.files = row.files | {"names": self.sealed(row, row.files["names"])}
            return True
        return bool(clear)

    def purge_old_keys(self) -> None:
        """Drops the keys that are in memory, and the old pages in SQLite's log."""
        self._vaults.cache_clear()
        if self.engine.dialect.name == "sqlite":
            with self.engine.connect() as connection:
                connection.execute(text("PRAGMA wal_checkpoint(TRUNCATE)"))

    def _confidential(self, assessment: str, wrapped: bytes) -> Vault:
        folder, key = f"{assessment}/confidential", self.master_key.unwrap(assessment, wrapped)
        if len(key) > KEY_BYTES:  # in release 1, the row's key opens the files itself
            key = Vault(self.blobs, folder, key.removeprefix(_OPENS_KEY_FILE)).get(_KEY_FILE)
        return Vault(self.blobs, folder, key)


@contextmanager
def sole_use(settings: Settings) -> Iterator[None]:
    """Of the data folder, by a server without a broker or by a command that needs it stopped."""
    lock = FileLock(settings.data / "server.lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        cause = "Another server is using this data folder."
        raise BadInputError("already-running", cause, "Stop it, or give another folder.") from None
    try:
        yield
    finally:
        lock.release()


def _open_blobs(settings: Settings) -> Blobs:
    if settings.storage_url is None:
        return Folder(settings.data / "assessments")
    try:
        from service.server.store.bucket import Bucket  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise needs_cluster_extra("S3 storage") from None
    return Bucket(settings.storage_url, settings.s3_endpoint)
