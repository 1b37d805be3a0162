"""The database, the files and the master key, opened together."""

import hashlib
import hmac
import io
import os
import secrets
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, suppress
from itertools import chain
from pathlib import Path
from typing import IO

from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session, sessionmaker

from service.errors import BadInputError, ServiceError
from service.settings import Settings
from service.store.blobs import Blobs, open_blobs
from service.store.database import connect, migrate
from service.store.schema import AssessmentRow, Fact
from service.store.sealing import opened_chunks, seal, sealed_chunks, unseal

MASTER_KEY_FILE = "master.key"
_SHORTEST_MASTER_KEY = 32


class Vault:
    """The files of one assessment that share a key."""

    def __init__(self, blobs: Blobs, folder: str, key: bytes) -> None:
        self._blobs, self._folder, self.key = blobs, folder, key

    def put(self, name: str, source: IO[bytes] | bytes | Path) -> None:
        if isinstance(source, Path):
            with source.open("rb") as file:
                return self.put(name, file)
        name, stream = (
            f"{self._folder}/{name}",
            io.BytesIO(source) if isinstance(source, bytes) else source,
        )
        return self._blobs.put(name, sealed_chunks(self.key, name, stream))

    def chunks(self, name: str) -> Iterator[bytes]:
        """The file is opened at once, so that a missing or damaged one fails before a reply."""
        name = f"{self._folder}/{name}"
        stream = self._blobs.open(name)

        def read() -> Iterator[bytes]:
            with closing(stream):
                yield from opened_chunks(self.key, name, stream)

        rest = read()
        return chain([next(rest)], rest)

    def names(self, folder: str) -> list[str]:
        stored = self._blobs.names(f"{self._folder}/{folder}".rstrip("/"))
        return [name.removeprefix(f"{self._folder}/") for name in stored]

    def has(self, name: str) -> bool:
        return name in self.names(name.rpartition("/")[0])

    def get(self, name: str) -> bytes:
        return b"".join(self._needed(name))

    def fetch(self, name: str, target: Path) -> Path:
        with target.open("wb") as file:
            file.writelines(self._needed(name))
        return target

    def _needed(self, name: str) -> Iterator[bytes]:
        try:
            return self.chunks(name)
        except FileNotFoundError:
            remedy = "Check that every node has the same storage, or restore a backup."
            raise ServiceError("storage-damaged", "A stored file is missing.", remedy) from None

    def remove(self, folder: str) -> None:
        self._blobs.remove(f"{self._folder}/{folder}")

    def seal(self, label: str, data: bytes) -> bytes:
        return seal(self.key, f"{self._folder}:{label}", data)

    def unseal(self, label: str, data: bytes) -> bytes:
        return unseal(self.key, f"{self._folder}:{label}", data)


class Store:
    def __init__(self, settings: Settings, *, first: bool = True) -> None:
        """A process that is not the `first` leaves the schema to the one that started it."""
        self.settings = settings
        try:
            settings.data.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            cause = f"The data folder cannot be made: {error.strerror}."
            raise BadInputError("bad-setting", cause, "Choose another with --data.") from None
        self.engine = connect(settings)
        if first:
            migrate(self.engine)
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)
        self.blobs = open_blobs(settings)
        self._master = self._master_key()

    def transaction(self) -> AbstractContextManager[Session]:
        return self._sessions.begin()

    def digest(self, text: str) -> str:
        """Keyed, so that a copy of the database alone cannot be used to test guesses."""
        return hmac.digest(self._master, text.encode("utf-8", "replace"), "sha256").hex()

    def wrap(self, assessment: str, key: bytes) -> bytes:
        return seal(self._master, assessment, key)

    def confidential(self, row: AssessmentRow) -> Vault:
        assert row.confidential_key is not None
        return Vault(
            self.blobs, f"{row.id}/confidential", unseal(self._master, row.id, row.confidential_key)
        )

    def public(self, row: AssessmentRow) -> Vault:
        return Vault(self.blobs, f"{row.id}/public", unseal(self._master, row.id, row.public_key))

    def _master_key(self) -> bytes:
        with self.transaction() as db:
            known = db.get(Fact, "master-key-check")
        text = self._master_text(may_make=known is None)
        if len(text) < _SHORTEST_MASTER_KEY:
            cause = f"The master key is missing, or shorter than {_SHORTEST_MASTER_KEY} characters."
            raise BadInputError(
                "bad-master-key",
                cause,
                f"Set CSR_REDACT_MASTER_KEY, or put {MASTER_KEY_FILE} back in the data folder.",
            )
        key, check = _key_from(text), master_key_check(text)
        if known is None:
            with suppress(IntegrityError), self.transaction() as db:
                db.add(Fact(name="master-key-check", value=check))
            with self.transaction() as db:
                known = db.get_one(Fact, "master-key-check")
        if known.value != check:
            cause = "The master key is not the one that this database was made with."
            raise BadInputError(
                "bad-master-key", cause, "Give every node the original CSR_REDACT_MASTER_KEY."
            )
        return key

    def _master_text(self, may_make: bool) -> str:
        path = self.settings.data / MASTER_KEY_FILE
        if may_make and self.settings.master_key is None and not path.exists():
            draft = path.with_suffix(f".{os.getpid()}")
            with os.fdopen(
                os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w"
            ) as file:
                file.write(secrets.token_urlsafe(32) + "\n")
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileExistsError):  # another node was quicker
                path.hardlink_to(draft)
            draft.unlink()
        return given_master_key(self.settings)


def given_master_key(settings: Settings) -> str:
    """Empty if there is none. A key that was pasted from its file may end in a line break."""
    if settings.master_key is not None:
        return settings.master_key.get_secret_value().strip()
    path = settings.data / MASTER_KEY_FILE
    return path.read_text().strip() if path.exists() else ""


def master_key_check(text: str) -> str:
    return hmac.digest(_key_from(text), b"check", "sha256").hex()


def _key_from(text: str) -> bytes:
    return hashlib.sha256(text.encode()).digest()
