"""Line breaking. Done here, not by Platypus, so that each mark stays with its line."""

from bisect import bisect_right
from dataclasses import dataclass

from samples.document import Align
from samples.text import Segment, Text, plain
from samples.typeset.breaks import Breaks, break_points
from samples.typeset.strips import Run
from samples.typeset.style import Font

_SLACK_ON_LEFT: dict[Align, float] = {"left": 0, "centre": 0.5, "right": 1, "justify": 0}
_CAP_HEIGHT = 0.68


@dataclass(frozen=True, slots=True)
class Line:
    """A `full` line was broken for want of room, so justifying stretches it."""

    text: str
    font: Font
    marked: tuple[Segment, ...] = ()
    full: bool = False

    def at(self, x: float, top: float, width: float, align: Align = "left") -> Run:
        slack = width - self.font.width(self.text)
        baseline = top + (self.font.leading + _CAP_HEIGHT * self.font.size) / 2
        gaps = self.text.count(" ") if align == "justify" and self.full else 0
        left = x + slack * _SLACK_ON_LEFT[align]
        return Run(left, baseline, self.text, self.font, self.marked, slack / gaps if gaps else 0)


def wrap(
    text: Text, font: Font, width: float, breaks: Breaks = "spaces", run_in: float = 0
) -> list[Line]:
    """`run_in` shortens the first line. A marked segment belongs to the line it starts on."""
    whole = plain(text)
    starts = _line_starts(whole, font, width, breaks, run_in)
    marked: list[list[Segment]] = [[] for _ in starts]
    offset = 0
    for segment in text:
        if segment.mark:
            marked[bisect_right(starts, offset) - 1].append(segment)
        offset += len(segment.text)
    return [
        _line(whole[start:end], font, segments, last=end == len(whole))
        for start, end, segments in zip(starts, [*starts[1:], len(whole)], marked, strict=True)
    ]


def _line(text: str, font: Font, marked: list[Segment], *, last: bool) -> Line:
    hyphen = "-" if not last and text[-1:].isalpha() else ""
    return Line(text.rstrip() + hyphen, font, tuple(marked), not last and not text.endswith("\n"))


def _line_starts(text: str, font: Font, width: float, breaks: Breaks, used: float) -> list[int]:
    space = font.width(" ")
    starts = []
    offset = 0
    for forced_line in text.split("\n"):
        starts.append(offset)
        for word in forced_line.split(" "):
            while used + font.width(word) > width:
                # A cell splits a word only if it is too long for a line of its own.
                cut = 0 if breaks == "cell" and used else _cut(word, font, width - used, breaks)
                if not cut and not used:
                    break
                word, offset, used = word[cut:], offset + cut, 0
                starts.append(offset)
            used += font.width(word) + space
            offset += len(word) + 1
        used = 0
    return starts


def _cut(word: str, font: Font, room: float, breaks: Breaks) -> int:
    """How much of the word fits, with its hyphen."""
    heads = (word[:point] for point in break_points(word, breaks))
    fitting = (h for h in heads if font.width(f"{h}-" if h[-1].isalpha() else h) <= room)
    return max(map(len, fitting), default=0)
