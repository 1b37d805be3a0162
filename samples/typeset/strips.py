"""Strips: full-width slices that a page break never cuts, such as a line or a table row.

Within a strip, x runs right from the left margin and y runs down from the top of the strip.
"""

from dataclasses import dataclass, replace

from samples.document import Heading
from samples.text import Segment
from samples.typeset.style import Font


@dataclass(frozen=True, slots=True)
class Run:
    """Text on the baseline y, with the marked segments that start in it."""

    x: float
    y: float
    text: str
    font: Font
    marked: tuple[Segment, ...] = ()
    word_space: float = 0


@dataclass(frozen=True, slots=True)
class Rule:
    x0: float
    y0: float
    x1: float
    y1: float
    colour: str


@dataclass(frozen=True, slots=True)
class Shade:
    x: float
    width: float
    height: float
    colour: str


Shape = Run | Rule | Shade


@dataclass(frozen=True, slots=True)
class Strip:
    """`repeat` is set above the strip when it opens a page: a table's caption and header."""

    height: float
    shapes: tuple[Shape, ...]
    space_before: float = 0
    keep_with_next: bool = False
    repeat: tuple["Strip", ...] = ()
    heading: Heading | None = None

    def moved_right(self, by: float) -> "Strip":
        shapes = (
            replace(s, x0=s.x0 + by, x1=s.x1 + by)
            if isinstance(s, Rule)
            else replace(s, x=s.x + by)
            for s in self.shapes
        )
        return replace(self, shapes=tuple(shapes)) if by else self
