"""Where a line may be set again. None of it depends on the words that are being removed."""

from collections import Counter
from collections.abc import Collection, Sequence
from enum import Enum
from typing import NamedTuple

from nlp_models.text import Box, Line
from service.pdf.frames import to_frame

_SAME = 0.7
_CELL_PADDING = 1.5
_LEAST_MARGIN = 18


class Alignment(Enum):
    """The share of a line's length that lies before its anchor."""

    LEFT = 0.0
    CENTRE = 0.5
    RIGHT = 1.0


class Room(NamedTuple):
    left: float
    right: float
    anchor: float
    alignment: Alignment
    justified: bool


class PageRoom:
    def __init__(self, lines: Sequence[Line], edited: Collection[int], bounds: Box) -> None:
        self._lines, self._edited, self._bounds = lines, edited, bounds
        self._right_end = {line.index: line.right for line in lines}

    def neighbours(self, line: Line, lines_away: float = 0.6) -> tuple[list[Line], list[Line]]:
        near = [
            other
            for other in self._lines
            if abs(other.baseline - line.baseline) < lines_away * line.size
            and other.angle == line.angle
            and other is not line
        ]
        return [x for x in near if x.right <= line.left + 1], [
            x for x in near if x.left >= line.right - 1
        ]

    def occupy(self, line: Line, right: float) -> None:
        """Lines are set from left to right, so the next one has to know where this one ends."""
        self._right_end[line.index] = right

    def room(self, line: Line) -> Room:
        frame = to_frame(line.angle).box(self._bounds)
        peers = [other for other in self._lines if other.angle == line.angle]
        left = min(other.left for other in peers)
        kept_ends = [other.right for other in peers if other.index not in self._edited]
        right = max(
            frame.right - max(_LEAST_MARGIN, left - frame.left),
            *kept_ends,
            line.left + 4 * line.size,
        )
        if line.cell is not None:
            left, right = line.cell.left + _CELL_PADDING, line.cell.right - _CELL_PADDING
        gap = 0.4 * line.size
        left = max([left, *(self._right_end[x.index] + gap for x in self.neighbours(line)[0])])
        right = min([right, *(x.left - gap for x in self.neighbours(line, 2.5)[1])])
        if justified := self._is_justified(line, peers):
            right = line.right
        alignment = Alignment.LEFT if justified else self._alignment(line, peers, frame)
        anchor = line.left + alignment.value * (line.right - line.left)
        if alignment is Alignment.LEFT:
            left = line.left
        return Room(left, max(right, left + line.size / 2), anchor, alignment, justified)

    @staticmethod
    def _is_justified(line: Line, peers: Sequence[Line]) -> bool:
        block = [
            x for x in peers if abs(x.left - line.left) < 3 * line.size and x.text.count(" ") > 3
        ]
        flush = [x for x in block if abs(x.right - line.right) < _SAME]
        proportional = len({len(x.text) for x in flush}) > 1
        return line in flush and proportional and len(flush) >= max(2, 0.45 * len(block))

    def _alignment(self, line: Line, peers: Sequence[Line], frame: Box) -> Alignment:
        """By the other lines of its column that are not as long as it is, or else by its place."""
        votes: Counter[Alignment] = Counter()
        for other in peers:
            if (
                other.left < line.right
                and line.left < other.right
                and abs(other.right - other.left - line.right + line.left) > 2 * _SAME
            ):
                for alignment in Alignment:
                    share = alignment.value
                    offset = (1 - share) * (other.left - line.left) + share * (
                        other.right - line.right
                    )
                    votes[alignment] += abs(offset) < _SAME / 2
        best = max(Alignment, key=votes.__getitem__)
        in_table = line.cell is not None or any(self.neighbours(line))
        if votes[Alignment.LEFT] or (votes[best] and in_table):
            return best if in_table else Alignment.LEFT
        box = line.cell or frame
        before, after = line.left - box.left, box.right - line.right
        if abs(before - after) < 2 and line.left > min(x.left for x in peers) + (
            0 if line.cell else line.size
        ):
            return Alignment.CENTRE
        return Alignment.RIGHT if line.cell and after < 8 < before / 2 else Alignment.LEFT
