"""What each page of a redacted copy has to be."""

from collections.abc import Iterator, Mapping

from service.model.edits import LineEdits, edited_text
from service.pdf.edit.pages import PageOrder, PageResult
from service.pdf.edit.redacted import notice_text
from service.pdf.verify.pages import Expected, letters
from service.stages.write import Written
from service.stages.write.reordering import Arrivals

_DISTINCTIVE = 12  # letters


def expected_pages(written: Written) -> Iterator[Expected]:
    """The planned edits come from the orders, so a writer that skips one cannot hide it."""
    outline = written.document.outline
    planned = {order.page: order for order in written.orders}
    done = {result.page: result for result in written.results}
    notices = {removal.first: removal for removal in written.removals}
    arrivals = written.reordering.arrivals(written.results)
    edits = {
        line: own for order in written.orders if order.lifts for line, own in order.edits.items()
    }
    number, page = 0, 1
    while page <= outline.pages:
        number += 1
        if page in notices:
            yield Expected(number, None, present=notice_text(notices[page])[:2])
            page = notices[page].last
        else:
            own = Expected(number, page)
            own = _expected(number, planned[page], done.get(page)) if page in planned else own
            if page in planned and planned[page].lifts:
                own = _with_moves(own, planned[page], arrivals, edits)
            yield own._replace(prepared=outline.repaired or own.original in outline.rebuilt_pages)
        page += 1


def _expected(number: int, order: PageOrder, result: PageResult | None) -> Expected:
    edits = order.edits | (result.edits if result and order.covers else {})
    gone = {own.line: "" for own in result.lifted} if result else {}
    now = {line: edited_text(line.text, own) for line, own in edits.items()} | gone
    changes = [(line.text, text) for line, text in now.items()]
    labels = [("", cover.label) for cover in order.covers]
    erased = [*(cover.box for cover in order.covers), *order.scanned_boxes()]
    if order.scan is None or not (order.scan.whole_page or any(line.scanned for line in edits)):
        return Expected(number, order.page, changes + labels, erased=erased)
    # The old text of a scanned page is no guide: it had none, or one that is being replaced.
    kept = [line.text for line in order.scanned_lines if line not in edits]
    present = [edited_text(line.text, own) for line, own in edits.items() if not line.scanned]
    present += result.kept_lines if result else []
    present += kept if order.scan.whole_page and not order.covers else []
    others = letters(" ".join([*kept, *present, *(text for _, text in changes)]))
    absent = [
        was
        for was, _ in changes
        if len(letters(was)) >= _DISTINCTIVE and letters(was) not in others
    ]
    return Expected(number, None, present=present, absent=absent, erased=erased)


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
    in_turn = [max(record, key=len, default="") for record in records]
    return expected._replace(changes=[*expected.changes, *added], in_turn=in_turn)
