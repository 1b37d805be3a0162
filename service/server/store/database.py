"""Opens the database, and brings its schema up to date."""

from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DatabaseError

from service.errors import BadInputError, DiskFullError, unexpected
from service.settings import Settings, needs_cluster_extra

SQLITE_FILE = "csr-redact.sqlite"
_CONNECT_SECONDS = "5"
_MIGRATION_LOCK = 70  # any number that all nodes share


def connect(settings: Settings) -> Engine:
    # Parameters stay out of error messages, since they can hold personal data.
    options: dict[str, Any] = {"hide_parameters": True, "pool_size": 5, "max_overflow": 45}
    if settings.database_url is None:
        engine = create_engine(
            URL.create("sqlite", database=str(settings.data / SQLITE_FILE)), **options
        )
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    try:
        url = make_url(settings.database_url.get_secret_value())
        if url.drivername in ("postgres", "postgresql"):
            url = url.set(drivername="postgresql+psycopg")
        if url.get_backend_name() != "postgresql":
            raise ArgumentError
        url = url.update_query_dict({"connect_timeout": _CONNECT_SECONDS}).update_query_dict(
            {name: value for name, value in url.query.items() if isinstance(value, str)}
        )
        return create_engine(url, pool_pre_ping=True, **options)
    except (ArgumentError, ValueError):
        cause = "CSR_REDACT_DATABASE_URL is no PostgreSQL URL."
        raise BadInputError(
            "bad-setting", cause, "Write it as postgresql://USER:PASSWORD@HOST/NAME."
        ) from None
    except ImportError:
        raise needs_cluster_extra("PostgreSQL") from None


def _configure_sqlite(connection: Any, _: object) -> None:
    for pragma in ("busy_timeout=30000", "journal_mode=WAL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


def migrate(engine: Engine) -> None:
    config = Config()
    config.set_main_option(
        "script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%")
    )
    try:
        with engine.begin() as connection:
            if engine.dialect.name == "postgresql":
                connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
            else:  # the driver begins no transaction for a change of schema
                connection.execute(text("BEGIN IMMEDIATE"))
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except CommandError:
        cause = "The database was written by a newer release."
        raise BadInputError(
            "newer-database", cause, "Upgrade csr-redact, or restore a backup."
        ) from None
    except DatabaseError as error:
        if isinstance(problem := unexpected(error), DiskFullError):
            raise problem from None
        cause = "The database cannot be opened."
        raise BadInputError(
            "no-database", cause, "Check the data folder or CSR_REDACT_DATABASE_URL."
        ) from None
