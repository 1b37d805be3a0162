"""Sets a page's edited rows again, and the paragraphs that they are in."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from nlp_models.text import Box, Line
from service.model.edits import LineEdits, Look
from service.model.geometry import contains, grown, line_box, overlap, to_frame, union
from service.pdf.edit.flowing import SetLine, flow, run_on, set_row
from service.pdf.edit.glyphs import UneditableError
from service.pdf.edit.lettering import Characters
from service.pdf.edit.paragraphs import MARKER, Paragraph
from service.pdf.edit.pieces import Letterer, Piece, Printed
from service.pdf.edit.riding import assembled
from service.pdf.edit.room import SAME, Alignment, PageRoom, Room
from service.pdf.edit.rows import Row
from service.pdf.edit.slots import Slot, Strip
from service.pdf.edit.streams import Loans
from service.pdf.edit.typeset import band_extents, drawing

_ABOVE, _BELOW = 1.05, 0.35  # in ems: as far as glyphs reach from their baseline


class Erased(NamedTuple):
    """What the eraser took, by line, and by the line that stands for a row."""

    chars: Mapping[Line, Characters]
    slots: Mapping[Line, Slot]
    strips: Mapping[Line, Strip]


class Setter:
    def __init__(
        self,
        erased: Erased,
        edits: LineEdits,
        rooms: PageRoom,
        links: Mapping[int, Box],
        letterer: Letterer,
        loans: Loans,
    ) -> None:
        self._erased, self._edits, self._rooms = erased, dict(edits), rooms
        self._links, self._letterer, self._loans = links, letterer, loans
        self.links: dict[int, Box | None] = {}  # those that followed their words, or lost them
        self.merged: list[Line] = []  # whose first box is one with the last of the line above
        self.reach: list[tuple[int, Box]] = []  # all that changes, by angle

    def paragraph(self, paragraph: Paragraph) -> None:
        rows, host = paragraph.rows, self._host(paragraph.rows[0])
        if len(rows) == 1 or not all(self._can_draw(host, row) for row in rows):
            for row in rows:
                self._host(row).fill(self.row(row))
            return
        lines = [row.line for row in rows]
        flush = [self._rooms.room(line).justified for line in lines]
        edges = [line.right for line in lines[:-1]]
        spread = max(edges) - min(edges)  # LibreOffice's edges differ by nearly a point
        proportional = len({len(line.text) for line in lines[:-1]}) > 1
        justified = (any(flush) and spread < SAME) or (
            proportional and len(edges) > 2 and spread < 2 * SAME
        )
        right = min(edges) if justified else paragraph.right
        rooms = [
            self._room_in_paragraph(line, right, host, justified, is_flush)
            for line, is_flush in zip(lines, [*[True] * len(edges), flush[-1]], strict=True)
        ]
        if paragraph.alignment is not Alignment.LEFT:
            rooms = [self._room_around(lines, paragraph.alignment)] * len(lines)
            right = rooms[0].right
        pieces: list[Piece] = []
        spaced = True
        for row in rows:
            first = row.lines[0]
            if pieces and self._merges(pieces[-1], first):
                edit, *rest = self._edits[first]
                self._edits[first] = [edit._replace(text="", look=Look.PLAIN), *rest]
                self.merged.append(first)
            own = self._pieces(row, justified)
            # What follows the rest of a wrapped value may be its comma.
            for edit in self._edits.get(first, [])[:1]:
                if edit.start == 0 and not edit.text:
                    spaced = first.text[edit.end - 1] == " "
            run_on(pieces, own, spaced, self._space_in(first))
            spaced = True
        host.fill(self._drawn(rows, list(flow(lines, pieces, rooms, right))))

    def row(self, row: Row, left: float | None = None, is_lifted: bool = False) -> str:
        """Its drawing, in the frame. It does not grow beyond `left`."""
        line, slots = row.line, [self._erased.slots[own] for own in row.every_line]
        edited = any(own in self._edits for own in row.lines)
        room = self._rooms.room(line) if edited else Room.as_it_stands(line)
        bounds = self._host(row).bounds
        if not is_lifted and not self._can_draw(self._host(row), row):
            raise UneditableError
        right = min(room.right, bounds.right, *(slot.cut_at for slot in slots))
        start = max(room.left, min(bounds.left, line.left), room.left if left is None else left)
        room = room._replace(left=start, right=max(right, start + line.size / 2))
        return self._drawn([row], list(set_row(line, self._pieces(row, room.justified), room)))

    def _host(self, row: Row) -> Slot:
        return self._erased.slots[row.lines[0]]

    def _can_draw(self, host: Slot, row: Row) -> bool:
        """A form shows nothing outside its own box."""
        return all(
            own.bounds == host.bounds or contains(grown(host.bounds, 2), line_box(own.line))
            for own in map(self._erased.slots.__getitem__, row.every_line)
        )

    def _room_in_paragraph(
        self, line: Line, right: float, host: Slot, justified: bool, is_flush: bool
    ) -> Room:
        limit = right if justified else max(line.right, self._rooms.limit(line))
        limit = max(min(limit, host.bounds.right), line.left + line.size)
        return Room(line.left, limit, line.left, Alignment.LEFT, justified and is_flush)

    def _room_around(self, lines: Sequence[Line], alignment: Alignment) -> Room:
        """For lines that are centred, or end together."""
        first = lines[0]
        anchor = first.left + alignment.value * (first.right - first.left)
        before = (
            other.right + first.size / 2
            for own in lines
            for other in self._rooms.neighbours(own)[0]
        )
        left = min(max([self._rooms.left_margin(first), *before]), *(own.left for own in lines))
        if alignment is Alignment.RIGHT:
            return Room(left, anchor, anchor, alignment, False)
        right = max(min(map(self._rooms.limit, lines)), *(own.right for own in lines))
        half = min(anchor - left, right - anchor)
        return Room(anchor - half, anchor + half, anchor, alignment, False)

    def _merges(self, last: Piece, line: Line) -> bool:
        """Two boxes would tell that the line broke between two values."""
        first = next(iter(self._edits.get(line, ())), None)
        return bool(first and first.start == 0 and last.look.is_box and first.look is last.look)

    def _space_in(self, line: Line) -> Callable[[Piece], Piece]:
        style = self._erased.chars[line].styles[0]

        def space(beside: Piece) -> Piece:
            ink = self._letterer.twin_ink(style) if beside.look.is_box else beside.ink
            spacing = min(beside.gaps, default=0) if len(set(beside.gaps)) == 1 else 0
            piece = self._letterer.words(" ", ink, style, Look.PLAIN, spacing)
            return piece._replace(is_new=False)

        return space

    def _pieces(self, row: Row, justified: bool) -> list[Piece]:
        strip = self._erased.strips.get(row.line)
        if strip and strip.is_stuck:
            raise UneditableError
        riders, links = strip.riders if strip else [], dict(self._links_on(row.line))
        self.links |= dict.fromkeys(links)
        boxes = [*(rider.box for rider in riders), *links.values()]
        cuts = [x for box in boxes for x in (box.left, box.right)]

        def pieces_of(line: Line) -> list[Piece]:
            glyphs, chars = self._erased.slots[line].glyphs, self._erased.chars[line]
            if not glyphs:
                raise UneditableError
            printed = Printed.of(line, chars, glyphs, row.line, self._slope(row))
            return list(printed.pieces(self._edits.get(line, []), self._letterer, cuts, justified))

        lines, stacked = ([pieces_of(line) for line in own] for own in (row.lines, row.stacked))
        space = self._space_in(row.lines[0])
        return _with_tab(assembled(row.line, lines, stacked, riders, links, space), row.line)

    def _slope(self, row: Row) -> float:
        """Angles are whole degrees, so text may rise or fall a little in its frame."""
        matrix = next((own.matrix for own in self._host(row).glyphs), None)
        return matrix.b / matrix.a if matrix and abs(matrix.b) >= 1e-4 * matrix.a > 0 else 0

    def _links_on(self, line: Line) -> Iterator[tuple[int, Box]]:
        for position, rect in self._links.items():
            box = to_frame(line.angle).box(rect)
            level = abs(box.top + box.bottom - 2 * line.baseline) < 1.5 * line.size
            if level and box.bottom - box.top < 2 * line.size and overlap(box, line_box(line)):
                yield position, box

    def _drawn(self, rows: Sequence[Row], lines: Sequence[SetLine]) -> str:
        parts, slope, angle = [], self._slope(rows[0]), rows[0].line.angle
        for own in (own for own in lines if own.pieces):
            self._rooms.occupy(own.row, own.right)
            self._follow_links(own)
            place = own.place._replace(b=slope * own.place.a)
            body = drawing(own.pieces, own.row.size, self._letterer.palette, self._loans)
            parts.append(f"q {place} cm {body} Q")
        boxes = [box for row in rows for box in self._old_boxes(row)]
        boxes += [boxes[0]._replace(left=own.place.e, right=own.right) for own in lines]
        whole = union(boxes)
        self.reach.append((angle, grown(whole, abs(slope) * (whole.right - whole.left))))
        return " ".join(parts)

    def _old_boxes(self, row: Row) -> Iterator[Box]:
        for line in row.every_line:
            chars = self._erased.chars[line]
            size = max(style.size for style in set(chars.styles))
            top, bottom = min(chars.baselines) - _ABOVE * size, max(chars.baselines) + _BELOW * size
            yield Box(line.left - 0.2 * size, top, line.right + 0.3 * size, bottom)
        if strip := self._erased.strips.get(row.line):
            yield from (grown(rider.box, 1) for rider in strip.riders)

    def _follow_links(self, line: SetLine) -> None:
        """So that a link still works, and does not keep its words' old width."""
        row, frame = line.row, to_frame(line.row.angle)
        for band, left, right in band_extents(line.pieces):
            if band.link is not None and self.links[band.link] is None:
                old = frame.box(self._links[band.link])
                new = line.place.box((left, band.top, right, band.bottom))
                # An entry of the contents may be a link right across the page.
                if old.right > row.right + row.size and old.top < row.baseline < old.bottom:
                    new = new._replace(right=old.right)
                if old.left < row.left - row.size:
                    new = new._replace(left=old.left)
                self.links[band.link] = frame.box(new)


def _with_tab(pieces: list[Piece], row: Line) -> list[Piece]:
    """The words after a bullet or a number begin where they did."""
    if MARKER.match(row.text) and len(pieces) > 2 and pieces[1].is_space and not pieces[0].is_new:
        width = round(pieces[1].right - pieces[1].left, 1)
        if width > 1.5 * pieces[1].width:
            pieces[1] = pieces[1]._replace(width=width, text="")
    return pieces
