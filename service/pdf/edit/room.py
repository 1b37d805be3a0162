"""Where a line may be set again. None of it depends on the words that are being removed."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from nlp_models.text import Box, Line
from service.model.geometry import to_frame
from service.pdf.edit.shapes import Shapes

SAME = 0.7  # points
_CELL_PADDING = 1.5
_LEAST_MARGIN = 18
_PEER_LINES = 9
_GAP = 0.4  # in ems, from a neighbour


class Alignment(Enum):
    """The share of a line's length that lies before its anchor."""

    LEFT = 0.0
    CENTRE = 0.5
    RIGHT = 1.0


_SHARES = [(alignment, alignment.value) for alignment in Alignment]


class Room(NamedTuple):
    left: float
    right: float
    anchor: float
    alignment: Alignment
    justified: bool

    @classmethod
    def as_it_stands(cls, line: Line) -> "Room":
        return cls(line.left, line.right + SAME, line.left, Alignment.LEFT, justified=False)


class PageRoom:
    def __init__(
        self,
        lines: Sequence[Line],
        edited: Collection[int],
        bounds: Box,
        shapes: Shapes,
        covers: Sequence[Box] = (),
    ) -> None:
        """`bounds` and `covers` are in user space."""
        self._bounds, self._edited, self._shapes, self._covers = bounds, edited, shapes, covers
        self._alignments: dict[int, Alignment] = {}
        self._right_end = {line.number: line.right for line in lines}
        self._by_angle: dict[int, list[Line]] = defaultdict(list)
        for line in sorted(lines, key=lambda line: line.baseline):
            self._by_angle[line.angle].append(line)
        self._baselines = {
            angle: [line.baseline for line in peers] for angle, peers in self._by_angle.items()
        }
        self._measures = {
            angle: self._measure(peers, edited) for angle, peers in self._by_angle.items()
        }

    def _measure(self, peers: Sequence[Line], edited: Collection[int]) -> tuple[float, float]:
        """The text's margins. The right one is the left one mirrored, or that of unedited lines."""
        frame = to_frame(peers[0].angle).box(self._bounds)
        kept = [line for line in peers if line.number not in edited]
        starts = [
            line.left for line in peers if line.number not in edited or line.text.count(" ") > 3
        ]
        left = min(starts or [line.left for line in peers])
        return left, max(
            [frame.right - max(_LEAST_MARGIN, left - frame.left), *(line.right for line in kept)]
        )

    def around(self, line: Line, lines_away: float) -> list[Line]:
        baselines, reach = self._baselines[line.angle], lines_away * line.size
        first = bisect_left(baselines, line.baseline - reach)
        last = bisect_left(baselines, line.baseline + reach)
        return self._by_angle[line.angle][first:last]

    def margins(self, line: Line) -> tuple[float, float]:
        """As far as the line's neighbours on either side."""
        before, after = self.neighbours(line)
        return (
            max((other.right - 0.1 for other in before), default=-math.inf),
            min((other.left - 0.1 for other in after), default=math.inf),
        )

    def neighbours(self, line: Line, lines_away: float = 0.6) -> tuple[list[Line], list[Line]]:
        near = [other for other in self.around(line, lines_away) if other.number != line.number]
        return [x for x in near if x.right <= line.left + 1], [
            x for x in near if x.left >= line.right - 1
        ]

    def occupy(self, line: Line, right: float) -> None:
        """Lines are set from left to right, so the next one has to know where this one ends."""
        self._right_end[line.number] = right

    def left_margin(self, line: Line) -> float:
        return line.cell.left + _CELL_PADDING if line.cell else self._measures[line.angle][0]

    def margin(self, line: Line) -> float:
        """The right one of its cell or page, which mirrors the left one."""
        if line.cell is not None:
            return line.cell.right - max(_CELL_PADDING, min(line.size, line.left - line.cell.left))
        return self._measures[line.angle][1]

    def limit(self, line: Line) -> float:
        """How far it may grow to the right."""
        if line.cell is not None:
            right = line.cell.right - _CELL_PADDING
        else:
            right = max(self._measures[line.angle][1], line.left + 4 * line.size)
        after = [x for x in self.neighbours(line, 2.5)[1] if x.cell == line.cell]
        starts = (self._start_of(x, line) for x in after if self._is_in_the_way(x, line))
        right = min([right, *(start - _GAP * line.size for start in starts)])
        return min([right, *self._obstacles(line, right)])

    def _is_in_the_way(self, other: Line, line: Line) -> bool:
        """Level with the line, or part of a column; not a stray piece of a loose line nearby."""
        if abs(other.baseline - line.baseline) < 0.9 * line.size or any(self.neighbours(line)):
            return True
        peers = self.around(other, _PEER_LINES)
        return sum(abs(peer.left - other.left) < SAME for peer in peers) > 1

    def _obstacles(self, line: Line, right: float) -> Iterator[float]:
        """Where a picture or a rule begins, or the band ends that the line is printed on."""
        middle = line.baseline - 0.3 * line.size
        way = Box(line.right, middle - 0.2 * line.size, right, middle + 0.2 * line.size)
        covers = [(to_frame(line.angle).box(box), False) for box in self._covers]
        for box, solid in [*self._shapes.near(line.angle, way), *covers]:
            if not (box.top < way.bottom and way.top < box.bottom):
                continue
            if box.left >= line.right:
                yield max(line.right, box.left - _CELL_PADDING)
            elif solid and box.left < line.left - 1:
                yield max(line.right, box.right - _CELL_PADDING)

    def room(self, line: Line) -> Room:
        left, right = to_frame(line.angle).box(self._bounds).left + _LEAST_MARGIN, self.limit(line)
        if line.cell is not None:
            left = line.cell.left + _CELL_PADDING
        before = [x for x in self.neighbours(line)[0] if x.cell == line.cell]
        left = max([left, *(self._right_end[other.number] + _GAP * line.size for other in before)])
        if justified := self._is_justified(line, self.around(line, _PEER_LINES)):
            right = line.right
        alignment = Alignment.LEFT if justified else self._alignment(line)
        if alignment is Alignment.LEFT:
            left = line.left
        return Room(
            left, max(right, left + line.size / 2), self._anchor(line), alignment, justified
        )

    def _anchor(self, line: Line) -> float:
        return line.left + self._alignment(line).value * (line.right - line.left)

    def _start_of(self, neighbour: Line, line: Line) -> float:
        """A neighbour that is set again around its middle or end claims half of the way."""
        if neighbour.number not in self._edited or self._alignment(neighbour) is Alignment.LEFT:
            return neighbour.left
        return (self._anchor(line) + self._anchor(neighbour)) / 2

    def _alignment(self, line: Line) -> Alignment:
        if line.number not in self._alignments:
            frame = to_frame(line.angle).box(self._bounds)
            self._alignments[line.number] = self._judge(line, self.around(line, _PEER_LINES), frame)
        return self._alignments[line.number]

    @staticmethod
    def _is_justified(line: Line, peers: Sequence[Line]) -> bool:
        block = [
            x for x in peers if abs(x.left - line.left) < 3 * line.size and x.text.count(" ") > 3
        ]
        flush = [x for x in block if abs(x.right - line.right) < SAME]
        proportional = len({len(x.text) for x in flush}) > 1
        return line in flush and proportional and len(flush) >= max(2, 0.45 * len(block))

    def _judge(self, line: Line, peers: Sequence[Line], frame: Box) -> Alignment:
        """By the lines of its column that are not as long as it is, or else by its place."""
        width = line.right - line.left
        shifts = [
            (other.left - line.left, other.right - line.right)
            for other in peers
            if other.left < line.right
            and line.left < other.right
            and abs(other.right - other.left - width) > 2 * SAME
        ]
        votes = {
            alignment: len([a for a, b in shifts if abs((1 - share) * a + share * b) < SAME / 2])
            for alignment, share in _SHARES
        }
        best = max(votes, key=votes.__getitem__)
        in_table = line.cell is not None or any(self.neighbours(line))
        if votes[Alignment.LEFT] or (votes[best] and in_table):
            return best if in_table else Alignment.LEFT
        box = line.cell or frame
        before, after = line.left - box.left, box.right - line.right
        indented = line.cell is not None or line.left > self._measures[line.angle][0] + line.size
        if abs(before - after) < 2 and indented:
            return Alignment.CENTRE
        return Alignment.RIGHT if line.cell and after < 8 < before / 2 else Alignment.LEFT
