"""What is drawn over a page where pixels are erased: boxes, new values and a text layer."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from nlp_models.text import Box, Line, Span
from service.model.documents import Scan, View
from service.model.edits import Edit, LineEdits, Look
from service.model.geometry import Matrix, overlap, to_frame, union
from service.pdf.edit.pieces import Letterer, Piece, colour_of
from service.pdf.edit.streams import Loans, Patch
from service.pdf.edit.typeset import drawing
from service.pdf.objects import numbers

Word = tuple[int, int, Box]  # its offsets in its line, and its box in the frame


class Cover(NamedTuple):
    """An area in user space whose content is erased. With a label, a box is drawn there."""

    box: Box
    label: str = ""
    look: Look = Look.PLAIN


class Overlay(NamedTuple):
    patch: Patch
    erased: list[Box]  # in user space
    unreadable_text: bool  # the areas may hold glyphs that only OCR could read


def scanned_span_box(span: Span, scan: Scan | None) -> Box:
    """Whole words, since OCR does not know exactly where a letter stands within its word."""
    return union(box for _, _, box in _words(span.line, scan, span.start, span.end))


def _words(line: Line, scan: Scan | None, start: int, end: int) -> Iterator[Word]:
    assert scan is not None
    boxes, words = scan.words[line.number], list(regex.finditer(r"\S+", line.text))
    if len(boxes) != len(words):  # two of OCR's words touch, so none can be placed alone
        yield 0, len(line.text), union(boxes)
        return
    for word, box in zip(words, boxes, strict=True):
        if word.start() < end and start < word.end():
            yield *word.span(), box


class Drawer:
    def __init__(self, letterer: Letterer, loans: Loans, view: View) -> None:
        self._letterer, self._loans, self._view = letterer, loans, view
        self._parts: list[str] = []
        self._erased: list[Box] = []

    def overlay(
        self,
        covers: Sequence[Cover],
        scan: Scan | None,
        scanned: Sequence[Line],
        edits: LineEdits,
        unreadable_text: bool,
    ) -> Overlay | None:
        """With whatever was drawn before."""
        for line in (line for line in scanned if line.scanned):
            own = edits.get(line, [])
            if own or (scan and scan.whole_page):
                self.in_place(line, _words(line, scan, 0, len(line.text)), own, covers)
        for cover in covers:
            self._cover(cover)
        if not self._parts and not self._erased:
            return None
        content = "\n".join(self._parts).encode()
        patch = Patch(0, zlib.compress(content), self._loans.used_in(content), {})
        return Overlay(patch, self._erased, unreadable_text)

    def add(self, angle: int, drawing: str, erased: Sequence[Box] = ()) -> None:
        """Both are in the frame of the angle."""
        self._parts.append(f"q {to_frame(angle)} cm {drawing} Q")
        self._erased += map(to_frame(angle).box, erased)

    def set(self, pieces: Sequence[Piece], size: float, place: Matrix) -> str:
        return f"q {place} cm {drawing(pieces, size, self._letterer.palette, self._loans)} Q"

    def in_place(
        self, line: Line, words: Iterable[Word], edits: Sequence[Edit], covers: Sequence[Cover]
    ) -> None:
        """Edited words are set over their erased pixels; the others get invisible text."""
        letterer, size = self._letterer, line.size
        for start, end, box, own in _groups(words, edits):
            if not own and any(overlap(to_frame(line.angle).box(box), c.box) for c in covers):
                continue
            pieces: list[Piece] = []
            at = start
            for edit in [*own, Edit(end, end, "", Look.PLAIN)]:
                kept = line.text[at : edit.start]
                pieces.append(letterer.plain(kept, size, Look.PLAIN, visible=bool(own)))
                if edit.look.is_box:
                    pieces.append(letterer.box(edit, size))
                else:
                    pieces.append(letterer.plain(edit.text, size, edit.look, visible=True))
                at = edit.end
            pieces, body = [piece for piece in pieces if piece.codes], ""
            if width := sum(piece.width for piece in pieces):
                room = box.right - box.left - 0.2 * size
                across = max(0.05, min(1, room / width) if own else room / width)
                place = box.left + 0.1 * size, line.baseline + (_drop(box, line) if own else 0)
                space = letterer.plain(" ", size, Look.PLAIN, visible=False)
                body = self.set([*pieces, space], size, Matrix(across, 0, 0, 1, *place))
            self.add(line.angle, body, [box] if own else [])

    def _cover(self, cover: Cover) -> None:
        self._erased.append(cover.box)
        if cover.label:
            box = to_frame(self._view.angle).box(cover.box)
            size = min(12, box.bottom - box.top, (box.right - box.left) / 2.3)
            label = self._letterer.box(Edit(0, 0, cover.label, cover.look), size)
            place = Matrix(e=box.left, f=(box.top + box.bottom) / 2 + 0.3 * size)
            fill = f"{colour_of(self._letterer.palette.fill(cover.look))} rg {_rectangle(box)}"
            wide = label._replace(width=box.right - box.left)
            self.add(self._view.angle, f"{fill} {self.set([wide], size, place)}")


def _drop(box: Box, line: Line) -> float:
    """How far a skewed word lies from its line's level. Less is just the shape of its letters."""
    drop = (box.top + box.bottom) / 2 - (line.baseline - 0.3 * line.size)
    return drop if abs(drop) > 0.15 * line.size else 0


def _groups(words: Iterable[Word], edits: Sequence[Edit]) -> list[tuple[int, int, Box, list[Edit]]]:
    """The line's words; those that one edit touches are taken together."""
    groups: list[tuple[int, int, Box, list[Edit]]] = []
    for start, end, box in words:
        own = [edit for edit in edits if edit.start < end and start < edit.end]
        if groups and own and groups[-1][3]:
            first, _, before, earlier = groups.pop()
            start, box, own = first, union([before, box]), list(dict.fromkeys(earlier + own))
        groups.append((start, end, box, own))
    return [
        (a, b, box, [e._replace(start=max(a, e.start), end=min(b, e.end)) for e in own])
        for a, b, box, own in groups
    ]


def _rectangle(box: Box) -> str:
    return f"{numbers((box.left, box.top, box.right - box.left, box.bottom - box.top))} re f"
