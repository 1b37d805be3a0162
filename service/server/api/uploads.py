"""POST /assess."""

import hashlib
import os
import re
import secrets
import uuid
from collections.abc import Sequence
from typing import IO, Annotated, Any

from fastapi import APIRouter, File, Form, Header, Response, UploadFile
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError

from service.errors import BadInputError
from service.model.decoding import decode
from service.model.documents import ENVELOPE_BYTES, check_envelope
from service.policy import DEFAULT, Policy, load_policy, policy_names
from service.policy.loading import parse_policy, unknown_policy, with_table_options
from service.policy.studies import with_studies
from service.server.api.access import EDITORS, Asker, GuardedRoute, Stored, allow
from service.server.api.problems import MEDIA_TYPE
from service.server.api.views import AssessmentView, awaited, view_of
from service.server.store import Store, lifecycle
from service.server.store.queue import first_task
from service.server.store.requests import Request
from service.server.store.schema import AssessmentRow, Status, User

router = APIRouter(route_class=GuardedRoute, tags=["Assess"])
Uploads = Annotated[list[UploadFile] | None, File()]
_LARGEST_POLICY = 1 << 20
_LONGEST_STEM = 120  # bytes, so that the longest output name still fits a file system


@router.post(
    "/assess",
    response_model=AssessmentView,
    responses={202: {"model": AssessmentView, "description": "Accepted; see Location"}},
    openapi_extra=allow(*EDITORS, upload=True, queues=True),
)
async def assess(
    store: Stored,
    user: Asker,
    response: Response,
    file: Annotated[list[UploadFile], File(description="The reports of one package: PDF or .txt")],
    population: Uploads = None,
    reference: Uploads = None,
    meddra: Uploads = None,
    study_size: Annotated[int | None, Form(ge=1, lt=1_000_000_000)] = None,
    study: Annotated[
        list[str] | None, Form(description="FILE=STUDY, where a report does not say its study")
    ] = None,
    pool: Annotated[bool, Form(description="Count all the studies as one population")] = False,
    column: Annotated[list[str] | None, Form(description="NAME=MEANING, as in Alter=AGE")] = None,
    code: Annotated[list[str] | None, Form(description="As in SEX:1=M,2=F")] = None,
    encoding: Annotated[str | None, Form(max_length=40, description="Of the tables")] = None,
    policy: Annotated[
        UploadFile | str | None, File(description="A shipped policy's name, or a TOML file")
    ] = None,
    password: Annotated[str | None, Form(max_length=200, description="Opens locked PDFs")] = None,
    prefer: Annotated[str, Header(description="`respond-async` gives 202 at once")] = "",
    idempotency_key: Annotated[str | None, Header(pattern=r"^[ -~]{1,200}$")] = None,
) -> AssessmentView | JSONResponse:
    """Waits up to 30 seconds for the result."""
    given = {"documents": file, "population": population, "reference": reference, "meddra": meddra}
    uploads = {
        kind: [u for u in listed or () if u.filename or u.size] for kind, listed in given.items()
    }
    names: dict[str, Any] = {kind: list(map(name_of, listed)) for kind, listed in uploads.items()}
    chosen = with_studies(await _policy(policy), _lines(study), pool)
    request = Request(
        **names,
        study_size=study_size,
        password=password,
        policy=with_table_options(chosen, _lines(column), _lines(code), encoding),
        secret=secrets.token_hex(32),
    )
    streams: dict[str, list[IO[bytes]]] = {
        kind: [upload.file for upload in listed] for kind, listed in uploads.items()
    }
    row = await run_in_threadpool(_accept, store, user, request, streams, idempotency_key)
    if "respond-async" not in prefer.lower():
        row = await awaited(store, user, row, lambda row: row.status not in lifecycle.WAITING)
    location = f"/assessments/{row.id}"
    if row.status == Status.FAILED and (error := store.unsealed(row, row.error))["status"] < 500:
        return JSONResponse(error | {"instance": location}, error["status"], media_type=MEDIA_TYPE)
    response.status_code = 202 if row.status in lifecycle.WAITING else 200
    response.headers["Location"] = location
    return await run_in_threadpool(view_of, store, user, row)


def _lines(fields: list[str] | None) -> list[str]:
    """A field is repeated, or a form's box has one to a line."""
    return [line for field in fields or () for line in field.splitlines() if line.strip()]


def name_of(upload: UploadFile) -> str:
    """The last part of the name, without anything that a path or a header would act on."""
    name = re.split(r"[/\\]", upload.filename or "")[-1]
    stem, dot, suffix = "".join(c for c in name if c.isprintable()).strip(" .").rpartition(".")
    stem, suffix = (stem, f".{suffix[:10]}") if dot else (suffix, "")
    return (stem.encode()[:_LONGEST_STEM].decode(errors="ignore") or "report") + suffix


async def _policy(given: UploadFile | str | None) -> Policy:
    if given is not None and not isinstance(given, str):
        return parse_policy(decode(await given.read(_LARGEST_POLICY), name_of(given)))
    if (given or DEFAULT) not in policy_names():  # never a path on this machine
        raise unknown_policy("Send one of those names, or upload a TOML file.")
    return load_policy(given or DEFAULT)


def _accept(
    store: Store, user: User, request: Request, streams: dict[str, list[IO[bytes]]], key: str | None
) -> AssessmentRow:
    if not request.documents:
        raise BadInputError("no-file", "No report was sent.", "Send one in the field `file`.")
    for name, stream in zip(request.documents, streams["documents"], strict=True):
        head, size = stream.read(ENVELOPE_BYTES), stream.seek(0, os.SEEK_END)
        stream.seek(max(0, size - ENVELOPE_BYTES))
        check_envelope(name, size, head, stream.read())
        stream.seek(0)
    row = AssessmentRow(id=uuid.uuid4().hex, team=user.team, created_by=user.name)
    if key is not None:
        row.idempotency_key = store.digest(key)
        row.fingerprint = store.digest(
            request.model_dump_json(exclude={"secret", "version"})
            + _digest([s for own in streams.values() for s in own])
        )
    if earlier := _earlier(store, row):
        return earlier
    try:
        lifecycle.accept(store, row, request, streams, first_task(row.id))
    except IntegrityError:
        if earlier := _earlier(store, row):  # the same request, twice at once
            return earlier
        raise
    return row


def _digest(streams: Sequence[IO[bytes]]) -> str:
    whole = hashlib.sha256()
    for stream in streams:
        while chunk := stream.read(1 << 20):
            whole.update(chunk)
        whole.update(stream.tell().to_bytes(8))
        stream.seek(0)
    return whole.hexdigest()


def _earlier(store: Store, row: AssessmentRow) -> AssessmentRow | None:
    if row.idempotency_key is None:
        return None
    with store.transaction() as db:
        found = db.scalar(
            select(AssessmentRow).filter_by(
                created_by=row.created_by, idempotency_key=row.idempotency_key
            )
        )
    if found and (found.team != row.team or found.fingerprint not in (None, row.fingerprint)):
        raise BadInputError(
            "idempotency-key-reused",
            "This Idempotency-Key was used for another request.",
            "Use a new key for each package.",
        )
    return found
