"""The verify stage: a second reader checks the redacted copy, and says what is left to remove."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import partial
from typing import NamedTuple

from nlp_models.text import Line
from service.errors import VerificationError
from service.model.concerns import Concern, Note
from service.model.documents import Prepared
from service.model.draft import Leftovers
from service.model.edits import edited_text, line_edits
from service.model.marks import Area
from service.pdf.edit.pages import page_lines
from service.pdf.verify.pages import Expected
from service.runtime.context import Context
from service.stages.read.text_files import read_text
from service.stages.rewrite import Assessment
from service.stages.verify.leftovers import Inspector, located
from service.stages.verify.reading_back import read_back
from service.stages.write import Written

_ATTEMPTS = 4
_UNPLACED = "an identifier was read on this page, and could not be placed"
_UNWRITTEN = "this page could not be written safely, even as a picture"


class Verified(NamedTuple):
    """Until it has passed, the document is written again without the leftovers."""

    leftovers: Leftovers
    attempts: int = 0
    passed: bool = False
    checks: Sequence[Expected] = ()  # what `csr-redact verify` needs to check the copy again
    faults: Counter[int] = Counter()  # noqa: RUF012 - by page; such a page is made as a picture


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
    if written.failed:
        return _with_faults(written, earlier, written.failed)
    # One fault is reason enough to look at every page, changed or not.
    checks, seen, failed, error = read_back(written, inspector, bool(earlier.faults), context)
    if failed:
        return _with_faults(written, earlier, failed)
    leftovers, attempts = earlier.leftovers, earlier.attempts + 1
    if left := {page: own.leftovers for page, own in seen.items() if own.leftovers}:
        if attempts == _ATTEMPTS:
            raise VerificationError(f"a direct identifier is still on page {min(left)}")
        more = _with_more(written, leftovers, left, context, attempts == _ATTEMPTS - 1)
        return earlier._replace(leftovers=more, attempts=attempts)
    if error:
        raise error
    flagged = {page for page, own in seen.items() if own.suspect}
    flagged |= {area.page for area in leftovers.areas}
    notes = [Note(Concern.AUDIT, written.document.number, page) for page in sorted(flagged)]
    return Verified(leftovers._replace(notes=[*notes, *written.notes]), attempts, True, checks)


def _with_faults(written: Written, earlier: Verified, failed: Collection[int]) -> Verified:
    """A page is made again as a picture. If that fails it is covered, and then there is no file."""
    again = [page for page in failed if page in earlier.faults]
    origins = {own for page in again for own in written.reordering.origins(page)}
    faults = earlier.faults + Counter({*failed, *origins} - set(earlier.faults) or failed)
    if hopeless := [page for page in failed if faults[page] > 2]:
        raise VerificationError(f"page {min(hopeless)} is wrong however it is made")
    number, views = written.document.number, written.reading.views
    twice = (page for page in again if faults[page] > earlier.faults[page])
    areas = [
        *earlier.leftovers.areas,
        *(Area(number, p, views[p].box, False, _UNWRITTEN) for p in twice),
    ]
    return earlier._replace(leftovers=earlier.leftovers._replace(areas=areas), faults=faults)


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
