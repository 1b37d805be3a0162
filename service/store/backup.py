"""Backup and restore, alike for every database and storage. Files stay encrypted in the archive."""

import json
import shutil
import tarfile
import tempfile
from datetime import datetime
from pathlib import Path
from typing import IO, Any

from sqlalchemy import DateTime, LargeBinary, Table, delete, func, insert, select, text

from service.errors import BadInputError, ServiceError
from service.jobs.queue import first_task, request_write
from service.store.lifecycle import WAITING
from service.store.schema import AssessmentRow, Base, Fact, Status, User
from service.store.store import Store

_FORMAT = 1
_PASSING = {"tasks", "workers", "sessions", "sign_in_attempts"}
_TABLES = [table for table in Base.metadata.sorted_tables if table.name not in _PASSING]
_TRIES = 3


def back_up(store: Store, target: Path) -> int:
    """Returns the number of assessments. The service may keep running."""
    partial = target.with_name(f"{target.name}.partial")
    try:
        for _ in range(_TRIES):
            rows = _rows(store)
            if (
                _write(store, rows, partial)
                and _on_offer(_rows(store)).items() >= _on_offer(rows).items()
            ):
                partial.replace(target)
                return len(rows["assessments"])
    finally:
        partial.unlink(missing_ok=True)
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


def _write(store: Store, rows: dict[str, list[dict[str, Any]]], target: Path) -> bool:
    def plain(value: object) -> str:
        return value.hex() if isinstance(value, bytes) else str(value)

    def add(name: str, source: IO[bytes]) -> None:
        entry = tarfile.TarInfo(name)
        entry.size = source.tell()
        source.seek(0)
        archive.addfile(entry, source)

    target.touch(0o600)
    with tarfile.open(target, "w") as archive:
        with tempfile.TemporaryFile() as file:
            file.write(json.dumps({"format": _FORMAT, "tables": rows}, default=plain).encode())
            add("database.json", file)
        names = (name for row in rows["assessments"] for name in store.blobs.names(row["id"]))
        for name in (name for name in names if "/parts/" not in name):
            try:
                with tempfile.TemporaryFile() as file, store.blobs.open(name) as source:
                    shutil.copyfileobj(source, file)
                    add(f"files/{name}", file)
            except FileNotFoundError:
                return False
    return True


def restore(store: Store, source: Path) -> int:
    with store.transaction() as db:
        if db.scalar(select(func.count()).select_from(User)):
            raise BadInputError(
                "not-empty",
                "This installation is already in use.",
                "Restore into an empty data folder or database.",
            )
        check = db.get_one(Fact, "master-key-check").value
    try:
        with tarfile.open(source) as archive:
            tables = json.load(archive.extractfile("database.json") or source.open("rb"))["tables"]
            if {"name": "master-key-check", "value": check} not in tables["facts"]:
                raise wrong_master_key()
            for entry in archive:
                name, file = entry.name.removeprefix("files/"), archive.extractfile(entry)
                if file and name != entry.name and ".." not in name and not name.startswith("/"):
                    store.blobs.put(name, iter(lambda file=file: file.read(1 << 20), b""))  # type: ignore[misc]
    except (tarfile.TarError, KeyError, ValueError):
        raise BadInputError(
            "bad-backup",
            f"{source.name} is not a whole backup.",
            "Use a file made by `csr-redact backup`.",
        ) from None
    _insert(store, tables)
    return len(tables["assessments"])


def wrong_master_key() -> BadInputError:
    cause = "A backup opens only with the master key that it was made under."
    return BadInputError(
        "bad-master-key",
        cause,
        "Set CSR_REDACT_MASTER_KEY to it, and restore into an empty data folder or database.",
    )


def _insert(store: Store, tables: dict[str, list[dict[str, Any]]]) -> None:
    with store.transaction() as db:
        db.execute(delete(Fact))
        for table in _TABLES:
            if rows := [_typed(table, row) for row in tables.get(table.name, ())]:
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
