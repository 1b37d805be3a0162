"""The write and verify stages: from findings to files that are fit to release."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from service.documents import Source
from service.extraction import Document
from service.marks import Marks, Removal
from service.orders import marks_of, page_orders, palette_of
from service.outputs import DocumentFiles
from service.pdf.editing import PageOrder, PageResult, edit_pages
from service.pdf.marked_up import write_marked_up
from service.pdf.redacted import notice_text, write_redacted
from service.pdf.verifying import Expected, letters, verify_pages, verify_structure
from service.policy import Policy
from service.progress import Progress
from service.rewrite.edits import Finding, edited_text, line_edits
from service.rewrite.identifiers import DirectIdentifiers
from service.text_files import write_text
from service.workers import Crew, Task, run_tasks

T = TypeVar("T")
_PAGES_TO_EDIT, _PAGES_TO_VERIFY = 5, 20
_DISTINCTIVE = 12  # letters


class Job(NamedTuple):
    number: int
    original: Source
    prepared: Source
    document: Document
    files: DocumentFiles


def publish(
    job: Job,
    findings: list[Finding],
    marks: Marks,
    policy: Policy,
    identifiers: DirectIdentifiers,
    folder: Path,
    progress: Progress,
) -> list[Expected]:
    """Writes both copies. Returns what `verify` needs to check the redacted one again."""
    redacted, marked_up = folder / job.files.redacted, folder / job.files.marked_up
    if job.original.is_text:
        write_text(job.original, redacted, marked_up, findings, identifiers)
        return []

    def task(work: Any, *arguments: object) -> Task[Any]:
        return Task(partial(work, *arguments), job.number, job.original.name)

    orders = page_orders(job.number, job.document, findings, marks, policy)
    editing = [
        task(edit_pages, job.prepared, part, palette_of(policy))
        for part in chunks(orders, _PAGES_TO_EDIT)
    ]
    results = [r for part in run_tasks(editing, progress.of("writing", len(orders))) for r in part]
    removals = [
        removal._replace(reason=identifiers.removed_from(removal.reason))
        for removal in marks.removals
        if removal.document == job.number
    ]
    on_bookmarks = line_edits(f for f in findings if f.mention.page == 0)
    titles = {
        line.number: edited_text(line.text, edits, "[{}]") for line, edits in on_bookmarks.items()
    }
    arguments = job.prepared, redacted, results, titles, removals, identifiers.occur_in
    with Crew([task(write_redacted, *arguments)]) as saving:
        highlights = marks_of(orders, results, findings, marks, job.number, job.document)
        outline = job.document.outline
        expected = [
            page._replace(prepared=outline.repaired or page.original in outline.rebuilt_pages)
            for page in _expectations(job.document, orders, results, removals)
        ]
        saving.results(progress.of("saving", len(orders)))
    # Nothing waits for the marked-up copy, so it shares the cores with the checks.
    checks = [
        task(write_marked_up, job.original, marked_up, highlights, job.document.reading.views),
        task(verify_structure, redacted, len(expected), identifiers.occur_in),
    ]
    checks += [
        task(verify_pages, job.original, job.prepared.path, redacted, part, identifiers.occur_in)
        for part in chunks(expected, _PAGES_TO_VERIFY)
    ]
    parts = run_tasks(checks, progress.of("verifying", len(highlights) + len(expected)))[2:]
    fingerprints = (fingerprint for part in parts for fingerprint in part)
    return [
        Expected(e.page, None, erased=e.erased, fingerprint=f)
        for e, f in zip(expected, fingerprints, strict=True)
    ]


def chunks(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[at : at + size] for at in range(0, len(items), size))


def _expectations(
    document: Document,
    orders: Sequence[PageOrder],
    results: Sequence[PageResult],
    removals: Sequence[Removal],
) -> Iterator[Expected]:
    """The planned edits come from the orders, so a writer that skips one cannot hide it."""
    planned = {order.page: order for order in orders}
    done = {result.page: result for result in results}
    notices = {removal.first: removal for removal in removals}
    number, page = 0, 1
    while page <= document.outline.pages:
        number += 1
        if page in notices:
            yield Expected(number, None, present=notice_text(notices[page])[:2])
            page = notices[page].last
        elif page in planned:
            yield _expected(number, planned[page], done.get(page))
        else:
            yield Expected(number, page)
        page += 1


def _expected(number: int, order: PageOrder, result: PageResult | None) -> Expected:
    edits = order.edits | (result.edits if result and order.covers else {})
    changes = [(line.text, edited_text(line.text, own)) for line, own in edits.items()]
    labels = [("", cover.label) for cover in order.covers]
    erased = [*(cover.box for cover in order.covers), *order.scanned_boxes()]
    if order.scan is None or not (order.scan.whole_page or any(line.scanned for line in edits)):
        return Expected(number, order.page, changes + labels, erased=erased)
    # The old text of a scanned page is no guide: it had none, or one that is being replaced.
    kept = [line.text for line in order.scanned_lines if line not in edits]
    present = [edited_text(line.text, own) for line, own in edits.items() if not line.scanned]
    present += result.kept_lines if result else []
    present += kept if order.scan.whole_page and not order.covers else []
    others = letters(" ".join([*kept, *present, *(now for _, now in changes)]))
    absent = [
        was
        for was, _ in changes
        if len(letters(was)) >= _DISTINCTIVE and letters(was) not in others
    ]
    return Expected(number, None, present=present, absent=absent, erased=erased)
