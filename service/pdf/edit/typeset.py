"""Sets an edited line again: kept glyphs, new text on a tint, and boxes of one width."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, groupby
from typing import NamedTuple

from nlp_models.text import Line
from service.model.edits import Edit, Look
from service.model.geometry import Matrix, number
from service.pdf.edit.erasing import Slot
from service.pdf.edit.fonts import Code, Face, Fonts
from service.pdf.edit.glyphs import Glyphs, matched
from service.pdf.edit.lettering import Characters
from service.pdf.edit.room import Room
from service.pdf.edit.streams import Stream
from service.pdf.read.lines import Style

Colour = tuple[int, int, int]

# In ems.
_BOX_WIDTH, _BOX_MARGIN, _LABEL_SIZE = 2.3, 0.06, 0.72
_ABOVE, _BELOW = 0.78, 0.2
_NARROWEST = 0.68
_MOST_STRETCH = 2.5
_INVISIBLE = 3
_WORD_OR_SPACE = re.compile(" |[^ ]+")


@dataclass(frozen=True)
class Palette:
    personal_box: Colour
    personal_label: Colour
    confidential_box: Colour
    confidential_label: Colour
    tint: Colour

    def fill(self, look: Look) -> Colour:
        fills = {Look.PERSONAL_BOX: self.personal_box, Look.CONFIDENTIAL_BOX: self.confidential_box}
        return fills.get(look, self.tint)

    def label(self, look: Look) -> Colour:
        return self.personal_label if look is Look.PERSONAL_BOX else self.confidential_label


class Ink(NamedTuple):
    face: Face
    shape: Matrix  # from the em square to the frame; `f` is the baseline
    colour: Colour
    mode: float = 0


class Piece(NamedTuple):
    """Glyphs in one ink, a lone space, or a box with its label."""

    ink: Ink
    codes: Sequence[Code]
    width: float
    look: Look = Look.PLAIN
    is_space: bool = False
    came_from: float = 0  # where it began on the old line


class SetLine(NamedTuple):
    drawing: str  # in the line's frame
    old: list[float]  # where its pieces stood
    new: list[float]


class Typesetter:
    def __init__(self, fonts: Fonts, palette: Palette) -> None:
        self._fonts, self.palette = fonts, palette

    def set_line(
        self,
        line: Line,
        chars: Characters,
        edits: Sequence[Edit],
        slot: Slot,
        room: Room,
        has_links: bool,
        stream: Stream,
    ) -> SetLine:
        """The drawing names its fonts as `stream` does."""
        # Single words have to be placed only where spaces stretch or a link may follow them.
        pieces = list(self._pieces(line, chars, edits, slot.glyphs, room.justified or has_links))
        natural, available = sum(piece.width for piece in pieces), room.right - room.left
        spaces = sum(piece.width for piece in pieces if piece.is_space)
        if room.justified and spaces and natural < available <= natural + _MOST_STRETCH * spaces:
            stretch = 1 + (available - natural) / spaces
            pieces = [p._replace(width=p.width * stretch) if p.is_space else p for p in pieces]
            natural = available
        across = min(1.0, available / natural) if natural else 1.0
        down = min(1.0, across / _NARROWEST)
        width = natural * across
        left = min(max(room.left, room.anchor - room.alignment.value * width), room.right - width)
        drawing = ""
        if any(piece.codes for piece in pieces):
            place = Matrix(across, 0, 0, down, left, line.baseline * (1 - down))
            body = self.drawing(pieces, line.baseline, line.size, stream, slot.underlined)
            drawing = f"q {place} cm {body} Q"
        new = list(accumulate((piece.width * across for piece in pieces), initial=left))
        return SetLine(drawing, [*(piece.came_from for piece in pieces), line.right], new)

    def plain(self, text: str, line: Line, look: Look, visible: bool) -> Piece:
        """Text for a scanned line, which has no font of its own."""
        shape = Matrix(line.size, 0, 0, -line.size, 0, line.baseline)
        ink = Ink(self._fonts.standard("Helvetica"), shape, (0, 0, 0), 0 if visible else _INVISIBLE)
        return self.words(text, ink, Style("Helvetica", 0, line.size, 0, True, False), look)

    def drawing(
        self,
        pieces: Sequence[Piece],
        baseline: float,
        size: float,
        stream: Stream,
        underlined: bool = False,
    ) -> str:
        fills, text, x = [], [], 0.0
        top, height = number(baseline - _ABOVE * size, 2), number((_ABOVE + _BELOW) * size, 2)
        for piece in pieces:
            inset = _BOX_MARGIN * size if piece.look.is_box else 0
            if piece.look is not Look.PLAIN and piece.ink.mode != _INVISIBLE:
                fill = colour_of(self.palette.fill(piece.look))
                fills.append(
                    f"{fill} rg {number(x + inset, 2)} {top} {number(piece.width - 2 * inset, 2)} "
                    f"{height} re f"
                )
            label_inset = (
                (piece.width - _advance(piece.ink, piece.codes)) / 2 if piece.look.is_box else 0
            )
            text.append((piece, x + label_inset))
            x += piece.width
        if underlined and pieces:
            rule = f"0 {number(baseline + 0.1 * size)} {number(x)} {number(0.05 * size)} re f"
            fills.append(f"{colour_of(pieces[0].ink.colour)} rg {rule}")
        runs = (_run(ink, list(group), stream) for ink, group in groupby(text, lambda t: t[0].ink))
        return f"{' '.join(fills)} BT 0 Tc 0 Tw 100 Tz 0 Ts {' '.join(runs)} ET"

    def box(self, edit: Edit, baseline: float, size: float, mode: float = 0) -> Piece:
        face, label = self._fonts.standard("Helvetica"), _LABEL_SIZE * size
        ink = Ink(
            face,
            Matrix(label, 0, 0, -label, 0, baseline - 0.03 * size),
            self.palette.label(edit.look),
            mode,
        )
        return Piece(ink, face.encode(edit.text) or [], _BOX_WIDTH * size, edit.look)

    def words(self, text: str, ink: Ink, style: Style, look: Look) -> Piece:
        """In the ink's own font if that has every glyph, else in its twin."""
        codes = ink.face.encode(text)
        if codes is None:
            ink = ink._replace(
                face=self._fonts.twin(style),
                shape=Matrix(style.size, 0, 0, -style.size, 0, ink.shape.f),
            )
            codes = [
                code for c in text for code in ink.face.encode(c) or ink.face.encode("?") or []
            ]
        return Piece(ink, codes, _advance(ink, codes), look)

    def _pieces(
        self,
        line: Line,
        chars: Characters,
        edits: Sequence[Edit],
        glyphs: Sequence[Glyphs],
        by_word: bool,
    ) -> Iterator[Piece]:
        codes, runs = matched(line.text, chars, glyphs)
        inks, length = _inks(chars.styles, runs, glyphs), len(line.text)
        at = 0
        for edit in [*edits, Edit(length, length, "", Look.PLAIN)]:
            for start, end in _stretches(line.text, inks, range(at, edit.start), by_word):
                ink, text, left = inks[start], line.text[start:end], chars.lefts[start]
                if text == " ":  # in the ink of the words that stay
                    beside = min(start + 1, length - 1) if start == at else start
                    piece = self.words(" ", inks[beside], chars.styles[beside], Look.PLAIN)
                    yield Piece(*piece[:4], True, left)
                else:
                    own = _with_spaces(text, codes[start:end], ink.face)
                    yield Piece(ink, own, _advance(ink, own), came_from=left)
            at = edit.end
            if edit.start == edit.end:
                continue
            ink, style, left = inks[edit.start], chars.styles[edit.start], chars.lefts[edit.start]
            if edit.look is Look.GAP:
                yield Piece(ink, [], chars.rights[edit.end - 1] - left, came_from=left)
            elif edit.look.is_box:
                mode = 0 if style.visible else _INVISIBLE
                yield self.box(edit, line.baseline, line.size, mode)._replace(came_from=left)
            elif edit.text:
                yield self.words(edit.text, ink, style, edit.look)._replace(came_from=left)


def _stretches(
    text: str, inks: Sequence[Ink], kept: range, by_word: bool
) -> Iterator[tuple[int, int]]:
    """In one ink each. Spaces stand alone if that is wanted, or if their font has none."""
    start = kept.start
    for ink, same in groupby(inks[kept.start : kept.stop]):
        end = start + len(list(same))
        if by_word or ink.face.encode(" ") is None:
            yield from (found.span() for found in _WORD_OR_SPACE.finditer(text, start, end))
        else:
            yield start, end
        start = end


def _with_spaces(text: str, codes: Sequence[Code | None], face: Face) -> list[Code]:
    space = next(iter(face.encode(" ") or ()), None)
    spaced = [space if c == " " else code for c, code in zip(text, codes, strict=True)]
    return list(filter(None, spaced))


def _inks(styles: Sequence[Style], runs: Sequence[int], glyphs: Sequence[Glyphs]) -> list[Ink]:
    """Each character's. `runs` says which of `glyphs` it takes after."""
    inks: list[Ink] = []
    known: dict[tuple[object, ...], Ink] = {}
    for (run, style), same in groupby(zip(runs, styles, strict=True)):
        face, _, _, matrix, mode = glyphs[run]
        key = face, matrix[:4], round(matrix.f, 2), mode, style
        if key not in known:
            a, b, c, d, _, baseline = (round(value, 3) for value in matrix)
            red, green, blue = style.colour.to_bytes(3)
            mode = mode % 4 if style.visible else _INVISIBLE
            known[key] = Ink(face, Matrix(a, b, c, d, 0, baseline), (red, green, blue), mode)
        inks += [known[key]] * len(list(same))
    return inks


def _advance(ink: Ink, codes: Sequence[Code]) -> float:
    return sum([code.width for code in codes]) * ink.shape.a


def _run(ink: Ink, placed: list[tuple[Piece, float]], stream: Stream) -> str:
    pen = start = placed[0][1]
    items = ""
    for piece, x in placed:
        if abs(x - pen) > 0.001:
            items += f" {number(1000 * (pen - x) / ink.shape.a, 1)} "
        items += f"<{b''.join([code.code for code in piece.codes]).hex()}>"
        pen = x + _advance(ink, piece.codes)
    colour, font = colour_of(ink.colour), stream.font_name(ink.face)
    matrix = ink.shape._replace(e=round(start, 2))
    stroke = f"{colour} RG {number(ink.shape.a / 35, 2)} w " if ink.mode in (1, 2) else ""
    return (
        f"{colour} rg {stroke}{number(ink.mode)} Tr {font} 1 Tf {matrix} Tm "
        f"[{items.replace('><', '')}] TJ"
    )


@cache
def colour_of(colour: Colour) -> str:
    return " ".join(number(channel / 255, 3) for channel in colour)
