"""Works out the new content of a page."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import pymupdf

from nlp_models.text import Box, Line, Span
from service.model.documents import Scan, Source
from service.model.edits import Edit, LineEdits, Look
from service.model.geometry import line_box, overlap, to_frame, union
from service.pdf.edit.anchoring import Anchors
from service.pdf.edit.erasing import Unwanted, erase
from service.pdf.edit.fonts import Fonts
from service.pdf.edit.lettering import Characters, Lettering
from service.pdf.edit.moving import Lift, Lifted
from service.pdf.edit.overlay import Cover, Drawer, Overlay, scanned_span_box
from service.pdf.edit.paragraphs import Paragraph, Paragraphs
from service.pdf.edit.pictures import Picture
from service.pdf.edit.pieces import Letterer, Palette
from service.pdf.edit.room import PageRoom
from service.pdf.edit.rows import Row, is_echo, overprinted, rows_of
from service.pdf.edit.setting import Erased, Setter
from service.pdf.edit.slots import Slot, Strip
from service.pdf.edit.streams import Borrowed, Loans, Patch, Stream
from service.pdf.objects import items, name_at, page_object, rect_of
from service.pdf.opening import shared_pdf
from service.pdf.read.page_text import page_text
from service.runtime.processes import Beat

_PUNCTUATION = re.compile(r"[.,;:)]+ ?")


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
    as_picture: bool = False  # editing it has failed

    @property
    def has_new_layer(self) -> bool:
        return self.scan is not None and self.scan.whole_page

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
    edits: LineEdits  # as ordered, and those that areas and second printings add
    boxes: list[Box]  # of the order's spans, each in its line's frame
    links: dict[int, Box | None]  # by position among the annotations: a new rectangle, or none
    kept_lines: list[str]  # on a page with a picture of text, the live lines that were not edited
    lifted: Sequence[Lifted] = ()
    borrowed: Borrowed = {}  # noqa: RUF012 - by the lifted lines; never changed
    merged: Sequence[Line] = ()  # whose first box is one with the last of the line above
    reach: Sequence[tuple[int, Box]] = ()  # where lines were set again, by angle
    underlaid: Sequence[Box] = ()  # in user space: removed words that had a shape behind them
    picture: Picture | None = None  # takes the place of all the old content


def page_lines(source: Source, number: int, pages: Sequence[int], beat: Beat) -> list[Line]:
    lines = []
    for page in pages:
        beat(page)
        lines += lettering_of(shared_pdf(source), number, page).lines
    return lines


def lettering_of(document: pymupdf.Document, number: int, page: int) -> Lettering:
    return Lettering.of(page_text(document[page - 1], number))


def edit_page(
    document: pymupdf.Document,
    fonts: Fonts,
    lettering: Lettering,
    order: PageOrder,
    palette: Palette,
) -> PageResult:
    printed, edits, boxes = anchored(order, lettering)
    lifted = {line: lift for lift in order.lifts for line in printed if lift.takes(line)}
    _lift_punctuation(edits, lifted)
    letterer, loans, owner = Letterer(fonts, palette), Loans(), page_object(document, order.page)
    overlay = Drawer(letterer, loans, lettering.view).overlay(
        order.covers, order.scan, order.scanned_lines, edits, lettering.has_garbled_text
    )
    kept = [line.text for line in printed if line not in edits] if order.scan else []
    areas = [cover.box for cover in order.covers if cover.label]
    due = {line for line in [*edits, *lifted] if not line.scanned}
    if not due and not areas and len(printed) == len(lettering.lines):
        return PageResult(order.page, None, overlay, edits, boxes, {}, kept)
    pinned = overlay.erased if overlay else []
    paragraphs, rooms, crowded = _laid_out(printed, due, edits, lifted, pinned, lettering)
    rows = [row for paragraph in paragraphs for row in paragraph.rows]
    erased = _to_erase(rows, rooms, crowded, pinned, lettering)
    firsts = {lift.name: line for line, lift in reversed(lifted.items())}
    for line in lifted.keys() - firsts.values():
        erased.slots[line].in_place = False
    unwanted = Unwanted(
        list(erased.slots.values()),
        list(erased.strips.values()),
        invisible_text=order.has_new_layer,
        areas=areas,
        bands=[lift.band for lift in order.lifts if not lift.even],
    )
    stream = erase(Stream.of_page(document, owner), unwanted, fonts, loans)
    setter = Setter(erased, edits, rooms, links_of(owner), letterer, loans)
    taken = []
    for paragraph in sorted(paragraphs, key=lambda own: own.rows[0].line.left):
        if lift := lifted.get(line := paragraph.rows[0].lines[0]):
            before = set(setter.links)
            drawing = setter.row(paragraph.rows[0], lift.left, is_lifted=True)
            taken.append(Lifted(line, lift.record_of(line), drawing))
            setter.links |= dict.fromkeys(setter.links.keys() - before)  # they cannot go with it
        else:
            setter.paragraph(paragraph)
    for name, line in firsts.items():
        erased.slots[line].draw_form(name)
    taken.sort(key=lambda own: erased.slots[own.line].turn)  # so that a wrapped cell reads whole
    borrowed = loans.used_in(" ".join(own.drawing for own in taken).encode("latin-1"))
    done = stream.patch(loans), overlay, edits, boxes, setter.links, kept, taken, borrowed
    underlaid = list(_underlaid(edits, erased.chars, lettering))
    return PageResult(order.page, *done, setter.merged, setter.reach, underlaid)


def anchored(order: PageOrder, lettering: Lettering) -> tuple[list[Line], LineEdits, list[Box]]:
    """The lines that stay on the page, their edits, and the boxes of the order's spans."""
    lines = lettering.lines
    printed = [line for line in lines if not order.has_new_layer or lettering.is_visible(line)]
    anchors = Anchors(lettering, printed)
    edits = _with_areas(anchors.edits(order.edits), order.covers, printed, lettering)
    for line, others in overprinted(printed).items() if edits else ():
        for other in (other for other in others if line in edits and is_echo(line, other)):
            edits.setdefault(other, edits[line])
    return printed, edits, span_boxes(order, lettering, anchors)


def _lift_punctuation(edits: LineEdits, lifted: Collection[Line]) -> None:
    """A listing's cells are not flowed again, so a comma goes up to the value that wrapped."""
    cells = [line for line in lifted if line in edits]
    for line in cells:
        first, *rest = edits[line]
        found = _PUNCTUATION.match(line.text, first.end)
        if not found or (first.start, first.text, first.look) != (0, "", Look.PLAIN):
            continue
        above = (
            own
            for own in cells
            if own.baseline < line.baseline - 1 and own.left < line.right and line.left < own.right
        )
        upper = max(above, key=lambda own: own.baseline, default=None)
        if (
            upper
            and edits[upper][-1].end == len(upper.text)
            and not (rest and rest[0].start < found.end())
        ):
            end = len(upper.text)
            edits[upper] = [*edits[upper], Edit(end, end, found[0].strip(), Look.PLAIN)]
            edits[line] = [first._replace(end=found.end()), *rest]


def links_of(page: Any) -> dict[int, Box]:
    annotations = enumerate(items(page.pdf_dict_gets("Annots")))
    return {n: rect_of(link) for n, link in annotations if name_at(link, "Subtype") == "Link"}


def _laid_out(
    printed: Sequence[Line],
    due: set[Line],
    edits: LineEdits,
    lifted: Collection[Line],
    pinned: Sequence[Box],
    lettering: Lettering,
) -> tuple[list[Paragraph], PageRoom, Collection[Line]]:
    """The paragraphs with a line that is due, their room, and the lines that others lie over."""
    crowded = overprinted(printed)
    alone = dict.fromkeys(
        line
        for line in printed
        if line in lifted
        or line.number in lettering.covered
        or not lettering.is_visible(line)
        or any(edit.look is Look.GAP for edit in edits.get(line, ()))
        or any(is_echo(line, other) for other in crowded.get(line, ()))
        or any(overlap(to_frame(line.angle).box(box), line_box(line)) for box in pinned)
    )
    rows = rows_of(printed, alone, lettering.shapes)
    edited = {row.line.number for row in rows if not edits.keys().isdisjoint(row.every_line)}
    lines = [row.line for row in rows]
    rooms = PageRoom(lines, edited, lettering.view.box, lettering.shapes, pinned)
    finder, paragraphs, seen = Paragraphs(rows, alone, edits, rooms), [], set[Line]()
    for row in rows:
        if row.line not in seen and not due.isdisjoint(row.every_line):
            paragraphs.append(Paragraph([row]) if row.line in alone else finder.around(row))
            seen |= {own.line for own in paragraphs[-1].rows}
    return paragraphs, rooms, crowded


def _to_erase(
    rows: Sequence[Row],
    rooms: PageRoom,
    crowded: Collection[Line],
    pinned: Sequence[Box],
    lettering: Lettering,
) -> Erased:
    """An earlier box stays where it is, and so does a picture whose pixels are erased by place."""
    chars = {line: lettering.characters(line) for row in rows for line in row.every_line}
    slots = {
        line: Slot.of(line, chars[line], margins, line in crowded)
        for row in rows
        for margins in [rooms.margins(row.line)]
        for line in row.every_line
    }
    strips = {
        line: Strip(
            line, not any(overlap(to_frame(line.angle).box(box), line_box(line)) for box in pinned)
        )
        for line, *_ in rows
        if line.number not in lettering.covered
    }
    return Erased(chars, slots, strips)


def _underlaid(
    edits: LineEdits, chars: Mapping[Line, Characters], lettering: Lettering
) -> Iterator[Box]:
    """The same word may be there as a picture or as outlines too."""
    for line in (line for line in edits if line in chars and line.number not in lettering.covered):
        lefts, rights, *_ = chars[line]
        for edit in (edit for edit in edits[line] if edit.start < edit.end):
            box = line_box(line)._replace(left=lefts[edit.start], right=rights[edit.end - 1])
            if lettering.shapes.could_spell(line.angle, box):
                yield to_frame(line.angle).box(box)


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
