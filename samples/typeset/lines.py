"""Line breaking. Done here, not by Platypus, so that each mark stays with its line."""

from bisect import bisect_right
from dataclasses import dataclass

from samples.document import Align
from samples.text import Segment, Text, plain
from samples.typeset.strips import Run
from samples.typeset.style import Font

_SLACK_ON_LEFT: dict[Align, float] = {"left": 0, "centre": 0.5, "right": 1}
_CAP_HEIGHT = 0.68


@dataclass(frozen=True, slots=True)
class Line:
    text: str
    font: Font
    marked: tuple[Segment, ...] = ()

    def at(self, x: float, top: float, width: float, align: Align = "left") -> Run:
        slack = width - self.font.width(self.text)
        baseline = top + (self.font.leading + _CAP_HEIGHT * self.font.size) / 2
        return Run(x + slack * _SLACK_ON_LEFT[align], baseline, self.text, self.font, self.marked)


def wrap(text: Text, font: Font, width: float) -> list[Line]:
    """Break at spaces and newlines. A marked segment belongs to the line it starts on."""
    whole = plain(text)
    starts = _line_starts(whole, font, width)
    marked: list[list[Segment]] = [[] for _ in starts]
    offset = 0
    for segment in text:
        if segment.mark:
            marked[bisect_right(starts, offset) - 1].append(segment)
        offset += len(segment.text)
    return [
        Line(whole[start:end].rstrip(), font, tuple(segments))
        for start, end, segments in zip(starts, [*starts[1:], len(whole)], marked, strict=True)
    ]


def _line_starts(text: str, font: Font, width: float) -> list[int]:
    space = font.width(" ")
    starts = []
    offset = 0
    for forced_line in text.split("\n"):
        starts.append(offset)
        used = 0.0
        for word in forced_line.split(" "):
            needed = font.width(word)
            if used and used + needed > width:
                starts.append(offset)
                used = 0
            used += needed + space
            offset += len(word) + 1
    return starts
