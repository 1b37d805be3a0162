"""Sets an edited line again: kept glyphs, new text on a tint, and boxes of one width."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, groupby
from typing import NamedTuple

from nlp_models.text import Line
from service.geometry import Matrix, number, to_frame
from service.pdf.erasing import Glyph, Slot
from service.pdf.fonts import Code, Face, Fonts
from service.pdf.lines import Style, Word
from service.pdf.room import Room
from service.pdf.streams import Stream
from service.rewrite.edits import Edit, Look

Colour = tuple[int, int, int]

# In ems.
_BOX_WIDTH, _BOX_MARGIN, _LABEL_SIZE = 2.3, 0.06, 0.72
_ABOVE, _BELOW = 0.78, 0.2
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
    came_from: float = 0  # where it began on the old line


class Typesetter:
    def __init__(self, fonts: Fonts, palette: Palette) -> None:
        self._fonts, self.palette = fonts, palette

    def set_line(
        self, line: Line, chars: Sequence[Word], edits: Sequence[Edit], slot: Slot, room: Room
    ) -> tuple[list[float], list[float]]:
        """Draw the line into its slot. Returns where its pieces stood, and where they now stand."""
        assert slot.stream is not None
        pieces = list(self._pieces(line, chars, edits, slot.glyphs))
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
        if any(piece.codes for piece in pieces):
            place = Matrix(across, 0, 0, down, left, line.baseline * (1 - down))
            body = self.drawing(pieces, line.baseline, line.size, slot.stream, slot.underlined)
            matrix = place.then(to_frame(line.angle)).then(slot.from_user)
            slot.stream.parts[slot.position] = f"q {matrix} cm {body} Q".encode()
        new = list(accumulate((piece.width * across for piece in pieces), initial=left))
        return [*(piece.came_from for piece in pieces), line.right], new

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
        self, line: Line, chars: Sequence[Word], edits: Sequence[Edit], glyphs: Sequence[Glyph]
    ) -> Iterator[Piece]:
        own = _match(chars, glyphs)
        inks = _inks(chars, own, glyphs[0])
        kinds = list(zip(inks, [char.text == " " for char in chars], strict=True))
        at = 0
        for edit in [*edits, Edit(len(chars), len(chars), "", Look.PLAIN)]:
            for (ink, is_space), run in groupby(range(at, edit.start), kinds.__getitem__):
                first, *rest = run
                if is_space:  # in the ink of the words that stay
                    beside = min(first + 1, len(chars) - 1) if first == at else first
                    piece = self.words(" ", inks[beside], chars[beside].style, Look.PLAIN)
                    yield Piece(*piece[:4], True, chars[first].left)
                else:
                    codes = [own[n].code for n in (first, *rest) if n in own]
                    yield Piece(ink, codes, _advance(ink, codes), came_from=chars[first].left)
            at = edit.end
            if edit.start == edit.end:
                continue
            char, ink = chars[edit.start], inks[edit.start]
            if edit.look is Look.GAP:
                yield Piece(ink, [], chars[edit.end - 1].right - char.left, came_from=char.left)
            elif edit.look.is_box:
                mode = 0 if char.style.visible else _INVISIBLE
                yield self.box(edit, line.baseline, line.size, mode)._replace(came_from=char.left)
            elif edit.text:
                yield self.words(edit.text, ink, char.style, edit.look)._replace(
                    came_from=char.left
                )


def _match(chars: Sequence[Word], glyphs: Sequence[Glyph]) -> dict[int, Glyph]:
    """Each character's glyph. The second letter of a ligature has none."""
    free = sorted(glyphs, key=lambda glyph: glyph.matrix.e)
    lefts = [glyph.matrix.e for glyph in free]
    own: dict[int, Glyph] = {}
    used: set[int] = set()
    # Letters choose first, since a zero-width character shares its place with the next one.
    printed = [item for item in enumerate(chars) if item[1].text != " "]
    for n, char in sorted(printed, key=lambda item: item[1].right - item[1].left < 0.01):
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


def _inks(chars: Sequence[Word], own: dict[int, Glyph], glyph: Glyph) -> list[Ink]:
    inks: list[Ink] = []
    known: dict[tuple[object, ...], Ink] = {}
    last: tuple[object, ...] = ()
    for n, char in enumerate(chars):
        face, _, (a, b, c, d, _, baseline), mode = glyph = own.get(n, glyph)
        if last == (last := (face, a, b, c, d, baseline, mode, char.style)):
            inks.append(inks[-1])
            continue
        key = glyph.face, glyph.matrix[:4], round(glyph.matrix.f, 2), glyph.mode, char.style
        if key not in known:
            a, b, c, d, _, baseline = (round(value, 3) for value in glyph.matrix)
            red, green, blue = char.style.colour.to_bytes(3)
            mode = glyph.mode % 4 if char.style.visible else _INVISIBLE
            known[key] = Ink(glyph.face, Matrix(a, b, c, d, 0, baseline), (red, green, blue), mode)
        inks.append(known[key])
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
