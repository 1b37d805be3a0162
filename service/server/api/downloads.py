"""The files of an assessment, decrypted as they are sent."""

import hashlib
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import Annotated, Literal, NamedTuple
from urllib.parse import quote

import fastapi
from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from service.errors import RefusedError, not_found
from service.model import outputs
from service.server.api.access import EDITORS, EVERYONE, Asker, GuardedRoute, Stored, Visible, allow
from service.server.api.views import awaited, files_settled
from service.server.review.guards import check_files, check_reviewable
from service.server.store import Store, audit_trail
from service.server.store.requests import request_of
from service.server.store.schema import AssessmentRow, Role, Status, User

router = APIRouter(
    prefix="/assessments/{id}",
    route_class=GuardedRoute,
    tags=["Downloads"],
    default_response_class=StreamingResponse,
)
DocumentNumber = Annotated[int, fastapi.Path(ge=0, description="From 0, in the order of upload")]
FileName = Literal[
    "risk-summary.json", "anonymisation-report.pdf", "findings.json", "control-sheet.csv"
]
_TYPES = {
    ".pdf": "application/pdf",
    ".json": "application/json",
    ".csv": "text/csv",
    ".txt": "text/plain",
    ".zip": "application/zip",
}


class _File(NamedTuple):
    stored: str  # its name in the vault, which is also all that the audit trail says of it
    name: str
    public: bool


@router.get("/documents/{number}/redacted", openapi_extra=allow(*EVERYONE))
async def redacted(
    store: Stored, user: Asker, row: Visible, number: DocumentNumber
) -> StreamingResponse:
    row = await _with_files(store, user, row)
    return await run_in_threadpool(_send, store, user, row, _redacted(store, row, number))


@router.get("/documents/{number}/marked-up", openapi_extra=allow(*EDITORS))
async def marked_up(
    store: Stored, user: Asker, row: Visible, number: DocumentNumber
) -> StreamingResponse:
    check_reviewable(row)
    row = await _with_files(store, user, row)
    folder = _redacted(store, row, number).stored.rpartition("/")[0]
    stored, request = (
        f"{folder}/{outputs.marked_up_copy(number)}",
        await run_in_threadpool(request_of, store, row),
    )
    name = outputs.name_files(request.documents, str)[number].marked_up.name
    return await run_in_threadpool(_send, store, user, row, _File(stored, name, public=False))


@router.get("/files/{name}", openapi_extra=allow(*EVERYONE))
async def other_file(store: Stored, user: Asker, row: Visible, name: FileName) -> StreamingResponse:
    """The findings and the control sheet are confidential."""
    if not _other(row, name).public:
        if user.role == Role.REGULATORY:
            raise RefusedError(
                403, "forbidden", "This file is confidential.", "Ask the team's medical writer."
            )
        check_reviewable(row)
    row = await _with_files(store, user, row)
    return await run_in_threadpool(_send, store, user, row, _other(row, name))


@router.get("/package.zip", openapi_extra=allow(*EVERYONE))
def package(store: Stored, user: Asker, row: Visible) -> StreamingResponse:
    """All public files of an approved assessment, with their SHA-256 checksums."""
    if row.status != Status.APPROVED or row.files is None:
        raise RefusedError(
            409, "not-approved", "The assessment is not approved.", "Download drafts one by one."
        )
    files = [_redacted(store, row, number) for number in range(len(store.public_names(row)))]
    files += [_other(row, path.name) for path in (outputs.SUMMARY, outputs.REPORT)]
    with store.transaction() as db:
        audit_trail.record(db, user.name, "downloaded", row.id, "package.zip")
    return _response(_zipped(store, row, files), f"package-{row.id[:8]}.zip")


async def _with_files(store: Store, user: User, row: AssessmentRow) -> AssessmentRow:
    """Files that are older than the last decision are never sent."""
    row = await awaited(store, user, row, files_settled)
    check_files(store, row)
    return row


def _redacted(store: Store, row: AssessmentRow, number: int) -> _File:
    assert row.files is not None
    if number >= len(names := store.public_names(row)):
        raise not_found("document")
    name = PurePath(names[number])
    return _File(
        f"{row.files['folder']}/{outputs.redacted_copy(number)}",
        f"{name.stem}.redacted{name.suffix}",
        public=True,
    )


def _other(row: AssessmentRow, name: str) -> _File:
    files = row.files or {}
    rewritten = files.get("report") if name == outputs.REPORT.name else None
    return _File(
        rewritten or f"{files.get('folder')}/{name}",
        name,
        name in (outputs.SUMMARY.name, outputs.REPORT.name),
    )


def _send(store: Store, user: User, row: AssessmentRow, file: _File) -> StreamingResponse:
    try:
        chunks = (store.public(row) if file.public else store.confidential(row)).chunks(file.stored)
    except FileNotFoundError:
        raise RefusedError(
            409, "files-pending", "The file has just been replaced.", "Ask again.", retry_after=1
        ) from None
    with store.transaction() as db:
        audit_trail.record(db, user.name, "downloaded", row.id, Path(file.stored).name)
    return _response(chunks, file.name)


def _response(chunks: Iterator[bytes], name: str) -> StreamingResponse:
    plain = "".join(c if c.isascii() and (c.isalnum() or c in "._- ") else "_" for c in name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return StreamingResponse(
        chunks,
        headers={"Content-Disposition": disposition},
        media_type=_TYPES[PurePath(name).suffix],
    )


class _Pipe(io.RawIOBase):
    """Holds what zipfile has written until it is sent. zipfile does not need to seek."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._parts.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        data, self._parts = b"".join(self._parts), []
        return data


def _zipped(store: Store, row: AssessmentRow, files: list[_File]) -> Iterator[bytes]:
    pipe, vault, sums = _Pipe(), store.public(row), ""
    moment = (row.approved or row.created).timetuple()[:6]

    def entry(name: str) -> zipfile.ZipInfo:
        info = zipfile.ZipInfo(name, moment)
        info.compress_type = zipfile.ZIP_DEFLATED
        return info

    with zipfile.ZipFile(pipe, "w") as archive:
        for file in files:
            digest = hashlib.sha256()
            with archive.open(entry(file.name), "w", force_zip64=True) as target:
                for chunk in vault.chunks(file.stored):
                    digest.update(chunk)
                    target.write(chunk)
                    yield pipe.drain()
            sums += f"{digest.hexdigest()}  {file.name}\n"
        archive.writestr(entry("SHA256SUMS"), sums)
    yield pipe.drain()
