"""The write stage: from findings to a document's redacted and marked-up copies."""

import operator
from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from service.model.concerns import Concern, Note
from service.model.documents import Prepared, Reading
from service.model.edits import edited_text, line_edits
from service.model.findings import Finding
from service.model.identifiers import DirectIdentifiers
from service.model.marks import Marks, Removal
from service.model.outputs import marked_up_copy, redacted_copy
from service.pdf.edit.marked_up import write_marked_up
from service.pdf.edit.pages import PageOrder, PageResult
from service.pdf.edit.pictures import BLANK
from service.pdf.edit.rebuilding import edit_pages
from service.pdf.edit.redacted import Saved, Surroundings, write_redacted
from service.runtime.context import Context
from service.runtime.processes import FAILURES, Beat, Lost
from service.stages.rewrite import Assessment
from service.stages.write.orders import highlights, page_orders, palette_of
from service.stages.write.reordering import Reordering, forms_of
from service.stages.write.text_copies import write_text

_PAGES_TO_EDIT = 5


class Written(NamedTuple):
    document: Prepared
    reading: Reading
    findings: list[Finding]
    redacted: Path
    orders: Sequence[PageOrder] = ()
    results: Sequence[PageResult] = ()
    removals: Sequence[Removal] = ()
    reordering: Reordering = Reordering((), (), Marks())
    notes: Sequence[Note] = ()
    cropped: Collection[int] = ()  # the pages whose pictures lost what did not show
    failed: Collection[int] = ()  # with any such page, there is no file


def write(
    document: Prepared,
    reading: Reading,
    assessment: Assessment,
    identifiers: DirectIdentifiers,
    siblings: Sequence[tuple[str, str]],
    as_pictures: Collection[int],
    context: Context,
) -> Written:
    """`siblings` are the names of the package's documents, and of their redacted copies."""
    number, marks, policy = document.number, assessment.draft.marks, assessment.policy
    findings = [finding for finding in assessment.findings if finding.mention.document == number]
    redacted, marked_up = (
        context.folder / name(number) for name in (redacted_copy, marked_up_copy)
    )
    if document.original.is_text:
        write_text(document.original, redacted, marked_up, findings)
        return Written(document, reading, findings, redacted)

    listings = (own for own in assessment.evidence.listings if own.document == number)
    reordering = Reordering(listings, findings, marks)
    orders = page_orders(number, reading, findings, marks, policy, reordering.lifts, as_pictures)
    edited = context.processes.pagewise(
        partial(edit_pages, document.copy, palette_of(policy)),
        document.part(orders),
        _PAGES_TO_EDIT,
        context.progress.of("writing", len(orders)),
    )
    results = [result for result in edited if not isinstance(result, Lost)]
    if failed := [result.page for result in edited if isinstance(result, Lost)]:
        return Written(document, reading, findings, redacted, failed=failed)
    removals = [
        removal._replace(reason=identifiers.removed_from(removal.reason))
        for removal in marks.removals
        if removal.document == number
    ]
    on_bookmarks = line_edits(finding for finding in findings if finding.mention.page == 0)
    titles = {
        line.number: edited_text(line.text, edits, "[{}]") for line, edits in on_bookmarks.items()
    }
    shown = highlights(orders, results, findings, marks, number, reading)
    moved = forms_of(reordering.arrivals(results), results)
    removed = {
        name: [removal for removal in marks.removals if removal.document == own]
        for own, (name, _) in enumerate(siblings)
    }
    around = Surroundings(titles, removals, identifiers, dict(siblings), removed)
    saves: list[Callable[[Beat], Saved | None]] = [
        partial(write_redacted, document.copy, redacted, results, moved, around),
        partial(write_marked_up, document.original, marked_up, shown, reading.views),
    ]
    report = context.progress.of("saving", len(orders) + len(shown))
    calls = [document.part(save) for save in saves]
    saved, marked = context.processes.attempt(operator.call, calls, FAILURES, report)
    if isinstance(marked, Lost):
        raise marked.error
    assert saved is not None
    saved = Saved(failed=[saved.page]) if isinstance(saved, Lost) else saved
    notes = [Note(Concern.DROPPED, number, page) for page in saved.dropped]
    notes += [
        Note(Concern.REBUILT, number, own.page)
        for own in results
        if own.picture not in (None, BLANK)
    ]
    done = orders, results, removals, reordering, notes, saved.cropped, saved.failed
    return Written(document, reading, findings, redacted, *done)
