"""What was uploaded for an assessment, and how it becomes a package again."""

import json
from pathlib import Path

from pydantic import BaseModel

from service.errors import NewerFormatError
from service.model.documents import Source
from service.policy import Policy
from service.population.tables import TableFile
from service.server.store import Store
from service.server.store.schema import AssessmentRow
from service.server.store.vault import Vault
from service.stages.read.evidence import Evidence, Package, read_evidence
from service.stages.rewrite.keys import Keys

TABLE_KINDS = ("population", "reference", "meddra")
_VERSION = 1


class Request(BaseModel):
    """A stored format. Files are in the vault as `input/KIND-NUMBER`."""

    version: int = _VERSION
    documents: list[str]
    population: list[str] = []
    reference: list[str] = []
    meddra: list[str] = []
    study_size: int | None = None
    password: str | None = None
    policy: Policy  # in full, so that a later release's defaults cannot change this assessment
    secret: str  # from which the new IDs and offsets are drawn

    def id_keys(self) -> Keys:
        return Keys(bytes.fromhex(self.secret))


def input_name(kind: str, number: int) -> str:
    return f"input/{kind}-{number}"


def request_of(store: Store, row: AssessmentRow) -> Request:
    assert row.request is not None
    stored = store.confidential(row).unseal("request", row.request)
    if json.loads(stored).get("version", 1) > _VERSION:
        raise NewerFormatError
    return Request.model_validate_json(stored)


def fetch_evidence(request: Request, vault: Vault, folder: Path) -> Evidence:
    tables = [
        [
            TableFile(vault.fetch(input_name(kind, number), folder / f"{kind}-{number}"), name)
            for number, name in enumerate(getattr(request, kind))
        ]
        for kind in TABLE_KINDS
    ]
    return read_evidence(
        Package([], request.policy, tables[0], tables[1], tables[2], request.study_size)
    )


def fetch_original(request: Request, vault: Vault, number: int, folder: Path) -> Source:
    path = vault.fetch(input_name("documents", number), folder / f"original-{number}")
    return Source(path, request.documents[number], request.password)


def prepared_name(vault: Vault, number: int) -> tuple[str, bool]:
    """The stored name of the copy that is redacted, and whether it is the original itself."""
    name = input_name("prepared", number)
    return (name, False) if vault.has(name) else (input_name("documents", number), True)


def fetch_copy(vault: Vault, number: int, original: Source) -> Source:
    name, is_original = prepared_name(vault, number)
    if is_original:
        return original
    return Source(vault.fetch(name, original.path.with_name(f"prepared-{number}")), original.name)
