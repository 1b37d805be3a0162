"""Sorts findings and marks by page, as editing and marking up want them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from service.model.documents import Reading
from service.model.edits import Look, line_edits
from service.model.findings import Action, Finding
from service.model.geometry import to_frame
from service.model.marks import Marks
from service.pdf.edit.marked_up import Highlight
from service.pdf.edit.moving import Lift
from service.pdf.edit.overlay import Cover
from service.pdf.edit.pages import PageOrder, PageResult
from service.pdf.edit.pieces import Palette
from service.policy import Policy


def palette_of(policy: Policy) -> Palette:
    labels = policy.labels
    return Palette(
        labels.personal_box,
        labels.personal_text,
        labels.confidential_box,
        labels.confidential_text,
        labels.tint,
    )


def page_orders(
    number: int,
    reading: Reading,
    findings: Sequence[Finding],
    marks: Marks,
    policy: Policy,
    lifts: Mapping[int, list[Lift]] | None = None,
    as_pictures: Iterable[int] = (),
) -> list[PageOrder]:
    """`findings` are this document's. Removed pages and untouched pages get no order."""
    orders: dict[int, PageOrder] = {}

    def order(page: int) -> PageOrder:
        return orders.get(page) or orders.setdefault(
            page, PageOrder(number, page, scan=reading.scans.get(page))
        )

    for line, edits in line_edits(findings).items():
        order(line.page).edits[line] = edits
    for finding in findings:
        for span in finding.mention.spans:
            order(span.line.page).spans.append(span)
    for area in (area for area in marks.areas if area.document == number):
        label = policy.labels.confidential if area.confidential else policy.labels.personal
        order(area.page).covers.append(
            Cover(
                area.box, label, Look.CONFIDENTIAL_BOX if area.confidential else Look.PERSONAL_BOX
            )
        )
    for page, own in (lifts or {}).items():
        order(page).lifts = own
    for page, boxes in reading.covered_pixels.items():
        order(page).covers += map(Cover, boxes)
    for page in (page for page, scan in reading.scans.items() if scan.whole_page):
        order(page)
    for page in as_pictures:
        order(page).as_picture = True
    for line in (line for line in reading.lines if line.page in orders):
        orders[line.page].scanned_lines.append(line)
    removed = marks.removed_pages()
    return [orders[page] for page in sorted(orders) if page and (number, page) not in removed]


def highlights(
    orders: Sequence[PageOrder],
    results: Sequence[PageResult],
    findings: Iterable[Finding],
    marks: Marks,
    number: int,
    reading: Reading,
) -> dict[int, list[Highlight]]:
    boxes = {
        span: box
        for o, r in zip(orders, results, strict=True)
        for span, box in zip(o.spans, r.boxes, strict=True)
    }
    found: dict[int, list[Highlight]] = defaultdict(list)
    for finding in findings:
        outcome = f" as {finding.replacement}" if finding.replacement else ""
        text = f"{finding.action.capitalize()}{outcome}: {finding.reason}."
        for span in (span for span in finding.mention.spans if span in boxes):
            title = finding.mention.kind.replace("_", " ")
            found[span.line.page].append(
                Highlight(boxes[span], span.line.angle, finding.action, title, text)
            )
    whole = [
        (a.page, a.box, "area", f"Redact: {a.reason}") for a in marks.areas if a.document == number
    ]
    for removal in (removal for removal in marks.removals if removal.document == number):
        pages = range(removal.first, removal.last + 1)
        whole += [(p, reading.views[p].box, "page", f"Remove: {removal.reason}") for p in pages]
    for page, box, title, text in whole:
        found[page].append(Highlight(to_frame(0).box(box), 0, Action.REDACT, title, text))
    return dict(found)
