"""The master key, which wraps all others: where it is kept, whether it is right, replacing it."""

import hashlib
import hmac
import os
import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

from filelock import FileLock
from pydantic import SecretStr
from sqlalchemy import select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session, sessionmaker

from service.errors import BadInputError
from service.model.decoding import decode
from service.server.store.blobs import sync_folder
from service.server.store.schema import AssessmentRow, Fact
from service.server.store.sealing import new_key, seal, unseal
from service.settings import Settings

FILE = "master.key"
_NEXT_FILE = "master.key.next"  # a new key, until the database is under it
_CHECK, _DIGEST_KEY = "master-key-check", "digest-key"
_SHORTEST = 32


@dataclass(frozen=True)
class MasterKey:
    text: str = field(repr=False)

    @cached_property
    def _key(self) -> bytes:
        return hashlib.sha256(self.text.encode()).digest()

    @property
    def check(self) -> dict[str, str]:
        """The fact by which a database or a backup knows its key."""
        return {"name": _CHECK, "value": hmac.digest(self._key, b"check", "sha256").hex()}

    def is_current(self, db: Session) -> bool:
        """If so, it stays that until this transaction ends."""
        fact = select(Fact).filter_by(**self.check).with_for_update(read=True)
        return db.scalar(fact) is not None

    def wrap(self, owner: str, key: bytes) -> bytes:
        return seal(self._key, owner, key)

    def unwrap(self, owner: str, wrapped: bytes) -> bytes:
        return unseal(self._key, owner, wrapped)

    def digest_key(self, db: Session) -> bytes:
        """It outlives a rotation, as API keys must. Release 1 used the master key itself."""
        fact = db.get(Fact, _DIGEST_KEY)
        return self.unwrap(_DIGEST_KEY, bytes.fromhex(fact.value)) if fact else self._key

    def facts(self, digest_key: bytes) -> list[Fact]:
        wrapped = self.wrap(_DIGEST_KEY, digest_key).hex()
        return [Fact(**self.check), Fact(name=_DIGEST_KEY, value=wrapped)]


def given_master_key(settings: Settings) -> MasterKey:
    """Its text is empty if there is none."""
    return (
        _in_file(settings.data / FILE) if settings.master_key is None else _set(settings.master_key)
    )


def open_master_key(settings: Settings, sessions: sessionmaker[Session]) -> MasterKey:
    """The first start makes one if none is given."""
    path, following = settings.data / FILE, settings.data / _NEXT_FILE
    with sessions.begin() as db:
        is_new = db.get(Fact, _CHECK) is None
        if following.exists() and _in_file(following).is_current(db):
            _put_in_place(following)  # a rotation was cut short
    if is_new and settings.master_key is None:
        with FileLock(settings.data / "first-start.lock"):  # nodes may start together
            if not path.exists():
                _write(following, MasterKey(secrets.token_urlsafe(32)))
                _put_in_place(following)
    key = given_master_key(settings)
    if len(key.text) < _SHORTEST:
        cause = f"The master key is missing, or shorter than {_SHORTEST} characters."
        raise _bad(cause, f"Set CSR_REDACT_MASTER_KEY, or put {FILE} back in the data folder.")
    if is_new:
        with suppress(IntegrityError), sessions.begin() as db:
            db.add_all(key.facts(new_key()))
    with sessions.begin() as db:
        if not key.is_current(db):
            raise wrong_master_key()
    return key


def rotate(settings: Settings, sessions: sessionmaker[Session], old: MasterKey) -> None:
    """Wraps every key again in one transaction. No stored file changes."""
    in_file, given = settings.master_key is None, settings.new_master_key
    new = _set(given) if given else MasterKey(secrets.token_urlsafe(32) * in_file)
    if len(new.text) < _SHORTEST or new == old:
        remedy = f"Set CSR_REDACT_NEW_MASTER_KEY to {_SHORTEST} or more new random characters."
        raise _bad("The new master key is missing, too short, or the same as the old.", remedy)
    if in_file:
        _write(settings.data / _NEXT_FILE, new)
    with sessions.begin() as db:
        # First, so that an upload under the old key ends before the rows are read, or is refused.
        if not db.scalar(
            update(Fact).filter_by(**old.check).values(new.check).returning(Fact.name)
        ):
            raise wrong_master_key()
        for fact in new.facts(old.digest_key(db)):
            db.merge(fact)
        for row in db.scalars(select(AssessmentRow).with_for_update()):
            row.public_key = new.wrap(row.id, old.unwrap(row.id, row.public_key))
            if row.confidential_key:
                row.confidential_key = new.wrap(row.id, old.unwrap(row.id, row.confidential_key))
    if in_file:
        _put_in_place(settings.data / _NEXT_FILE)


def wrong_master_key() -> BadInputError:
    cause = "The master key is not the one that this database is under."
    return _bad(cause, "Start every node with the current CSR_REDACT_MASTER_KEY.")


def _bad(cause: str, remedy: str) -> BadInputError:
    return BadInputError("bad-master-key", cause, remedy)


def _set(setting: SecretStr) -> MasterKey:
    """A key that was pasted from its file may end in a line break."""
    return MasterKey(setting.get_secret_value().strip())


def _in_file(path: Path) -> MasterKey:
    return MasterKey(decode(path.read_bytes()).strip() if path.exists() else "")


def _write(path: Path, key: MasterKey) -> None:
    with open(path, "wb", opener=partial(os.open, mode=0o600)) as file:
        file.write(f"{key.text}\n".encode())
        file.flush()
        os.fsync(file.fileno())
    sync_folder(path.parent)


def _put_in_place(path: Path) -> None:
    path.replace(path.with_name(FILE))
    sync_folder(path.parent)
