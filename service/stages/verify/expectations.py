"""What each page of a redacted copy has to be."""

from collections.abc import Iterator

from service.model.edits import edited_text
from service.pdf.edit.pages import PageOrder, PageResult
from service.pdf.edit.redacted import notice_text
from service.pdf.verify.pages import Expected, letters
from service.stages.write import Written

_DISTINCTIVE = 12  # letters


def expected_pages(written: Written) -> Iterator[Expected]:
    """The planned edits come from the orders, so a writer that skips one cannot hide it."""
    outline = written.document.outline
    planned = {order.page: order for order in written.orders}
    done = {result.page: result for result in written.results}
    notices = {removal.first: removal for removal in written.removals}
    number, page = 0, 1
    while page <= outline.pages:
        number += 1
        if page in notices:
            yield Expected(number, None, present=notice_text(notices[page])[:2])
            page = notices[page].last
        else:
            own = Expected(number, page)
            own = _expected(number, planned[page], done.get(page)) if page in planned else own
            yield own._replace(prepared=outline.repaired or own.original in outline.rebuilt_pages)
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
