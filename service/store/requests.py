"""What was uploaded for an assessment, and how it becomes a package again."""

from pathlib import Path

from pydantic import BaseModel

from service.documents import Source
from service.pipeline import Package
from service.policy import Policy
from service.population.tables import TableFile
from service.store.schema import AssessmentRow
from service.store.store import Store, Vault

TABLE_KINDS = ("population", "reference", "meddra")


class Request(BaseModel):
    """A stored format. Files are in the vault as `input/KIND-NUMBER`."""

    documents: list[str]
    population: list[str] = []
    reference: list[str] = []
    meddra: list[str] = []
    study_size: int | None = None
    password: str | None = None
    policy: Policy  # in full, so that a later release's defaults cannot change this assessment
    secret: str  # from which the new IDs and offsets are drawn


def input_name(kind: str, number: int) -> str:
    return f"input/{kind}-{number}"


def request_of(store: Store, row: AssessmentRow) -> Request:
    assert row.request is not None
    return Request.model_validate_json(store.confidential(row).unseal("request", row.request))


def fetch_tables(request: Request, vault: Vault, folder: Path) -> Package:
    """The package without its documents, which not every task needs."""
    tables = [
        [
            TableFile(vault.fetch(input_name(kind, number), folder / f"{kind}-{number}"), name)
            for number, name in enumerate(getattr(request, kind))
        ]
        for kind in TABLE_KINDS
    ]
    return Package([], request.policy, tables[0], tables[1], tables[2], request.study_size)


def fetch_original(request: Request, vault: Vault, number: int, folder: Path) -> Source:
    path = vault.fetch(input_name("documents", number), folder / f"original-{number}")
    return Source(path, request.documents[number], request.password)


def prepared_name(vault: Vault, number: int) -> tuple[str, bool]:
    """The stored name of the copy that is redacted, and whether it is the original itself."""
    name = input_name("prepared", number)
    return (name, False) if vault.has(name) else (input_name("documents", number), True)


def fetch_prepared(request: Request, vault: Vault, number: int, folder: Path) -> Source:
    name, is_original = prepared_name(vault, number)
    path = vault.fetch(name, folder / f"prepared-{number}")
    return Source(path, request.documents[number], request.password if is_original else None)
