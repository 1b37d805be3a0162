"""The glyphs that a content stream shows, and which of them printed which character.

They are held in runs, a list for each property: an object for each glyph would cost most of the
time that a page takes.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import accumulate
from operator import attrgetter, sub
from typing import NamedTuple

from service.model.geometry import Matrix, number
from service.pdf.edit.content import Operand
from service.pdf.edit.fonts import Code, Face
from service.pdf.edit.lettering import Characters
from service.pdf.edit.states import Paint

INVISIBLE = 3  # the text rendering mode
_REACH = 0.08  # in ems, from a character to its glyph
_NO_WIDTH = 0.01
_WIDTH, _CODE = attrgetter("width"), attrgetter("code")


class UneditableError(Exception):
    """The page has to be made again as a picture."""


class Glyphs(NamedTuple):
    """Glyphs that differ only in their code and their place along the line."""

    face: Face
    codes: Sequence[Code]
    lefts: Sequence[float]
    matrix: Matrix  # from the em square to the line's frame; `f` is the baseline
    mode: float
    paint: Paint
    pen_width: float  # in points


class Shown(NamedTuple):
    """What one operator shows. Distances are in ems from where it begins."""

    face: Face
    codes: list[Code]
    starts: list[float]
    kerning: dict[int, list[float]]  # by the glyph that it comes before
    advance: float

    @classmethod
    def of(
        cls, items: Iterable[Operand], face: Face, between_letters: float, between_words: float
    ) -> "Shown":
        codes: list[Code] = []
        starts = [0.0]  # the last one is where the next glyph will stand
        kerning: dict[int, list[float]] = {}
        for item in items:
            if isinstance(item, float):
                starts[-1] -= item / 1000
                kerning.setdefault(len(codes), []).append(item)
            elif isinstance(item, bytes):
                own = face.decode(item)
                steps: Iterable[float] = map(_WIDTH, own)
                if between_letters or between_words:
                    steps = [
                        code.width + (between_words if code.code == b" " else between_letters)
                        for code in own
                    ]
                codes += own
                starts += accumulate(steps, initial=starts.pop())
        advance = starts.pop()
        return cls(face, codes, starts, kerning, advance)

    def source(self, part: slice) -> str:
        """The inside of a TJ array that shows these glyphs again."""
        strings = list(map(_CODE, self.codes[part]))
        if not self.kerning:
            return f"<{b''.join(strings).hex()}>"
        text = strings[0].hex()
        for n, string in enumerate(strings[1:], part.start + 1):
            if n in self.kerning:
                text += f"> {' '.join(map(number, self.kerning[n]))} <"
            text += string.hex()
        return f"<{text}>"

    def placed(
        self, part: slice, framed: Matrix, mode: float, paint: Paint, pen_width: float
    ) -> list[Glyphs]:
        """`framed` leads from the em square at the operator's start to the line's frame."""
        codes, starts = self.codes[part], self.starts[part]
        scale, slope, _, _, x, _ = framed
        lefts = [start * scale + x for start in starts]
        if abs(slope) < 1e-4 * abs(scale):
            return [Glyphs(self.face, codes, lefts, framed, mode, paint, pen_width)]
        return [
            Glyphs(self.face, [code], [left], framed.shifted(start), mode, paint, pen_width)
            for code, left, start in zip(codes, lefts, starts, strict=True)
        ]


def matched(
    text: str, chars: Characters, glyphs: Sequence[Glyphs]
) -> tuple[list[Code | None], list[int]]:
    """Each character's code, and the run that it is in.

    A space or the second letter of a ligature has no code, and takes the run before it.
    A line is not set again unless its characters and its glyphs account for each other.
    """
    codes: list[Code] = []
    lefts: list[float] = []
    runs: list[int] = []
    for position, run in enumerate(glyphs):
        codes += run.codes
        lefts += run.lefts
        runs += [position] * len(run.codes)
    printed = [n for n, character in enumerate(text) if character != " "]
    inked = [n for n, code in enumerate(codes) if not code.blank]
    apart = map(sub, map(chars.lefts.__getitem__, printed), map(lefts.__getitem__, inked))
    if len(printed) == len(inked) and max(map(abs, apart), default=0) < _NO_WIDTH:
        own = dict(zip(printed, inked, strict=True))
    else:
        places = [(left, glyphs[run].matrix.f) for left, run in zip(lefts, runs, strict=True)]
        own = _by_place(printed, chars, codes, places)
        # For a bold look, a glyph may be printed twice and read once.
        taken = {(codes[n], round(lefts[n]) + off) for n in own.values() for off in (-1, 0, 1)}
        unread = any((codes[n], round(lefts[n])) not in taken for n in inked)
        ends = [(lefts[n], lefts[n] + codes[n].width * glyphs[runs[n]].matrix.a) for n in inked]
        alone = ((chars.lefts[n] + chars.rights[n]) / 2 for n in printed if n not in own)
        if unread or not all(any(a - 0.5 < x < b + 0.5 for a, b in ends) for x in alone):
            raise UneditableError
    last = 0
    return (
        [codes[own[n]] if n in own else None for n in range(len(text))],
        [runs[last := own.get(n, last)] for n in range(len(text))],
    )


def _by_place(
    printed: list[int],
    chars: Characters,
    codes: Sequence[Code],
    places: Sequence[tuple[float, float]],
) -> dict[int, int]:
    """From character to the nearest glyph, where they do not simply pair off in order."""
    free = sorted((*place, glyph) for glyph, place in enumerate(places))
    own: dict[int, int] = {}
    # Letters choose first, since a zero-width character shares its place with the next one.
    for n in sorted(printed, key=partial(_has_no_width, chars)):
        left, reach = chars.lefts[n], _REACH * chars.styles[n].size
        first, last = (bisect_left(free, (left + step,)) for step in (-reach, reach))
        near = [
            (codes[glyph].blank, math.hypot(x - left, y - chars.baselines[n]), at)
            for at, (x, y, glyph) in enumerate(free[first:last], first)
            if not (codes[glyph].blank and _has_no_width(chars, n))
        ]
        if near:
            own[n] = free.pop(min(near)[2])[2]
    return own


def _has_no_width(chars: Characters, n: int) -> bool:
    return chars.rights[n] - chars.lefts[n] < _NO_WIDTH
