"""Which rows are the wrapped lines of one paragraph, and how wide it is.

Rows that merely stand under each other, as in a list or a form, must keep their breaks. So a
row goes on in the next only if the words say so, or if the next word would not have fitted.
"""

import math
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

import regex

from nlp_models.text import Line
from nlp_models.vocabulary import listed
from service.model.edits import LineEdits, Look
from service.pdf.edit.room import SAME, Alignment, PageRoom
from service.pdf.edit.rows import Row

MARKER = regex.compile(r"(?:[^\w\s(\[<>≤≥±]|\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)]|o|\d+(?:\.\d+)+) ")
_LABEL = regex.compile(r"\p{Lu}[^ :]*(?: [^ :]+){0,3}:(?: |$)")
_SENTENCE_END = regex.compile(r"""[.!?:][)"'”’]*$""")
_FEWEST_WORDS, _FEWEST_WRAPS = 4, 4
# In ems.
_CLOSEST, _FURTHEST, _INDENT, _SHORT_OF_MARGIN = 0.8, 2.6, 4.5, 5


class Paragraph(NamedTuple):
    rows: Sequence[Row]
    right: float = math.inf  # to which its lines are filled
    alignment: Alignment = Alignment.LEFT


class _Column(NamedTuple):
    right: float
    wraps: bool  # the page shows that text wraps there
    measure: float  # to which it is filled again; no removed word has a say in that


class Paragraphs:
    def __init__(
        self, rows: Sequence[Row], fixed: Collection[Line], edits: LineEdits, rooms: PageRoom
    ) -> None:
        """The `fixed` rows keep their breaks."""
        self._rows = {row.line: row for row in rows}
        self._fixed, self._edits, self._rooms = fixed, edits, rooms
        self._prose = [line for line in self._rows if _is_prose(line)]
        self._next_to = cache(self._nearest)
        self._column = cache(self._measured)

    def around(self, row: Row) -> Paragraph:
        lines = [row.line]
        while (above := self._next_to(lines[0], -1)) and self._wraps(above, lines[0]):
            lines.insert(0, above)
        while (below := self._next_to(lines[-1], 1)) and self._wraps(lines[-1], below):
            lines.append(below)
        if len(lines) == 1:
            return Paragraph([row])
        rows, measure = [self._rows[line] for line in lines], self._column(lines[0]).measure
        return Paragraph(rows, measure, self._alignment(lines))

    def _alignment(self, lines: Sequence[Line]) -> Alignment:
        """A justified paragraph's last line begins at the margin, wherever it ends."""
        if MARKER.match(lines[0].text):  # its indent hangs
            return Alignment.LEFT
        lefts = [line.left for line in lines[len(lines) > 2 :]]
        if max(lefts) - min(lefts) < SAME or lefts[-1] < self._rooms.left_margin(lines[-1]) + SAME:
            return Alignment.LEFT
        for alignment in (Alignment.CENTRE, Alignment.RIGHT):
            anchors = [own.left + alignment.value * (own.right - own.left) for own in lines]
            if max(anchors) - min(anchors) < SAME:
                return alignment
        return Alignment.LEFT

    def _nearest(self, line: Line, step: int) -> Line | None:
        """The row just under it, or with a step of -1 just over it."""
        near = [
            other
            for other in self._rooms.around(line, _FURTHEST)
            if step * (other.baseline - line.baseline) > _CLOSEST * line.size
            and other.left < line.right
            and line.left < other.right
        ]
        return min(near, key=lambda own: (round(step * own.baseline), own.left), default=None)

    def _wraps(self, line: Line, below: Line) -> bool:
        if not self._are_stacked(line, below):
            return False
        flush_left = self._alignment([line, below]) is Alignment.LEFT
        indent = abs(line.left - below.left) if flush_left else 0
        if indent < SAME and self._value_wraps(line, below):
            return True
        # A loose line of a justified paragraph may have few words.
        flush = abs(line.right - below.right) < SAME and len(line.text) != len(below.text)
        flush = flush and line.text.count(" ") > 1 and _is_prose(below)
        worded = _is_prose(line) or (
            " " in line.text and below.text[0].islower() and _is_prose(below, 3)
        )
        if not (flush or worded) or self._is_in_table(below) or self._is_in_table(line, after=True):
            return False
        if MARKER.match(below.text) and line.text[-1] in ".:;,":
            return False
        above = self._next_to(line, -1)
        # Under a picture at its side, a paragraph goes back to the margin.
        returns = below.left < line.left and _reads_on(line, below) and not MARKER.match(below.text)
        moved = indent > SAME and not (returns or flush) and above and self._wraps(above, line)
        if moved or indent > _INDENT * line.size * (3 if returns and flush else 1):
            return False
        right, known, _ = self._column(line)
        filled = (line.right - line.left) / max(1, right - line.left)
        if flush or _reads_on(line, below):
            return filled > 0.6 or (flush and indent < SAME)
        if not known or MARKER.match(below.text) or _LABEL.match(below.text):
            return False
        word = (below.right - below.left) * (len(below.text.split()[0]) + 1) / len(below.text)
        if _SENTENCE_END.search(line.text):  # an indented line then begins a paragraph
            return line.right + 1.2 * word > right and below.left < line.left + SAME
        return line.right + 1.2 * word > right or filled > 0.85

    def _are_stacked(self, line: Line, below: Line) -> bool:
        """In one style, and no further apart than the lines around them."""
        if line in self._fixed or below in self._fixed or line.cell != below.cell:
            return False
        if abs(line.size - below.size) > 0.3 or (
            line.bold and not below.bold and line.text[-1] != "."
        ):
            return False
        if self._next_to(line, 1) != below or self._next_to(below, -1) != line:
            return False
        pairs = (self._next_to(line, -1), line), (below, self._next_to(below, 1))
        steps = [b.baseline - a.baseline for a, b in pairs if a and b and a.size == b.size]
        slack = 1.35 if _reads_on(line, below) else 1.2  # a superscript pushes its line down
        return below.baseline - line.baseline < slack * min(steps, default=math.inf)

    def _value_wraps(self, line: Line, below: Line) -> bool:
        """The rest of a removed value begins the lower line."""
        last, first = self._rows[line].lines[-1], self._rows[below].lines[0]
        ends = [edit for edit in self._edits.get(last, ()) if edit.end == len(last.text)]
        return bool(ends) and any(
            (edit.start, edit.text, edit.look) == (0, "", Look.PLAIN)
            for edit in self._edits.get(first, ())
        )

    def _is_in_table(self, line: Line, after: bool = False) -> bool:
        """Beside it stands a cell, and not a second column of the page."""
        before, beyond = self._rooms.neighbours(line, 0.1)
        width = 0.8 * (self._column(line).right - line.left)
        narrow = [self._rooms.margin(line) - other.left < width for other in beyond]
        narrow += [] if after else [line.left - other.left < width for other in before]
        return any(narrow)

    def _measured(self, line: Line) -> _Column:
        """The measure is the margin, unless many lines agree on another."""
        limit, margin = self._rooms.limit(line), self._rooms.margin(line)
        column = [
            other
            for other in self._prose
            if other.angle == line.angle
            and abs(other.left - line.left) < _INDENT * line.size
            and other.right < limit + line.size
        ]
        wrapped = [
            other
            for other in column
            if (below := self._next_to(other, 1)) and _reads_on(other, below)
        ]
        telling = wrapped if len(wrapped) >= _FEWEST_WRAPS else column
        right = max([line.right, *(other.right for other in telling)])
        wrapped = [other for other in wrapped if other.right > right - _SHORT_OF_MARGIN * line.size]
        if 0 <= margin + SAME - right < _SHORT_OF_MARGIN * line.size:
            return _Column(margin, bool(wrapped) or _is_prose(line, 2 * _FEWEST_WORDS, 3), margin)
        if len(wrapped) < _FEWEST_WRAPS:
            return _Column(right, bool(wrapped), min(limit, margin))
        edge = line.left + math.ceil((right - line.left) / line.size) * line.size
        return _Column(edge, True, edge)


def _is_prose(line: Line, fewest: int = _FEWEST_WORDS, linking: int = 1) -> bool:
    if line.text.count(" ") + 1 < fewest:
        return False
    words = line.text.split()
    small = [word for word in words if word[0].islower()]
    links = sum(word in listed("function_word") for word in small)
    worded = len(small) >= 0.3 * len(words) and (links >= linking or len(small) > 2 * linking)
    return worded or links > 2 * linking


def _reads_on(line: Line, below: Line) -> bool:
    last = line.text.rpartition(" ")[2]
    if _SENTENCE_END.search(last):
        return last[:-1] in listed("shortened") and last[0].isupper()
    return below.text[0].islower() or last in listed("function_word") or last[-1] in ",-\xad"
