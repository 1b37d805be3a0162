"""Backup and restore, alike for every database and storage. Files stay encrypted in the archive."""

import hashlib
import json
import os
import shutil
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, Any

from sqlalchemy import DateTime, LargeBinary, Table, delete, func, insert, select, text
from sqlalchemy.orm import Session

from service.errors import BadInputError, ServiceError
from service.server.store import Store
from service.server.store.blobs import StorageDamagedError
from service.server.store.lifecycle import WAITING
from service.server.store.master_key import given_master_key
from service.server.store.queue import first_task, request_write
from service.server.store.schema import AssessmentRow, Base, Fact, Status, User
from service.settings import Settings

_FORMAT = 2
_DATABASE, _FILES = "database.json", "files/"
_CHECKSUMS = "checksums.json"  # comes last, since a tar file that is cut short can look whole
_PASSING = {"tasks", "workers", "sessions", "sign_in_attempts"}
_TABLES = [table for table in Base.metadata.sorted_tables if table.name not in _PASSING]
_TRIES = 3


def back_up(store: Store, target: Path) -> int:
    """Returns the number of assessments. The service may keep running."""
    draft, lacking = target.with_name(f"{target.name}.partial"), []
    try:
        for _ in range(_TRIES):
            rows = _rows(store)
            lacking.append(_write(store, rows, draft))
            if not lacking[-1] and _on_offer(_rows(store)).items() >= _on_offer(rows).items():
                draft.replace(target)
                return len(rows["assessments"])
    finally:
        draft.unlink(missing_ok=True)
    if lacking[0] and len(set(lacking)) == 1:
        raise StorageDamagedError(
            f"Files of the assessment {lacking[0]} are missing.",
            "Use the service's own data folder or storage, or delete that assessment.",
        )
    raise ServiceError(
        "backup-unsettled",
        "Assessments kept changing during the backup.",
        "Run it again at a quieter time.",
    )


def _rows(store: Store) -> dict[str, list[dict[str, Any]]]:
    with store.engine.connect() as connection:
        if store.engine.dialect.name == "sqlite":
            connection.execute(text("BEGIN"))
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        return {
            t.name: [dict(row) for row in connection.execute(select(t)).mappings()] for t in _TABLES
        }


def _on_offer(rows: dict[str, list[dict[str, Any]]]) -> dict[str, object]:
    """Work in progress starts again after a restore, so only finished files must hold still."""
    return {row["id"]: (row["files"], row["closed"]) for row in rows["assessments"] if row["files"]}


def _write(store: Store, rows: dict[str, list[dict[str, Any]]], target: Path) -> str | None:
    """Stops at an assessment whose files are not there, and returns its ID."""
    checksums: dict[str, str] = {}

    def plain(value: object) -> str:
        return value.hex() if isinstance(value, bytes) else str(value)

    def add(name: str, source: IO[bytes]) -> None:
        entry = tarfile.TarInfo(name)
        entry.size = source.tell()
        source.seek(0)
        checksums[name] = _checksum(source)
        source.seek(0)
        archive.addfile(entry, source)

    def add_json(name: str, value: object) -> None:
        with tempfile.TemporaryFile(dir=target.parent) as file:
            file.write(json.dumps(value, default=plain).encode())
            add(name, file)

    target.touch(0o600)
    with target.open("wb") as output:
        with tarfile.open(fileobj=output, mode="w") as archive:
            add_json(_DATABASE, {"format": _FORMAT, "tables": rows})
            for assessment in (str(row["id"]) for row in rows["assessments"]):
                names = [name for name in store.blobs.names(assessment) if "/parts/" not in name]
                if not names:
                    return assessment
                for name in names:
                    with tempfile.TemporaryFile(dir=target.parent) as file:
                        try:
                            with closing(store.blobs.open(name)) as source:
                                shutil.copyfileobj(source, file)
                        except FileNotFoundError:
                            return assessment
                        add(_FILES + name, file)
            add_json(_CHECKSUMS, checksums)
        output.flush()
        os.fsync(output.fileno())
    return None


def _checksum(source: IO[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in _chunks(source):
        digest.update(chunk)
    return digest.hexdigest()


def _chunks(source: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(source.read, 1 << 20), b"")


def restore(settings: Settings, source: Path) -> int:
    """Nothing is made until the archive and the key are known to be good."""
    with _opened(source) as (members, tables):
        if given_master_key(settings).check not in tables["facts"]:
            raise BadInputError(
                "bad-master-key",
                "A backup opens only with the master key that it was made under.",
                "Set CSR_REDACT_MASTER_KEY to it.",
            )
        store = Store(settings)
        with store.transaction() as db:
            if any(db.scalar(select(func.count()).select_from(t)) for t in (User, AssessmentRow)):
                raise BadInputError(
                    "not-empty",
                    "This installation is already in use.",
                    "Restore into an empty data folder or database.",
                )
        for name, file in members.items():
            if name.startswith(_FILES):
                file.seek(0)
                store.blobs.put(name.removeprefix(_FILES), _chunks(file))
    _insert(store, tables)
    return len(tables["assessments"])


@contextmanager
def _opened(source: Path) -> Iterator[tuple[dict[str, IO[bytes]], dict[str, Any]]]:
    """The archive's files by name, and its tables."""
    with ExitStack() as held:
        try:
            archive = held.enter_context(tarfile.open(source))
            members = {e.name: f for e in archive if e.isfile() and (f := archive.extractfile(e))}
            stored = json.load(members[_DATABASE])
            if stored["format"] > _FORMAT or not _is_known(stored["tables"]):
                cause = f"{source.name} was made by a newer release."
                raise BadInputError("newer-backup", cause, "Upgrade csr-redact.")
            members[_DATABASE].seek(0)
            expected = json.load(members.pop(_CHECKSUMS))
            found = {name: _checksum(file) for name, file in members.items()}
            if found != expected or any({"", ".."} & set(name.split("/")) for name in found):
                raise ValueError
        except (tarfile.TarError, OSError, EOFError, KeyError, TypeError, ValueError):
            raise BadInputError(
                "bad-backup",
                f"{source.name} cannot be read, or is not a whole backup.",
                "Use a file made by `csr-redact backup`.",
            ) from None
        yield members, stored["tables"]


def _is_known(tables: dict[str, list[dict[str, Any]]]) -> bool:
    known = {(table.name, column.name) for table in _TABLES for column in table.c}
    return all((name, c) in known for name in tables for row in tables[name][:1] for c in row)


def _insert(store: Store, tables: dict[str, list[dict[str, Any]]]) -> None:
    with store.transaction() as db:
        db.execute(delete(Fact))
        for table in _TABLES:
            if rows := [_typed(table, row) for row in tables.get(table.name, ())]:
                if table is AssessmentRow.__table__:
                    _insert_sealed(store, db, rows)
                else:
                    db.execute(insert(table), rows)
        if store.engine.dialect.name == "postgresql":
            db.execute(
                text("SELECT setval('audit_id_seq', (SELECT coalesce(max(id), 0) + 1 FROM audit))")
            )
        for row in db.scalars(select(AssessmentRow)).all():
            if row.status in WAITING:
                db.add(first_task(row.id))
            elif row.status == Status.DONE and row.files and row.files["revision"] != row.revision:
                request_write(db, row.id)


def _insert_sealed(store: Store, db: Session, assessments: list[dict[str, Any]]) -> None:
    """A backup of release 1 has file names in clear, which must never reach the database."""
    for row in (AssessmentRow(**fields) for fields in assessments):
        store.seal_fields(row)
        db.add(row)
    db.flush()


def _typed(table: Table, row: dict[str, Any]) -> dict[str, Any]:
    def typed(name: str, value: Any) -> Any:
        kind = table.c[name].type
        if value is not None and isinstance(kind, LargeBinary):
            return bytes.fromhex(value)
        return (
            datetime.fromisoformat(value)
            if value is not None and isinstance(kind, DateTime)
            else value
        )

    return {name: typed(name, value) for name, value in row.items()}
