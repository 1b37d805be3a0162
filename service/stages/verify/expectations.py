"""What each page of a redacted copy has to be."""

import math
from collections.abc import Iterator, Mapping, Sequence

from nlp_models.text import Box
from service.model.edits import LineEdits, edited_text
from service.model.geometry import grown, to_frame
from service.pdf.edit.pages import PageOrder, PageResult
from service.pdf.edit.pictures import BLANK
from service.pdf.edit.rebuilding import is_western
from service.pdf.edit.redacted import notice_text, pages_left
from service.pdf.edit.rows import is_echo, overprinted
from service.pdf.verify.pages import Expected, letters
from service.pdf.verify.pixels import Region
from service.stages.write import Written
from service.stages.write.reordering import Arrivals

_DISTINCTIVE = 12  # letters
_SAMPLED = 50  # of so many pages one is compared anyway, since all lose unknown entries


def expected_pages(written: Written, thorough: bool) -> Iterator[Expected]:
    """The planned edits come from the orders, so a writer that skips one cannot hide it."""
    outline = written.document.outline
    planned = {order.page: order for order in written.orders}
    done = {result.page: result for result in written.results}
    notices = {removal.first: removal for removal in written.removals}
    arrivals = written.reordering.arrivals(written.results)
    edits = {
        line: own for order in written.orders if order.lifts for line, own in order.edits.items()
    }
    prepared = set(outline.rebuilt_pages)
    changed = prepared | set(written.cropped)
    for number, page in enumerate(pages_left(outline.pages, written.removals), 1):
        if page in notices:
            yield Expected(number, None, present=notice_text(notices[page])[:2])
            continue
        compared = thorough or page in changed or page % _SAMPLED == 1
        own = Expected(number, page, may_change=() if compared else None)
        if page in planned:
            order, result = planned[page], done[page]
            if result.picture:
                own = _as_picture(number, order, result)
            elif order.edits or result.patch or result.overlay:
                own = _expected(number, order, result, written.reading.views[page].angle)
            if order.lifts and result.picture != BLANK:
                own = _with_moves(own, order, arrivals, edits)
        yield own._replace(prepared=page in prepared)


def _planned(order: PageOrder, result: PageResult) -> LineEdits:
    edits = order.edits | result.edits if order.covers else _with_echoes(order, result)
    for line in (line for line in result.merged if line in edits):
        edits[line] = [edits[line][0]._replace(text=""), *edits[line][1:]]
    return edits


def _with_echoes(order: PageOrder, result: PageResult) -> LineEdits:
    """A stored line may now be grouped otherwise, and the writer then names it otherwise."""
    added = result.edits.keys() - order.edits.keys()
    if len(result.edits) - len(added) == len(order.edits):
        return result.edits | order.edits
    return dict(result.edits if result.merged else order.edits)


def _expected(number: int, order: PageOrder, result: PageResult, upright: int) -> Expected:
    edits = _planned(order, result)
    gone = {own.line: "" for own in result.lifted}
    now = {line: edited_text(line.text, own) for line, own in edits.items()} | gone
    changes = [(line.text, text) for line, text in now.items()]
    echoes = [
        (line.text, now[line])
        for line, others in overprinted(list(now)).items()
        if any(is_echo(line, other) and other.number < line.number for other in others)
    ]
    erased = [*(cover.box for cover in order.covers), *order.scanned_boxes()]
    expected = Expected(number, order.page, erased=erased, underlaid=result.underlaid)
    expected = expected._replace(may_change=list(_may_change(order, result)))
    if not (order.has_new_layer or any(line.scanned for line in edits)):
        labels = [("", cover.label) for cover in order.covers]
        turned = {line.text for line in now if line.angle != upright}
        return expected._replace(changes=changes + labels, echoes=echoes, turned=turned)
    # The old text of a scanned page is no guide: it had none, or one that is being replaced.
    kept = [line.text for line in order.scanned_lines if line not in edits]
    present = [text for line, text in now.items() if not line.scanned] + result.kept_lines
    present += kept if order.has_new_layer and not order.covers else []
    absent = _gone(changes, [*kept, *present])
    return expected._replace(present=present, absent=absent, same_letters=False)


def _as_picture(number: int, order: PageOrder, result: PageResult) -> Expected:
    edits = _planned(order, result)
    changes = [(line.text, edited_text(line.text, own)) for line, own in edits.items()]
    present = list(filter(is_western, result.kept_lines))
    return Expected(
        number,
        None,
        present=present,
        absent=_gone(changes, result.kept_lines),
        erased=result.overlay.erased if result.overlay else (),
        is_picture=result.picture != BLANK,
    )


def _gone(changes: Sequence[tuple[str, str]], staying: Sequence[str]) -> list[str]:
    """The old lines that can be told from all that is left."""
    others = letters(" ".join([*staying, *(text for _, text in changes)]))
    olds = ((was, letters(was)) for was, _ in changes)
    return [was for was, own in olds if len(own) >= _DISTINCTIVE and own not in others]


def _may_change(order: PageOrder, result: PageResult) -> Iterator[Region]:
    yield from result.reach
    yield from ((0, to_frame(0).box(cover.box)) for cover in order.covers)
    for box in result.overlay.erased if result.overlay else ():  # a box is taller than short words
        yield 0, grown(to_frame(0).box(box), min(6, box.bottom - box.top, box.right - box.left))
    size = max((own.line.size for own in result.lifted), default=0)
    for angle, top, bottom in (lift.band for lift in order.lifts):
        yield angle, Box(-math.inf, top - 1.3 * size, math.inf, bottom + 0.6 * size)


def _with_moves(
    expected: Expected, order: PageOrder, arrivals: Mapping[str, Arrivals], edits: LineEdits
) -> Expected:
    """The records that come to the page have to be there whole, and in turn."""
    records = [
        [edited_text(own.line.text, edits.get(own.line, [])) for own in lines]
        for lift in order.lifts
        for _, lines in arrivals[lift.name]
    ]
    added = [("", text) for record in records for text in record]
    # Readers differ on the order within a record, so one line stands for each.
    in_turn = [max(filter(is_western, record), key=len, default="") for record in records]
    return expected._replace(changes=[*expected.changes, *added], in_turn=in_turn)
