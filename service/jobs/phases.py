"""The pipeline, cut at the points where its work can pass from one worker to another."""

import pickle
import uuid
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from sqlalchemy.orm import Session

from service import extraction, intake, outputs, pipeline
from service.assessment import Assessor
from service.documents import Outline, Reading, Source
from service.extraction import Extraction
from service.jobs import queue
from service.jobs.queue import Phase
from service.planning import Evidence
from service.progress import Listener, Progress
from service.reviewing.changes import changes_of, draft_of
from service.rewrite.keys import Keys
from service.store import requests
from service.store.formats import dump_extraction, dump_leftovers, load_extraction
from service.store.schema import AssessmentRow, Status, TaskRow, now
from service.store.store import Store
from service.workers import run_tasks

EXTRACTION, LEFTOVERS = "extraction", "leftovers"
# The parts are pickles of internal classes. Count up when one of those changes.
_PARTS = "parts/2"
_CHARACTERS_PER_PAGE = 2000


class Run:
    """One attempt at one task. What passes between tasks is under `parts/`, and does not last."""

    def __init__(
        self, store: Store, task: TaskRow, row: AssessmentRow, folder: Path, listener: Listener
    ) -> None:
        self._store, self._task, self._row, self._folder = store, task, row, folder
        self._progress = Progress(listener)
        self._vault = store.confidential(row)
        self._request = requests.request_of(store, row)
        self._names = self._request.documents

    def perform(self) -> None:
        phases: dict[str, Callable[[], None]] = {
            Phase.START: self._start,
            Phase.READ: self._read,
            Phase.LAY_OUT: self._lay_out,
            Phase.FIND: self._find,
            Phase.CONCLUDE: self._conclude,
            Phase.WRITE: self._write,
        }
        between = self._task.phase not in (Phase.START, Phase.WRITE)
        if between and not self._vault.has(f"{_PARTS}/plan"):
            return self._then(Phase.START)  # another release began it, and its parts are not ours
        return phases[self._task.phase]()

    def _start(self) -> None:
        self._progress.at("reading")
        evidence, originals = self._evidence(), self._originals()
        sources, outlines = intake.prepare(originals, self._folder)
        for number, (source, original) in enumerate(zip(sources, originals, strict=True)):
            if source != original:
                self._vault.put(requests.input_name("prepared", number), source.path)
        size = self._store.settings.split_pages
        if sum(outline.pages for outline in outlines) <= size:
            with intake.Readers(sources, outlines) as readers:
                found = pipeline.extract(readers, evidence, self._request.policy, self._progress)
            return self._extracted(found)
        ranges = [
            (n, pages)
            for n, source in enumerate(sources)
            for pages in intake.page_ranges(source, outlines[n], size)
        ]
        self._save("plan", (outlines, ranges))
        return self._then(Phase.READ, len(ranges))

    def _read(self) -> None:
        document, pages = self._load("plan")[1][self._task.part]
        source = requests.fetch_prepared(self._request, self._vault, document, self._folder)
        parts = run_tasks(
            intake.read_tasks(source, document, pages), self._part_of("reading", len(pages))
        )
        self._save(f"read-{self._task.part}", [(document, part) for part in parts])
        self._then(Phase.LAY_OUT)

    def _lay_out(self) -> None:
        self._progress.at("finding")
        work = extraction.lay_out(self._readings()[1], self._evidence(), self._request.policy)
        size = self._store.settings.split_pages * _CHARACTERS_PER_PAGE
        batches = list(extraction.batches(work.jobs, lambda _: size)) or [[]]
        for number, batch in enumerate(batches):
            self._save(f"units-{number}", (batch, work.survey, work.hints))
        self._save("work", (replace(work, jobs=[]), len(batches)))
        self._then(Phase.FIND, len(batches))

    def _find(self) -> None:
        units, survey, hints = self._load(f"units-{self._task.part}")
        tasks = extraction.find_tasks(units, survey, hints, self._names)
        self._save(
            f"hits-{self._task.part}",
            run_tasks(tasks, self._part_of("finding", self._store.settings.split_pages)),
        )
        self._then(Phase.CONCLUDE)

    def _conclude(self) -> None:
        work, count = self._load("work")
        hits = [part for number in range(count) for part in self._load(f"hits-{number}")]
        outlines, readings = self._readings()
        self._extracted(
            extraction.conclude(work, hits, self._names, outlines, readings, self._request.policy)
        )

    def _extracted(self, found: Extraction) -> None:
        self._vault.put(EXTRACTION, dump_extraction(found))
        self._then(Phase.WRITE)

    def _write(self) -> None:
        self._progress.at("planning")
        self._remove_leftovers()
        found, revision = load_extraction(self._vault.get(EXTRACTION)), self._row.revision
        evidence = pipeline.with_findings(self._evidence(), found)
        assessor = Assessor(
            evidence, self._request.policy, Keys(bytes.fromhex(self._request.secret))
        )
        assessment = assessor.assess(draft_of(found, changes_of(self._store, self._row)))
        prepared = [
            requests.fetch_prepared(self._request, self._vault, n, self._folder)
            for n in range(len(self._names))
        ]
        for part in (outputs.PUBLIC, outputs.CONFIDENTIAL):
            (self._folder / part).mkdir()
        result = pipeline.release(
            self._originals(), prepared, found, assessment, self._folder, self._progress
        )
        folder, replaced = self._store_files(result), []

        def offer(db: Session, row: AssessmentRow, _: int) -> None:
            replaced.append(row.files)
            row.files = {
                "folder": folder,
                "revision": revision,
                "names": [d.public_name for d in result.documents],
            }
            row.status, row.progress, row.stage, row.page, row.error = (
                Status.DONE,
                1.0,
                None,
                None,
                None,
            )
            row.updated = now()
            if row.revision == revision:
                row.summary = result.summary.model_dump(mode="json")
            else:
                queue.request_write(db, row.id)

        try:
            queue.finish(self._store, self._task, offer)
        except queue.LeaseLostError:
            self._remove_files(folder)
            raise
        if replaced[0]:
            self._remove_files(replaced[0]["folder"])

    def _remove_leftovers(self) -> None:
        """The parts, and the files of any attempt that was cut short."""
        vaults = (self._vault, self._store.public(self._row))
        folders = {f"files/{name.split('/')[1]}" for v in vaults for name in v.names("files")}
        # If the lease still holds after the listing, no later attempt's files are in it.
        if not queue.renew(self._store, self._task, {}):
            raise queue.LeaseLostError
        self._vault.remove("parts")
        for folder in folders - {(self._row.files or {}).get("folder")}:
            self._remove_files(folder)

    def _store_files(self, result: pipeline.Result) -> str:
        folder, public = f"files/{uuid.uuid4().hex}", self._store.public(self._row)
        try:
            for path in (outputs.SUMMARY, outputs.REPORT):
                public.put(f"{folder}/{path.name}", self._folder / path)
            for path in (outputs.FINDINGS, outputs.CONTROL_SHEET):
                self._vault.put(f"{folder}/{path.name}", self._folder / path)
            self._vault.put(f"{folder}/{LEFTOVERS}", dump_leftovers(result.leftovers))
            for number, own in enumerate(result.documents):
                public.put(f"{folder}/redacted-{number}", self._folder / own.redacted)
                self._vault.put(f"{folder}/marked-up-{number}", self._folder / own.marked_up)
        except OSError:
            self._remove_files(folder)
            raise
        return folder

    def _remove_files(self, folder: str) -> None:
        self._vault.remove(folder)
        self._store.public(self._row).remove(folder)

    def _then(self, phase: Phase, parts: int = 1) -> None:
        """The next phase begins when the last task of this one ends."""

        def go_on(db: Session, row: AssessmentRow, left: int) -> None:
            if not left:
                db.add_all(queue.new_task(row.id, phase, part, parts) for part in range(parts))

        queue.finish(self._store, self._task, go_on)

    def _part_of(self, stage: str, pages: int) -> Callable[[int, int, int], None]:
        part, parts = self._task.part, self._task.parts
        return lambda done, document, page: self._progress.at(
            stage, (part + min(1, done / pages)) / parts, document, page
        )

    def _evidence(self) -> Evidence:
        return pipeline.read_evidence(
            requests.fetch_tables(self._request, self._vault, self._folder)
        )

    def _originals(self) -> list[Source]:
        return [
            requests.fetch_original(self._request, self._vault, n, self._folder)
            for n in range(len(self._names))
        ]

    def _readings(self) -> tuple[list[Outline], list[Reading]]:
        outlines, ranges = self._load("plan")
        parts = [part for number in range(len(ranges)) for part in self._load(f"read-{number}")]
        return outlines, intake.joined(parts, outlines)

    def _save(self, name: str, value: object) -> None:
        self._vault.put(f"{_PARTS}/{name}", pickle.dumps(value, pickle.HIGHEST_PROTOCOL))

    def _load(self, name: str) -> Any:
        # The seal proves that one of our own workers wrote it.
        return pickle.loads(self._vault.get(f"{_PARTS}/{name}"))
