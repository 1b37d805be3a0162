"""What is drawn over a page where pixels are erased: boxes, new values and a text layer."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import regex

from nlp_models.text import Box, Line, Span
from service.model.documents import Scan
from service.model.edits import Edit, LineEdits, Look
from service.model.geometry import Matrix, number, overlap, to_frame, union
from service.pdf.edit.lettering import Lettering
from service.pdf.edit.streams import Patch, Stream
from service.pdf.edit.typeset import Piece, Typesetter, colour_of
from service.pdf.objects import numbers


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


def _words(line: Line, scan: Scan | None, start: int, end: int) -> Iterator[tuple[int, int, Box]]:
    assert scan is not None
    boxes, words = scan.words[line.number], list(regex.finditer(r"\S+", line.text))
    if len(boxes) != len(words):  # two of OCR's words touch, so none can be placed alone
        yield 0, len(line.text), union(boxes)
        return
    for word, box in zip(words, boxes, strict=True):
        if word.start() < end and start < word.end():
            yield *word.span(), box


def draw_overlay(
    stream: Stream,
    typesetter: Typesetter,
    covers: Sequence[Cover],
    scan: Scan | None,
    scanned: Sequence[Line],
    edits: LineEdits,
    lettering: Lettering,
) -> Overlay | None:
    erased, view = [cover.box for cover in covers], lettering.view
    for line in scanned:
        own = edits.get(line, [])
        if own or (scan and scan.whole_page):
            erased += _draw_scanned(stream, typesetter, line, scan, own, covers)
    for cover in covers:
        if cover.label:
            box = to_frame(view.angle).box(cover.box)
            size = min(12, box.bottom - box.top, (box.right - box.left) / 2.3)
            piece = typesetter.box(
                Edit(0, 0, cover.label, cover.look), (box.top + box.bottom) / 2 + 0.3 * size, size
            )
            fill = f"{colour_of(typesetter.palette.fill(cover.look))} rg {_rectangle(box)}"
            label = typesetter.drawing(
                [piece._replace(width=box.right - box.left)], piece.ink.shape.f, size, stream
            )
            stream.parts.append(
                (
                    f"q {to_frame(view.angle)} cm {fill} 1 0 0 1 {number(box.left)} 0 cm {label} Q"
                ).encode()
            )
    if not stream.parts and not erased:
        return None
    return Overlay(stream.patch(), erased, lettering.has_garbled_text)


def _draw_scanned(
    stream: Stream,
    typesetter: Typesetter,
    line: Line,
    scan: Scan | None,
    edits: Sequence[Edit],
    covers: Sequence[Cover],
) -> list[Box]:
    """Edited words are set over their erased pixels; the others get invisible text."""
    frame, erased = to_frame(line.angle), []
    for start, end, box, own in _groups(line, scan, edits):
        if not own and any(overlap(frame.box(box), cover.box) for cover in covers):
            continue
        pieces: list[Piece] = []
        at = start
        for edit in [*own, Edit(end, end, "", Look.PLAIN)]:
            pieces.append(
                typesetter.plain(line.text[at : edit.start], line, Look.PLAIN, visible=bool(own))
            )
            if edit.look.is_box:
                pieces.append(typesetter.box(edit, line.baseline, line.size))
            else:
                pieces.append(typesetter.plain(edit.text, line, edit.look, visible=True))
            at = edit.end
        pieces = [piece for piece in pieces if piece.codes]
        if own:
            erased.append(frame.box(box))
        if width := sum(piece.width for piece in pieces):
            room = box.right - box.left - 0.2 * line.size
            across = min(1, room / width) if own else room / width
            place = box.left + 0.1 * line.size, _drop(box, line) if own else 0
            matrix = Matrix(max(0.05, across), 0, 0, 1, *place).then(frame)
            space = typesetter.plain(" ", line, Look.PLAIN, visible=False)
            body = typesetter.drawing([*pieces, space], line.baseline, line.size, stream)
            stream.parts.append(f"q {matrix} cm {body} Q".encode())
    return erased


def _drop(box: Box, line: Line) -> float:
    """How far a skewed word lies from its line's level. Less is just the shape of its letters."""
    drop = (box.top + box.bottom) / 2 - (line.baseline - 0.3 * line.size)
    return drop if abs(drop) > 0.15 * line.size else 0


def _groups(
    line: Line, scan: Scan | None, edits: Sequence[Edit]
) -> list[tuple[int, int, Box, list[Edit]]]:
    """The line's words; those that one edit touches are taken together."""
    groups: list[tuple[int, int, Box, list[Edit]]] = []
    for start, end, box in _words(line, scan, 0, len(line.text)):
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
