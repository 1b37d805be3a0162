"""The pipeline, cut at the points where its work can pass from one worker to another."""

import uuid
from collections.abc import Sequence
from contextlib import suppress
from itertools import starmap

from sqlalchemy.orm import Session

from service import pipeline
from service.errors import ServiceError
from service.model import outputs
from service.model.documents import Outline, PageRange, Prepared, Reading, Source, Split
from service.model.extraction import Extraction
from service.runtime.context import Context
from service.server.store import Store, formats, queue, requests
from service.server.store.decisions import changes_of, draft_of
from service.server.store.queue import Phase
from service.server.store.schema import AssessmentRow, Status, TaskRow, now
from service.server.store.vault import EXTRACTION, LEFTOVERS
from service.stages.find import find
from service.stages.read import joined, prepare, read, read_ranges, split
from service.stages.read.evidence import Evidence
from service.stages.report import Result

_SPLIT = "parts/split"


class Attempt:
    """One attempt at one task. What passes between tasks is under `parts/`, and does not last."""

    def __init__(self, store: Store, task: TaskRow, row: AssessmentRow, context: Context) -> None:
        self._store, self._task, self._row, self._context = store, task, row, context
        self._vault, self._folder = store.confidential(row), context.folder
        self._request = requests.request_of(store, row)

    def perform(self) -> None:
        if self._task.phase == Phase.START:
            self._start()
        elif self._task.phase == Phase.WRITE:
            self._write()
        elif not self._vault.has(_SPLIT):  # an earlier release began it, in its own phases
            self._then(Phase.START)
        elif self._task.phase == Phase.READ:
            self._read(formats.load(Split, self._vault.get(_SPLIT)))
        else:
            self._find(formats.load(Split, self._vault.get(_SPLIT)))

    def _start(self) -> None:
        self._context.progress.at("reading")
        evidence, numbers = self._evidence(), range(len(self._request.documents))
        documents = prepare(list(map(self._original, numbers)), self._context)
        for document in documents:
            if document.copy != document.original:
                self._vault.put(
                    requests.input_name("prepared", document.number), document.copy.path
                )
        outlines, size = [own.outline for own in documents], self._store.settings.split_pages
        if sum(outline.pages for outline in outlines) <= size:
            return self._extract(documents, read(documents, self._context), evidence)
        ranges = [
            PageRange(document.number, pages[0], pages[-1])
            for document in documents
            for pages in split(document, document.pages, size)
        ]
        self._vault.put(_SPLIT, formats.dump(Split(outlines, ranges)))
        return self._then(Phase.READ, len(ranges))

    def _read(self, shared: Split) -> None:
        own, reading = shared.ranges[self._task.part], Reading()
        document = self._prepared(own.document, shared.outlines[own.document])
        context = self._context.for_part(self._task.part, self._task.parts)
        for _, part in read_ranges([(document, own.pages)], context):
            reading.extend(part)
        self._vault.put(f"parts/reading-{self._task.part}", formats.dump(reading))
        self._then(Phase.FIND)

    def _find(self, shared: Split) -> None:
        documents = list(starmap(self._prepared, enumerate(shared.outlines)))
        parts = (
            (own.document, formats.load(Reading, self._vault.get(f"parts/reading-{number}")))
            for number, own in enumerate(shared.ranges)
        )
        self._extract(documents, joined(documents, parts), self._evidence())

    def _extract(
        self, documents: Sequence[Prepared], readings: Sequence[Reading], evidence: Evidence
    ) -> None:
        found = find(documents, readings, evidence, self._request.policy, self._context)
        self._vault.put(EXTRACTION, formats.dump(found))
        self._then(Phase.WRITE)

    def _write(self) -> None:
        self._context.progress.at("planning")
        self._remove_remains()
        found = formats.load(Extraction, self._vault.get(EXTRACTION))
        evidence = self._evidence().with_stated(found)
        assessor = pipeline.Assessor(evidence, self._request.policy, self._request.id_keys())
        assessment = assessor.assess(draft_of(found, changes_of(self._store, self._row)))
        documents = [self._prepared(n, own.outline) for n, own in enumerate(found.documents)]
        self._offer(pipeline.publish(documents, found, assessment, self._context))

    def _offer(self, result: Result) -> None:
        folder, revision, replaced = f"files/{uuid.uuid4().hex}", self._row.revision, []

        def offer(db: Session, row: AssessmentRow, _: int) -> None:
            replaced.append(row.files)
            names = self._store.sealed(row, [own.public_name for own in result.documents])
            row.files = {"folder": folder, "revision": revision, "names": names}
            row.status, row.progress, row.updated = Status.DONE, 1.0, now()
            row.stage = row.page = row.error = None
            if row.revision == revision:
                row.summary = self._store.sealed(row, result.summary.model_dump(mode="json"))
            else:
                queue.request_write(db, row.id)

        try:
            for name, place in result.files.items():
                public = place.parent == outputs.PUBLIC
                vault = self._store.public(self._row) if public else self._vault
                vault.put(f"{folder}/{name}", self._folder / name)
            self._vault.put(f"{folder}/{LEFTOVERS}", formats.dump(result.leftovers))
            queue.finish(self._store, self._task, offer)
        except (OSError, queue.LeaseLostError):
            self._remove_files(folder)
            raise
        if replaced[0]:
            self._remove_files(replaced[0]["folder"])

    def _remove_remains(self) -> None:
        """The parts, and the files of any attempt that was cut short."""
        vaults = (self._vault, self._store.public(self._row))
        folders = {f"files/{name.split('/')[1]}" for v in vaults for name in v.names("files")}
        # If the lease still holds after the listing, no later attempt's files are in it.
        if not queue.renew(self._store, self._task, {}):
            raise queue.LeaseLostError
        self._vault.remove("parts")
        for folder in folders - {(self._row.files or {}).get("folder")}:
            self._remove_files(folder)

    def _remove_files(self, folder: str) -> None:
        # Windows keeps a file that is being downloaded. The next writing tries again.
        with suppress(ServiceError):
            self._vault.remove(folder)
            self._store.public(self._row).remove(folder)

    def _then(self, phase: Phase, parts: int = 1) -> None:
        """The next phase begins when the last task of this one ends."""

        def go_on(db: Session, row: AssessmentRow, left: int) -> None:
            if not left:
                db.add_all(queue.new_task(row.id, phase, part, parts) for part in range(parts))

        queue.finish(self._store, self._task, go_on)

    def _evidence(self) -> Evidence:
        return requests.fetch_evidence(self._request, self._vault, self._folder)

    def _original(self, number: int) -> Source:
        return requests.fetch_original(self._request, self._vault, number, self._folder)

    def _prepared(self, number: int, outline: Outline) -> Prepared:
        original = self._original(number)
        return Prepared(
            number, original, requests.fetch_copy(self._vault, number, original), outline
        )
