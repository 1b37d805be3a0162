"""Works out the new content of each page. It changes no document, so any process can do it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import pymupdf

from nlp_models.text import Box, Line, Span
from service.errors import VerificationError
from service.model.documents import Scan, Source
from service.model.edits import Edit, LineEdits, Look
from service.model.geometry import line_box, overlap, to_frame, union
from service.pdf.edit.anchoring import Anchors
from service.pdf.edit.erasing import AlsoErased, Eraser, Slot
from service.pdf.edit.fonts import Fonts
from service.pdf.edit.lettering import Lettering
from service.pdf.edit.moving import Lift, Lifted
from service.pdf.edit.overlay import Cover, Overlay, draw_overlay, scanned_span_box
from service.pdf.edit.room import PageRoom, Room
from service.pdf.edit.streams import Patch, Stream
from service.pdf.edit.typeset import Palette, Typesetter
from service.pdf.objects import items, name_at, page_object, rect_of
from service.pdf.opening import shared_pdf
from service.pdf.read.page_text import page_text
from service.runtime.processes import Beat, until_batch_ends


@dataclass
class PageOrder:
    """All that is to be done to one page."""

    document: int
    page: int
    edits: LineEdits = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)  # whose boxes the marked-up copy needs
    covers: list[Cover] = field(default_factory=list)
    scan: Scan | None = None
    scanned_lines: list[Line] = field(default_factory=list)
    lifts: list[Lift] = field(default_factory=list)

    def scanned_boxes(self) -> list[Box]:
        """Where the pixels of edited words are, in user space."""
        return [
            to_frame(line.angle).box(scanned_span_box(Span(line, edit.start, edit.end), self.scan))
            for line, edits in self.edits.items()
            for edit in edits
            if line.scanned
        ]


class PageResult(NamedTuple):
    page: int
    patch: Patch | None
    overlay: Overlay | None
    edits: LineEdits  # as ordered, and those that areas add
    boxes: list[Box]  # of the order's spans, each in its line's frame
    links: dict[int, Box | None]  # by position among the annotations: a new rectangle, or none
    kept_lines: list[str]  # on a page with scanned text, the live lines that were not edited
    lifted: Sequence[Lifted] = ()
    fonts: dict[str, str] = {}  # noqa: RUF012 - of the lifted lines; never changed


def edit_pages(
    source: Source, palette: Palette, orders: Sequence[PageOrder], beat: Beat
) -> list[PageResult]:
    document, results = shared_pdf(source), []
    for order in orders:
        beat(order.page)
        lettering = lettering_of(document, order.document, order.page)
        results.append(edit_page(document, _fonts(source), lettering, order, palette))
    return results


def page_lines(source: Source, number: int, pages: Sequence[int], beat: Beat) -> list[Line]:
    lines = []
    for page in pages:
        beat(page)
        lines += lettering_of(shared_pdf(source), number, page).lines
    return lines


def lettering_of(document: pymupdf.Document, number: int, page: int) -> Lettering:
    return Lettering.of(page_text(document[page - 1], number))


@until_batch_ends
@lru_cache(maxsize=1)
def _fonts(source: Source) -> Fonts:
    return Fonts(shared_pdf(source))


def edit_page(
    document: pymupdf.Document,
    fonts: Fonts,
    lettering: Lettering,
    order: PageOrder,
    palette: Palette,
) -> PageResult:
    new_layer = order.scan is not None and order.scan.whole_page
    printed = [line for line in lettering.lines if not new_layer or lettering.is_visible(line)]
    anchors = Anchors(lettering, printed)
    edits = _with_areas(anchors.edits(order.edits), order.covers, printed, lettering)
    lifted = {line: lift for lift in order.lifts for line in printed if lift.takes(line)}
    live = [line for line in edits | lifted if not line.scanned]
    chars = {line: lettering.characters(line) for line in live}
    boxes = span_boxes(order, lettering, anchors)
    typesetter, owner = Typesetter(fonts, palette), page_object(document, order.page)
    overlay = draw_overlay(
        Stream.of_page(document, owner),
        typesetter,
        order.covers,
        order.scan,
        order.scanned_lines,
        edits,
        lettering,
    )
    kept = [line.text for line in printed if line not in edits] if order.scan else []
    areas = [cover.box for cover in order.covers if cover.label]
    if not live and not areas and not (new_layer and len(printed) < len(lettering.lines)):
        return PageResult(order.page, None, overlay, edits, boxes, {}, kept)
    rooms = PageRoom(
        printed, {line.number for line in edits if not line.scanned}, lettering.view.box
    )
    slots = {
        line: Slot.of(
            line, chars[line].baselines, rooms.margins(line), line.number in lettering.covered
        )
        for line in live
    }
    firsts = {lift.name: line for line, lift in reversed(lifted.items())}
    for line in lifted.keys() - firsts.values():
        slots[line].in_place = False
    bands = [lift.band for lift in order.lifts if not lift.even]
    stream = Eraser(
        Stream.of_page(document, owner),
        slots.values(),
        fonts,
        AlsoErased(invisible_text=new_layer, areas=areas, bands=bands),
    ).run()
    annotations = enumerate(items(owner.pdf_dict_gets("Annots")))
    links = {n: rect_of(link) for n, link in annotations if name_at(link, "Subtype") == "Link"}
    moved: dict[int, Box | None] = {}
    elsewhere, taken = Stream.of_page(document, owner), []
    for line in sorted(live, key=lambda line: line.left):
        slot, own = slots[line], edits.get(line, [])
        if not slot.glyphs:
            raise VerificationError(f"text on page {order.page} could not be removed")
        room = rooms.room(line) if own else Room.as_it_stands(line)
        if line in lifted and (edge := lifted[line].left) is not None:
            room = room._replace(left=max(room.left, edge))  # a group's title may be beside it
        target = elsewhere if line in lifted else slot.stream
        assert target is not None
        drawing, old, new = typesetter.set_line(
            line, chars[line], own, slot, room, bool(links), target
        )
        rooms.occupy(line, new[-1])
        followed = _moved_links(links, line, old, new)
        if line in lifted:  # its links cannot go with it
            taken.append(Lifted(line, lifted[line].record_of(line), drawing))
            moved |= dict.fromkeys(followed)
        else:
            slot.fill(drawing)
            moved |= followed
    for name, line in firsts.items():
        slots[line].draw_form(name)
    taken.sort(key=lambda own: slots[own.line].turn)  # so that a wrapped cell still reads whole
    done = stream.patch(), overlay, edits, boxes, moved, kept
    return PageResult(order.page, *done, taken, elsewhere.patch().fonts)


def span_boxes(order: PageOrder, lettering: Lettering, anchors: Anchors) -> list[Box]:
    """Each in its line's frame."""
    characters = cache(lettering.characters)

    def box(span: Span) -> Box:
        if span.line.scanned:
            return scanned_span_box(span, order.scan)
        lefts, rights, *_ = characters(span.line)
        return line_box(span.line)._replace(left=lefts[span.start], right=rights[span.end - 1])

    return [union(map(box, anchors.spans(span))) for span in order.spans]


def _with_areas(
    edits: LineEdits, covers: Sequence[Cover], printed: Sequence[Line], lettering: Lettering
) -> LineEdits:
    """Live characters under a covered area go, and leave their room empty."""
    for cover in (cover for cover in covers if cover.label):
        for line in printed:
            box = to_frame(line.angle).box(cover.box)
            if not box.top < line.baseline - 0.3 * line.size < box.bottom:
                continue
            lefts, rights, *_ = lettering.characters(line)
            middles = ((left + right) / 2 for left, right in zip(lefts, rights, strict=True))
            inside = [n for n, x in enumerate(middles) if box.left < x < box.right]
            if inside:
                gap = Edit(inside[0], inside[-1] + 1, "", Look.GAP)
                edits[line] = _absorbing(gap, edits.get(line, []))
    return edits


def _absorbing(gap: Edit, edits: list[Edit]) -> list[Edit]:
    touched = [edit for edit in edits if edit.start < gap.end and gap.start < edit.end]
    whole = gap._replace(
        start=min(e.start for e in [gap, *touched]), end=max(e.end for e in [gap, *touched])
    )
    return sorted([whole, *(edit for edit in edits if edit not in touched)], key=lambda e: e.start)


def _moved_links(
    links: dict[int, Box], line: Line, old: list[float], new: list[float]
) -> dict[int, Box]:
    """A link follows its words, so that it still works and does not keep their old width."""
    frame, moved = to_frame(line.angle), {}
    for position, rect in links.items():
        box = frame.box(rect)
        if (
            overlap(box, line_box(line))
            and abs(box.top + box.bottom - 2 * line.baseline) < 1.5 * line.size
        ):
            left, right = (float(np.interp(x, old, new)) for x in (box.left, box.right))
            right = box.right if box.right > line.right + line.size else right
            moved[position] = frame.box(box._replace(left=left, right=right))
    return moved
