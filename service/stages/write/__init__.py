"""The write stage: from findings to a document's redacted and marked-up copies."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from service.model.concerns import Concern, Note
from service.model.documents import Prepared, Reading
from service.model.edits import edited_text, line_edits
from service.model.findings import Finding
from service.model.identifiers import DirectIdentifiers
from service.model.marks import Marks, Removal
from service.model.outputs import marked_up_copy, redacted_copy
from service.pdf.edit.marked_up import write_marked_up
from service.pdf.edit.pages import PageOrder, PageResult, edit_pages
from service.pdf.edit.redacted import Surroundings, write_redacted
from service.runtime.context import Context
from service.runtime.processes import Beat
from service.stages.rewrite import Assessment
from service.stages.write.orders import highlights, page_orders, palette_of
from service.stages.write.reordering import Reordering, forms_of
from service.stages.write.text_copies import write_text

T = TypeVar("T")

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


def write(
    document: Prepared,
    reading: Reading,
    assessment: Assessment,
    identifiers: DirectIdentifiers,
    siblings: Mapping[str, str],
    context: Context,
) -> Written:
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
    orders = page_orders(number, reading, findings, marks, policy, reordering.lifts)
    edited = context.processes.map(
        partial(edit_pages, document.copy, palette_of(policy)),
        [document.part(part) for part in chunks(orders, _PAGES_TO_EDIT)],
        context.progress.of("writing", len(orders)),
    )
    results = [result for part in edited for result in part]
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
    around = Surroundings(titles, removals, identifiers, siblings)
    saves: list[Callable[[Beat], list[int] | None]] = [
        partial(write_redacted, document.copy, redacted, results, moved, around),
        partial(write_marked_up, document.original, marked_up, shown, reading.views),
    ]
    report = context.progress.of("saving", len(orders) + len(shown))
    dropped, _ = context.processes.each([document.part(save) for save in saves], report)
    notes = [Note(Concern.DROPPED, number, page) for page in dropped or ()]
    return Written(
        document, reading, findings, redacted, orders, results, removals, reordering, notes
    )


def chunks(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[at : at + size] for at in range(0, len(items), size))
