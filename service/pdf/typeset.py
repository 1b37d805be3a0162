"""Sets an edited line again: kept glyphs, new text on a tint, and boxes of one width."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from service.pdf.erasing import Glyph, Slot
from service.pdf.fonts import Code, Face, Fonts
from service.pdf.frames import Matrix, number, to_frame
from service.pdf.lines import Char, PrintedLine, Style
from service.pdf.room import Room
from service.pdf.streams import Stream
from service.rewrite.edits import Edit, Look

Colour = tuple[int, int, int]

# In ems.
_BOX_WIDTH, _BOX_MARGIN, _LABEL_SIZE = 2.3, 0.06, 0.72
_ABOVE, _BELOW = 0.78, 0.2
_SPACE = 0.26
_NARROWEST = 0.68
_MOST_STRETCH = 2.5
_INVISIBLE = 3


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
    """Glyphs in one ink, a space, or a box with its label."""

    ink: Ink
    codes: Sequence[Code]
    width: float
    look: Look = Look.PLAIN
    is_space: bool = False


class Typesetter:
    def __init__(self, fonts: Fonts, palette: Palette) -> None:
        self._fonts, self._palette = fonts, palette

    def set_line(
        self, printed: PrintedLine, edits: Sequence[Edit], slot: Slot, room: Room
    ) -> float:
        """Draw the line into its slot, and return where it now ends."""
        assert slot.stream is not None
        line = printed.line
        pieces = list(self._pieces(printed, edits, slot.glyphs))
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
        place = Matrix(across, 0, 0, down, left, line.baseline * (1 - down))
        body = self.drawing(pieces, line.baseline, line.size, slot.stream, slot.underlined)
        matrix = place.then(to_frame(line.angle)).then(slot.from_user)
        slot.stream.parts[slot.position] = f"q {matrix} cm {body} Q".encode()
        return left + width

    def drawing(
        self,
        pieces: Sequence[Piece],
        baseline: float,
        size: float,
        stream: Stream,
        underlined: bool = False,
    ) -> str:
        fills, text, x = [], [], 0.0
        top, height = number(baseline - _ABOVE * size), number((_ABOVE + _BELOW) * size)
        for piece in pieces:
            inset = _BOX_MARGIN * size if piece.look.is_box else 0
            if piece.look is not Look.PLAIN and piece.ink.mode != _INVISIBLE:
                fill = _colour(self._palette.fill(piece.look))
                fills.append(
                    f"{fill} rg {number(x + inset)} {top} {number(piece.width - 2 * inset)} "
                    f"{height} re f"
                )
            label_inset = (
                (piece.width - _advance(piece.ink, piece.codes)) / 2 if piece.look.is_box else 0
            )
            text.append((piece, x + label_inset))
            x += piece.width
        if underlined and pieces:
            rule = f"0 {number(baseline + 0.1 * size)} {number(x)} {number(0.05 * size)} re f"
            fills.append(f"{_colour(pieces[0].ink.colour)} rg {rule}")
        runs = (_run(ink, list(group), stream) for ink, group in groupby(text, lambda t: t[0].ink))
        return (
            f"{' '.join(fills)} {number(size / 35)} w BT 0 Tc 0 Tw 100 Tz 0 Ts {' '.join(runs)} ET"
        )

    def box(self, edit: Edit, baseline: float, size: float, mode: float = 0) -> Piece:
        face, label = self._fonts.standard("Helvetica"), _LABEL_SIZE * size
        ink = Ink(
            face,
            Matrix(label, 0, 0, -label, 0, baseline - 0.03 * size),
            self._palette.label(edit.look),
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
        self, printed: PrintedLine, edits: Sequence[Edit], glyphs: Sequence[Glyph]
    ) -> Iterator[Piece]:
        line, chars = printed
        own = _match(chars, glyphs)
        inks = _inks(chars, own, glyphs[0])
        at = 0
        for edit in [*edits, Edit(len(chars), len(chars), "", Look.PLAIN)]:
            for n in range(at, edit.start):
                if glyph := own.get(n):
                    yield Piece(inks[n], [glyph.code], _advance(inks[n], [glyph.code]))
                elif chars[n].text == " ":
                    yield self._space(
                        inks[n + 1 if any(e.end == n for e in edits) else n], chars[n].style
                    )
            if edit.look.is_box:
                yield self.box(
                    edit,
                    line.baseline,
                    line.size,
                    _INVISIBLE if not chars[edit.start].style.visible else 0,
                )
            elif edit.text:
                yield self.words(edit.text, inks[edit.start], chars[edit.start].style, edit.look)
            at = edit.end

    def _space(self, ink: Ink, style: Style) -> Piece:
        space = self.words(" ", ink, style, Look.PLAIN)
        return space._replace(is_space=True, width=space.width or _SPACE * style.size)


def _match(chars: Sequence[Char], glyphs: Sequence[Glyph]) -> dict[int, Glyph]:
    """Each character's glyph. The second letter of a ligature has none."""
    free = sorted(glyphs, key=lambda glyph: glyph.matrix.e)
    lefts = [glyph.matrix.e for glyph in free]
    own: dict[int, Glyph] = {}
    used: set[int] = set()
    # Letters choose first, since a zero-width character shares its place with the next one.
    for n, char in sorted(enumerate(chars), key=lambda item: item[1].right - item[1].left < 0.01):
        if char.text == " ":
            continue
        reach = 0.08 * char.style.size
        for position in range(bisect_left(lefts, char.left - reach), len(free)):
            if lefts[position] > char.left + reach:
                break
            blank = free[position].code.blank and char.right - char.left < 0.01
            if position not in used and not blank:
                used.add(position)
                own[n] = free[position]
                break
    return own


def _inks(chars: Sequence[Char], own: dict[int, Glyph], glyph: Glyph) -> list[Ink]:
    inks: list[Ink] = []
    for n, char in enumerate(chars):
        glyph = own.get(n, glyph)
        a, b, c, d, _, baseline = (round(value, 3) for value in glyph.matrix)
        red, green, blue = char.style.colour.to_bytes(3)
        mode = glyph.mode % 4 if char.style.visible else _INVISIBLE
        inks.append(Ink(glyph.face, Matrix(a, b, c, d, 0, baseline), (red, green, blue), mode))
    return inks


def _advance(ink: Ink, codes: Sequence[Code]) -> float:
    return sum(code.width for code in codes) * ink.shape.a


def _run(ink: Ink, placed: list[tuple[Piece, float]], stream: Stream) -> str:
    pen = start = placed[0][1]
    items = ""
    for piece, x in placed:
        if abs(x - pen) > 0.001:
            items += f" {number(1000 * (pen - x) / ink.shape.a)} "
        items += f"<{b''.join(code.code for code in piece.codes).hex()}>"
        pen = x + _advance(ink, piece.codes)
    colour, font = _colour(ink.colour), stream.font_name("", ink.face.dictionary)
    matrix = ink.shape._replace(e=start)
    return (
        f"{colour} rg {colour} RG {number(ink.mode)} Tr {font} 1 Tf {matrix} Tm "
        f"[{items.replace('><', '')}] TJ"
    )


def _colour(colour: Colour) -> str:
    return " ".join(number(channel / 255) for channel in colour)
