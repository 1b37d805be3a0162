"""The verify stage: a second reader checks the redacted copy, and says what is left to remove."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from nlp_models.text import Line
from service.errors import VerificationError
from service.model.concerns import Concern, Note
from service.model.documents import Prepared
from service.model.draft import Leftovers
from service.model.edits import edited_text, line_edits
from service.model.marks import Area
from service.pdf.edit.pages import page_lines
from service.pdf.verify.pages import Expected, verify_pages
from service.pdf.verify.structure import verify_structure
from service.runtime.context import Context
from service.runtime.processes import Beat
from service.stages.read.text_files import read_text
from service.stages.rewrite import Assessment
from service.stages.verify.audit import Seen
from service.stages.verify.expectations import expected_pages
from service.stages.verify.leftovers import Inspector, located
from service.stages.write import Written, chunks

_PAGES_TO_VERIFY = 20
_ATTEMPTS = 4
_UNPLACED = "an identifier was read on this page, and could not be placed"


class Verified(NamedTuple):
    """Until it has passed, the document is written again without the leftovers."""

    leftovers: Leftovers
    attempts: int = 0
    passed: bool = False
    checks: Sequence[Expected] = ()  # what `csr-redact verify` needs to check the copy again


def verify_bookmarks(document: Prepared, assessment: Assessment, inspector: Inspector) -> Verified:
    """Their new titles are known before anything is written."""
    place = document.number, 0
    own = [f for f in assessment.findings if (f.mention.document, f.mention.page) == place]
    edits, mentions = line_edits(own), []
    for line in document.bookmark_lines():
        if printed := inspector(edited_text(line.text, edits.get(line, []))).leftovers:
            mentions += located(printed, [line], own)
    return Verified(Leftovers(mentions))


def verify(written: Written, earlier: Verified, inspector: Inspector, context: Context) -> Verified:
    checks, seen = _read_back(written, inspector, context)
    leftovers, attempts = earlier.leftovers, earlier.attempts + 1
    if left := {page: own.leftovers for page, own in seen.items() if own.leftovers}:
        if attempts == _ATTEMPTS:
            raise VerificationError(f"a direct identifier is still on page {min(left)}")
        last = attempts == _ATTEMPTS - 1
        return Verified(_with_more(written, leftovers, left, context, last), attempts)
    flagged = {page for page, own in seen.items() if own.suspect}
    flagged |= {area.page for area in leftovers.areas}
    notes = [Note(Concern.AUDIT, written.document.number, page) for page in sorted(flagged)]
    return Verified(leftovers._replace(notes=[*notes, *written.notes]), attempts, True, checks)


def _read_back(
    written: Written, inspector: Inspector, context: Context
) -> tuple[list[Expected], dict[int, Seen]]:
    """What was seen is by the page's number in the original."""
    document, redacted = written.document, written.redacted
    if document.original.is_text:
        pages = redacted.read_text(encoding="utf-8").split("\f")
        return [], {number: inspector(text) for number, text in enumerate(pages, 1)}

    expected = list(expected_pages(written))
    parts = [None, *chunks(expected, _PAGES_TO_VERIFY)]
    results = context.processes.map(
        partial(_check, document, redacted, len(expected), inspector),
        [document.part(part) for part in parts],
        context.progress.of("verifying", len(expected)),
    )
    fingerprints, seen = zip(*(result for part in results for result in part), strict=True)
    checks = [
        Expected(page.page, None, erased=page.erased, fingerprint=fingerprint)
        for page, fingerprint in zip(expected, fingerprints, strict=True)
    ]
    gone = {page for own in written.removals for page in range(own.first + 1, own.last + 1)}
    originals = (page for page in document.pages if page not in gone)
    return checks, dict(zip(originals, seen, strict=True))


def _check(
    document: Prepared,
    redacted: Path,
    count: int,
    inspector: Inspector,
    pages: Sequence[Expected] | None,
    beat: Beat,
) -> list[tuple[str, Seen]]:
    """Some pages, or without them the file's structure."""
    if pages is None:
        verify_structure(redacted, count, inspector.identifiers.occur_in, beat)
        return []
    return verify_pages(document.original, document.copy.path, redacted, pages, inspector, beat)


def _with_more(
    written: Written,
    leftovers: Leftovers,
    left: dict[int, tuple[str, ...]],
    context: Context,
    last: bool,
) -> Leftovers:
    """A page on which an identifier cannot be placed is covered whole, and flagged."""
    document, reading = written.document, written.reading
    origins = {page: written.reordering.origins(page) for page in left}
    pages = sorted({page for own in origins.values() for page in own})
    if document.original.is_text:
        lines = read_text(document.original, document.number).lines
    else:
        reader = document.part(partial(page_lines, document.copy, document.number, pages))
        lines = [*context.processes.each([reader])[0], *reading.lines]
    by_page: dict[int, list[Line]] = defaultdict(list)
    for line in lines:
        by_page[line.page].append(line)
    mentions, areas = [*leftovers.mentions], [*leftovers.areas]
    for page, printed in left.items():
        around = {own + step for own in origins[page] for step in (-1, 0, 1)}
        near = [f for f in written.findings if f.mention.page in around]
        found = [m for own in origins[page] for m in located(printed, by_page[own], near)]
        mentions += (mention for mention in found if mention not in mentions)
        if (last or not found) and page in reading.views:
            areas.append(Area(document.number, page, reading.views[page].box, False, _UNPLACED))
    return Leftovers(mentions, areas)
