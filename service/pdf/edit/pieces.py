"""Takes a line apart into what it is set from again: kept words, new text, boxes and spaces."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple
from unicodedata import normalize

from nlp_models.text import Line
from service.model.edits import Edit, Look
from service.model.geometry import Matrix, number
from service.pdf.edit.fonts import Code, Face, Fonts
from service.pdf.edit.glyphs import INVISIBLE, Glyphs, matched
from service.pdf.edit.lettering import Characters
from service.pdf.edit.slots import Rider
from service.pdf.edit.states import Paint
from service.pdf.read.lines import Style

Colour = tuple[int, int, int]

# In ems.
_BOX_WIDTH, _LABEL_SIZE = 2.3, 0.72
_LEAST_SPACING, _LEAST_SHIFT = 0.03, 0.1  # less is kerning or rounding, which may tell of a value
_LIGHT = 150  # of 255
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
    shape: Matrix  # from the em square to the frame; `f` is the drop from the row's baseline
    paint: Paint = Paint()
    mode: float = 0
    pen_width: float = 0
    is_light: bool = False


class Band(NamedTuple):
    """A rule, a highlight or a link that runs along words. Heights are from the baseline."""

    top: float
    bottom: float
    look: str = ""
    ending: str = ""  # the operator that paints it
    link: int | None = None  # by position among the page's annotations


class Piece(NamedTuple):
    """Glyphs in one ink, a lone space, a box with its label, or room for something else."""

    ink: Ink
    codes: Sequence[Code]
    width: float
    look: Look = Look.PLAIN
    left: float = 0  # where it stood
    right: float = 0
    text: str = ""
    is_new: bool = False
    gaps: Sequence[float] = ()  # after each glyph, in points
    bands: tuple[Band, ...] = ()
    riders: tuple[tuple[Rider, float, float], ...] = ()  # each with its way to the piece's start

    @property
    def is_space(self) -> bool:
        return self.text == " "

    @property
    def advance(self) -> float:
        """Of its glyphs alone."""
        return advance(self.ink, self.codes)


class Letterer:
    """Makes the pieces that the page did not have."""

    def __init__(self, fonts: Fonts, palette: Palette) -> None:
        self._fonts, self.palette = fonts, palette

    def plain(self, text: str, size: float, look: Look, visible: bool) -> Piece:
        """Text for a line that has no font of its own."""
        style = Style("Helvetica", 0, size, 0, visible, False)
        return self.words(text, self.twin_ink(style), style, look)

    def twin_ink(self, style: Style, drop: float = 0) -> Ink:
        red, green, blue = style.colour.to_bytes(3)
        paint = Paint(f"{colour_of((red, green, blue))} rg")
        shape = Matrix(style.size, 0, 0, -style.size, 0, drop)
        mode = 0 if style.visible else INVISIBLE
        return Ink(self._fonts.twin(style), shape, paint, mode, is_light=_is_light(style))

    def box(self, edit: Edit, size: float, like: Ink | None = None) -> Piece:
        """As faint, or as hidden, as the text that it is `like`."""
        face, label = self._fonts.standard("Helvetica"), _LABEL_SIZE * size
        fill = f"{colour_of(self.palette.label(edit.look))} rg"
        ink = Ink(
            face,
            Matrix(label, 0, 0, -label, 0, -0.03 * size),
            Paint(fill, blending=like.paint.blending if like else ""),
            INVISIBLE if like and like.mode == INVISIBLE else 0,
        )
        codes = face.encode(edit.text) or []
        return Piece(ink, codes, _BOX_WIDTH * size, edit.look, text=edit.text, is_new=True)

    def words(self, text: str, ink: Ink, style: Style, look: Look, spacing: float = 0) -> Piece:
        """In the ink's own font if that has every glyph, else in its twin."""
        codes = ink.face.encode(text)
        if codes is None:
            twin = self.twin_ink(style, ink.shape.f)
            ink = ink._replace(face=twin.face, shape=twin.shape)
            codes = [code for c in normalize("NFC", text) for code in _nearest(ink.face, c)]
        gaps = [spacing] * len(codes) if spacing else ()
        return Piece(ink, codes, advance(ink, codes) + sum(gaps), look, 0, 0, text, True, gaps)

    def in_twin_font(self, line: Line, chars: Characters, baseline: float) -> "Printed":
        """A line whose own glyphs cannot be had."""
        drops = (round(y - baseline, 1) for y in chars.baselines)
        inks = list(map(cache(self.twin_ink), chars.styles, drops))
        codes = [
            _as_one(_nearest(ink.face, character))
            for character, ink in zip(line.text, inks, strict=True)
        ]
        return Printed(line, chars, codes, inks, keeps_shifts=False)


class Printed(NamedTuple):
    """A line, with each character's glyph and ink."""

    line: Line
    chars: Characters
    codes: Sequence[Code | None]
    inks: Sequence[Ink]
    keeps_shifts: bool = True

    @classmethod
    def of(
        cls, line: Line, chars: Characters, glyphs: Sequence[Glyphs], row: Line, slope: float
    ) -> "Printed":
        codes, runs = matched(line.text, chars, glyphs)
        inks: list[Ink] = []
        known: dict[Ink, Ink] = {}
        for (run, style), same in groupby(zip(runs, chars.styles, strict=True)):
            face, _, lefts, matrix, mode, paint, pen_width = glyphs[run]
            a, _, c, d = (round(value, 4) for value in matrix[:4])
            drop = round(matrix.f - row.baseline - slope * (lefts[0] - row.left), 2)
            shape = Matrix(a, 0, c, d, 0, 0 if abs(drop) < 0.05 else drop)
            pen_width = round(pen_width, 2) if mode in (1, 2) else 0
            ink = Ink(face, shape, paint, mode, pen_width, _is_light(style))
            inks += [known.setdefault(ink, ink)] * len(list(same))
        return cls(line, chars, codes, inks)

    def pieces(
        self, edits: Sequence[Edit], letterer: Letterer, cuts: Sequence[float], justified: bool
    ) -> Iterator[Piece]:
        """A word is divided at the `cuts`, where a mark may begin or end within it."""
        line, chars, _, inks, _ = self
        spacing, length, at = self._spacing(justified), len(line.text), 0
        for edit in [*edits, Edit(length, length, "", Look.PLAIN)]:
            for found in _WORD_OR_SPACE.finditer(line.text, at, edit.start):
                start, end = found.span()
                if found[0] != " ":
                    yield from self._word(start, end, spacing, cuts)
                    continue
                beside = min(end, length - 1) if start == at else start  # in the ink that stays
                space = letterer.words(" ", inks[beside], chars.styles[beside], Look.PLAIN, spacing)
                yield Piece(
                    *space[:4], chars.lefts[start], chars.rights[start], " ", False, space.gaps
                )
            at = edit.end
            if edit.start == edit.end:
                if edit.text:  # from the line below
                    added = letterer.words(edit.text, inks[0], chars.styles[0], edit.look, spacing)
                    yield added._replace(left=line.right, right=line.right)
                continue
            ink, style = inks[edit.start], chars.styles[edit.start]
            left, right = chars.lefts[edit.start], max(chars.rights[edit.start : edit.end])
            if edit.look is Look.GAP:
                yield Piece(ink, [], right - left, Look.GAP, left, right, is_new=True)
            elif edit.look.is_box:
                yield letterer.box(edit, line.size, ink)._replace(left=left, right=right)
            elif edit.text:
                new = letterer.words(edit.text, ink, style, edit.look, spacing)
                yield new._replace(left=left, right=right)

    def _gaps(self, glyphs: Sequence[int]) -> list[float]:
        """After each glyph of a word. An accent or a fraction's lower half steps back."""
        lefts = [self.chars.lefts[n] for n in glyphs]
        rights = [
            left + code.width * self.inks[n].shape.a
            for n, left in zip(glyphs, lefts, strict=True)
            if (code := self.codes[n])
        ]
        return [stop - right for stop, right in zip([*lefts[1:], max(rights)], rights, strict=True)]

    def _spacing(self, justified: bool) -> float:
        """Between all letters. In a justified line, a little of it depends on the other words."""
        word = max(_WORD_OR_SPACE.finditer(self.line.text), key=lambda found: len(found[0]))
        glyphs = [n for n in range(*word.span()) if self.codes[n]]
        if len(glyphs) < 3 or not self.keeps_shifts:
            return 0
        ems = round(median(self._gaps(glyphs)[:-1]) / self.line.size, 2)
        return ems * self.line.size * (abs(ems) >= (_LEAST_SHIFT if justified else _LEAST_SPACING))

    def _word(self, start: int, end: int, spacing: float, cuts: Sequence[float]) -> Iterator[Piece]:
        line, (lefts, rights, *_), _, inks, _ = self
        text, ink, least = line.text[start:end], inks[start], _LEAST_SHIFT * line.size
        codes = list(filter(None, self.codes[start:end]))
        width, left, right = advance(ink, codes), lefts[start], max(rights[start:end])
        cuts = [x for x in cuts if left + least < x < right - least]
        alike = inks[start:end].count(ink) == end - start
        as_printed = abs(right - left - width) < least or not self.keeps_shifts
        if not codes or (alike and as_printed and not spacing and not cuts):
            yield Piece(ink, codes, width, Look.PLAIN, left, right, text)
            return
        glyphs = [n for n in range(start, end) if self.codes[n]]
        shifts = self._gaps(glyphs) if self.keeps_shifts else [0.0] * len(glyphs)
        shifts[-1] += spacing
        gaps = {
            n: spacing if abs(shift - spacing) < least else round(shift, 1)
            for n, shift in zip(glyphs, shifts, strict=True)
        }

        def kind(n: int) -> tuple[Ink, int]:
            return inks[n], sum(x < (lefts[n] + rights[n]) / 2 for x in cuts)

        parts = [list(same) for _, same in groupby(glyphs, kind)]
        for part, (first, stop) in zip(
            parts, pairwise([start, *(part[0] for part in parts[1:]), end]), strict=True
        ):
            own, codes = [gaps[n] for n in part], [code for n in part if (code := self.codes[n])]
            ink, extent = inks[part[0]], (lefts[part[0]], max(rights[first:stop]))
            width, text = advance(ink, codes) + sum(own), line.text[first:stop]
            yield Piece(
                ink, codes, width, Look.PLAIN, *extent, text, False, own if any(own) else ()
            )


def advance(ink: Ink, codes: Sequence[Code]) -> float:
    return sum([code.width for code in codes]) * ink.shape.a


@cache
def colour_of(colour: Colour) -> str:
    return " ".join(number(channel / 255, 3) for channel in colour)


def _is_light(style: Style) -> bool:
    red, green, blue = style.colour.to_bytes(3)
    return 0.3 * red + 0.59 * green + 0.11 * blue > _LIGHT


def _nearest(face: Face, character: str) -> list[Code]:
    """A ligature's letters, or a letter without its accent, or else a question mark."""
    plain = normalize("NFKD", character).encode("ascii", "ignore").decode()
    return face.encode(character) or face.encode(plain) or face.encode("?") or []


def _as_one(codes: Sequence[Code]) -> Code:
    return Code(b"".join(own.code for own in codes), sum(own.width for own in codes), False)
