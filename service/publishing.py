"""The write and verify stages: from findings to files that are fit to release."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from nlp_models.mentions import Mention
from nlp_models.text import Line
from service.assessment import Assessment
from service.audit import Seen
from service.documents import Source
from service.errors import VerificationError
from service.extraction import Document
from service.leftovers import Inspector, Leftovers, located, with_leftovers
from service.marks import Area, Removal
from service.orders import marks_of, page_orders, palette_of
from service.outputs import DocumentFiles
from service.pdf.editing import PageOrder, PageResult, edit_pages, page_lines
from service.pdf.marked_up import write_marked_up
from service.pdf.redacted import notice_text, write_redacted
from service.pdf.verifying import Expected, letters, verify_pages, verify_structure
from service.progress import Progress
from service.review import Concern, Note
from service.rewrite.edits import Finding, edited_text, line_edits
from service.text_files import read_text, write_text
from service.workers import Crew, Task, run_tasks

T = TypeVar("T")
_PAGES_TO_EDIT, _PAGES_TO_VERIFY = 5, 20
_ATTEMPTS = 4
_UNPLACED = "an identifier was read on this page, and could not be placed"
_DISTINCTIVE = 12  # letters


class Job(NamedTuple):
    number: int
    original: Source
    prepared: Source
    document: Document
    files: DocumentFiles


class Published(NamedTuple):
    checks: list[Expected]  # what `verify` needs to check the redacted copy again
    leftovers: Leftovers


def publish(
    job: Job, assessment: Assessment, inspector: Inspector, folder: Path, progress: Progress
) -> Published:
    """Writes both copies. If an identifier is still read in the result, it is removed there too."""
    findings = [f for f in assessment.findings if f.mention.document == job.number]
    leftovers = Leftovers(_in_bookmarks(job, findings, inspector))
    for attempt in range(_ATTEMPTS):
        amended = with_leftovers(assessment, leftovers)
        findings = [f for f in amended.findings if f.mention.document == job.number]
        checks, seen = _written(job, findings, amended, inspector, folder, progress)
        if not (left := {page: own.leftovers for page, own in seen.items() if own.leftovers}):
            flagged = {page for page, own in seen.items() if own.suspect}
            flagged |= {area.page for area in leftovers.areas}
            notes = [Note(Concern.AUDIT, job.number, page) for page in sorted(flagged)]
            return Published(checks, leftovers._replace(notes=notes))
        leftovers = _with_more(job, leftovers, left, findings, last=attempt == _ATTEMPTS - 2)
    raise VerificationError(f"a direct identifier is still on page {min(left)}")


def _in_bookmarks(job: Job, findings: list[Finding], inspector: Inspector) -> list[Mention]:
    titles = (
        Line(job.number, 0, n, own.title) for n, own in enumerate(job.document.outline.bookmarks)
    )
    own = [finding for finding in findings if finding.mention.page == 0]
    edits = line_edits(own)
    left = (
        (line, inspector(edited_text(line.text, edits.get(line, []))).leftovers) for line in titles
    )
    return [
        mention for line, printed in left if printed for mention in located(printed, [line], own)
    ]


def _with_more(
    job: Job,
    leftovers: Leftovers,
    left: dict[int, tuple[str, ...]],
    findings: list[Finding],
    last: bool,
) -> Leftovers:
    """A page on which an identifier cannot be placed is covered whole, and flagged."""
    mentions, areas, reading = [*leftovers.mentions], [*leftovers.areas], job.document.reading
    if job.original.is_text:
        lines = read_text(job.original, job.number).lines
    else:
        reader = Task(
            partial(page_lines, job.prepared, job.number, list(left)), job.number, job.original.name
        )
        lines = [*run_tasks([reader])[0], *reading.lines]
    by_page: dict[int, list[Line]] = defaultdict(list)
    for line in lines:
        by_page[line.page].append(line)
    for page, printed in left.items():
        near = (f for f in findings if abs(f.mention.page - page) < 2)
        mentions += (found := located(printed, by_page[page], near))
        if (last or not found) and page in reading.views:
            areas.append(Area(job.number, page, reading.views[page].box, False, _UNPLACED))
    return Leftovers(mentions, areas)


def _written(
    job: Job,
    findings: list[Finding],
    assessment: Assessment,
    inspector: Inspector,
    folder: Path,
    progress: Progress,
) -> tuple[list[Expected], dict[int, Seen]]:
    """What was seen is by the page's number in the original."""
    redacted, marked_up = folder / job.files.redacted, folder / job.files.marked_up
    marks, policy, identifiers = assessment.draft.marks, assessment.policy, inspector.identifiers
    if job.original.is_text:
        write_text(job.original, redacted, marked_up, findings)
        pages = redacted.read_text(encoding="utf-8").split("\f")
        return [], {number: inspector(text) for number, text in enumerate(pages, 1)}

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
        task(verify_pages, job.original, job.prepared.path, redacted, part, inspector)
        for part in chunks(expected, _PAGES_TO_VERIFY)
    ]
    parts = run_tasks(checks, progress.of("verifying", len(highlights) + len(expected)))[2:]
    fingerprints, seen = zip(*(result for part in parts for result in part), strict=True)
    checked = [
        Expected(e.page, None, erased=e.erased, fingerprint=f)
        for e, f in zip(expected, fingerprints, strict=True)
    ]
    noticed = {page for removal in removals for page in range(removal.first + 1, removal.last + 1)}
    originals = (page for page in range(1, outline.pages + 1) if page not in noticed)
    return checked, dict(zip(originals, seen, strict=True))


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
