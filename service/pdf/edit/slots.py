"""What is taken out of a page: a line's glyphs, and the marks that belong to its words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from nlp_models.text import Box, Line
from service.model.geometry import Matrix, number, to_frame
from service.pdf.edit.glyphs import Glyphs, Shown
from service.pdf.edit.lettering import Characters
from service.pdf.edit.states import EVERYWHERE
from service.pdf.edit.streams import Stream

THIN = 2  # points
_SAME_PLACE = 0.05
# In ems from the baseline. The underline of the line above lies just beyond a rule's reach.
_HIGHEST, _HIGHEST_RULE, _LOWEST, _TRAILING_SPACE = 1.3, 0.9, 0.45, 0.4


class Fate(Enum):
    """Of a glyph that is in no slot."""

    STAYS = auto()
    GOES = auto()


@dataclass(eq=False)
class Slot:
    """A line to take out. The eraser fills in the second group of fields."""

    line: Line
    baselines: frozenset[float]
    margins: tuple[float, float]  # as far as its neighbours on either side
    places: list[tuple[float, float]] | None  # of its characters, if another line lies over it
    in_place: bool = True  # something may be drawn where it stood

    glyphs: list[Glyphs] = field(default_factory=list)
    bounds: Box = EVERYWHERE  # in the line's frame: where a drawing in its place can show
    cut_at: float = EVERYWHERE.right  # where a clip cut it off
    stream: Stream | None = None
    position: int = 0
    turn: int = 0  # orders the slots as the stream shows them
    from_user: Matrix = field(default_factory=Matrix)

    @classmethod
    def of(
        cls, line: Line, chars: Characters, margins: tuple[float, float], overprinted: bool
    ) -> "Slot":
        baselines = frozenset(round(y, 2) for y in chars.baselines)
        places = zip(line.text, chars.lefts, chars.baselines, strict=True)
        own = [(x, y) for character, x, y in places if character != " "] if overprinted else None
        return cls(line, baselines, margins, own)

    def claims(self, x: float, y: float) -> bool:
        """Each character takes one glyph, so that a second printing is left for its own line."""
        for at, (left, baseline) in enumerate(self.places or ()):
            if abs(left - x) < _SAME_PLACE > abs(baseline - y):
                assert self.places is not None
                del self.places[at]
                return True
        return self.places is None

    def fill(self, drawing: str) -> None:
        """`drawing` is in the line's frame."""
        assert self.stream is not None
        matrix = to_frame(self.line.angle).then(self.from_user)
        self.stream.parts[self.position] = f"q {matrix} cm {drawing} Q".encode("latin-1")

    def draw_form(self, name: str) -> None:
        assert self.stream is not None
        self.stream.wanted.append(name)
        self.fill(f"/{name} Do")


class Rider(NamedTuple):
    """An underline, a strike, a highlight, a sign or a small picture, in its line's frame."""

    box: Box
    look: str  # the operators that set its colours
    steps: Sequence[tuple[Sequence[float], str]]  # the operands and operator of each
    ending: str  # the operator that paints it
    matrix: Matrix | None = None  # of a picture

    @property
    def is_thin(self) -> bool:
        return self.box.bottom - self.box.top < THIN

    @property
    def is_bar(self) -> bool:
        """One level line or one upright rectangle, which may be made any length."""
        xs = {x for figures, _ in self.steps for x in figures[::2]}
        ys = {y for figures, _ in self.steps for y in figures[1::2]}
        points = {tuple(figures) for figures, _ in self.steps if figures}
        return len(xs) == 2 and len(ys) <= 2 and len(points) == 2 * len(ys)

    def drawing(self, x: float, y: float) -> str:
        """Moved by so much."""
        if self.matrix is not None:
            moved = (number(own, 2) for own in self.matrix.then(Matrix(e=x, f=y)))
            return f"q {self.look} {' '.join(moved)} cm {self.ending} Q"
        path = " ".join(
            " ".join([*(number(v + (x, y)[n % 2], 2) for n, v in enumerate(figures)), operator])
            for figures, operator in self.steps
        )
        return f"q {self.look} {path} {self.ending} Q"


@dataclass(eq=False)
class Strip:
    """The band in which a row's marks lie. The eraser collects them."""

    line: Line
    takes_pictures: bool
    riders: list[Rider] = field(default_factory=list)
    is_stuck: bool = False  # it has a mark that cannot move, so neither can its words

    def holds(self, box: Box) -> bool:
        line = self.line
        # A cell's rule may stand just beyond the last word, where a highlight may still reach.
        beyond = _TRAILING_SPACE * line.size if box.right - box.left > THIN else 0
        across = line.left - min(1, beyond) <= box.left and box.right <= line.right + beyond
        return across and is_level_with(line, box)


def is_level_with(line: Line, box: Box) -> bool:
    above, below = ((y - line.baseline) / line.size for y in (box.top, box.bottom))
    if box.bottom - box.top < THIN:
        return above >= -_HIGHEST_RULE and below <= _LOWEST
    return above >= -_HIGHEST and below <= _LOWEST and -0.8 < (above + below) / 2 < 0.3


def fates(shown: Shown, framed: Matrix, slots: list[Slot]) -> Iterator[tuple[Slot | Fate, slice]]:
    """The glyphs in runs that share a fate."""
    everything = slice(0, len(shown.codes))
    if not slots:
        yield Fate.STAYS, everything
        return
    scale, x = framed.a, framed.e
    glyphs = list(zip(shown.codes, shown.starts, strict=True))
    middles = [x + (start + code.width / 2) * scale for code, start in glyphs]
    first, last = min(middles), max(middles)
    extents = [(slot.line.left - 0.05, slot.line.right + 0.05, slot) for slot in slots]
    extents = [extent for extent in extents if extent[0] <= last and first <= extent[1]]
    for left, right, slot in extents[:1]:
        if left <= first and last <= right and slot.places is None:
            yield slot, everything
            return

    def fate_of(n: int) -> Slot | Fate:
        code, start = glyphs[n]
        for left, right, slot in extents:
            if left <= middles[n] <= right and (code.blank or slot.claims(*framed.point(start, 0))):
                return slot
        # Spaces beside a line would show how long it was.
        beside = (slot.margins[0] <= x + start * scale < slot.margins[1] for slot in slots)
        return Fate.GOES if code.blank and any(beside) else Fate.STAYS

    for fate, group in groupby(range(len(glyphs)), fate_of):
        run = list(group)
        yield fate, slice(run[0], run[-1] + 1)
