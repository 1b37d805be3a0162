"""Lines that stand on one baseline and are set as one, with the signs and fractions among them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from nlp_models.text import Box, Line
from service.pdf.edit.shapes import Shapes
from service.pdf.edit.slots import THIN, is_level_with

# In ems.
_BESIDE, _LOOSELY_BESIDE, _WIDEST_SIGN, _ECHO = 0.7, 1.2, 12, 0.25
_FEWEST_WORDS = 3


class Row(NamedTuple):
    line: Line  # stands for the whole row, under the number of its first line
    lines: Sequence[Line]
    stacked: Sequence[Line] = ()  # the halves of its fractions

    @classmethod
    def of(cls, line: Line) -> "Row":
        return cls(line, [line])

    @property
    def every_line(self) -> list[Line]:
        return [*self.lines, *self.stacked]


def overprinted(lines: Sequence[Line]) -> dict[Line, list[Line]]:
    """The lines that share their place with others, and those others."""
    found: dict[Line, list[Line]] = defaultdict(list)
    ordered = sorted(lines, key=lambda line: (line.angle, line.baseline))
    for at, line in enumerate(ordered):
        for later in range(at + 1, len(ordered)):
            other = ordered[later]
            if other.angle != line.angle or other.baseline - line.baseline > 0.6 * line.size:
                break
            if other.left < line.right - 1 and line.left < other.right - 1:
                found[line].append(other)
                found[other].append(line)
    return found


def is_echo(line: Line, other: Line) -> bool:
    """The same words again, for a bold look or a shadow."""
    apart = max(abs(line.left - other.left), abs(line.baseline - other.baseline))
    return line.text == other.text and apart < _ECHO * line.size


def rows_of(lines: Sequence[Line], alone: Collection[Line], shapes: Shapes) -> list[Row]:
    """A line that is `alone` is joined to no other."""
    rows: list[Row] = []
    for level in _levels(lines):
        parts = [[level[0]]]
        for before, after in pairwise(level):
            if before in alone or after in alone or not _is_bridged(parts[-1], after, shapes):
                parts.append([])
            parts[-1].append(after)
        for part, following in zip(parts, [*(own[0] for own in parts[1:]), None], strict=True):
            rows.append(Row.of(part[0]) if part[0] in alone else _row(part, following, shapes))
    single = {row.line for row in rows if len(row.lines) == 1 and row.line not in alone}
    rows = [
        row if row.line in alone else row._replace(stacked=list(_stacked(row, single, shapes)))
        for row in rows
    ]
    taken = {line for row in rows for line in row.stacked}
    return [row for row in rows if row.line not in taken]


def _levels(lines: Sequence[Line]) -> Iterator[list[Line]]:
    level: list[Line] = []
    for line in sorted(lines, key=lambda line: (line.angle, line.baseline)):
        if level and (line.angle != level[0].angle or line.baseline > level[0].baseline + 0.5):
            yield sorted(level, key=lambda line: line.left)
            level = []
        level.append(line)
    if level:
        yield sorted(level, key=lambda line: line.left)


def _is_prose(lines: Sequence[Line]) -> bool:
    return sum(line.text.count(" ") + 1 for line in lines) >= _FEWEST_WORDS


def _signs(line: Line, left: float, right: float, shapes: Shapes) -> list[Box]:
    """Marks in the line's band: not a cell's rule, nor a blank to write on."""
    band = Box(left, line.baseline - line.size, right, line.baseline)
    return [
        box
        for box, _ in shapes.near(line.angle, band)
        if is_level_with(line, box)
        and THIN < box.right - box.left < _WIDEST_SIGN * line.size
        and box.top < line.baseline - 0.1 * line.size
    ]


def _is_bridged(row: Sequence[Line], after: Line, shapes: Shapes) -> bool:
    before = row[-1]
    low, high = sorted([before.right, after.left])
    if before.cell != after.cell or not _is_prose([*row, after]):
        return False
    between = [
        box
        for box in _signs(before, low, high, shapes)
        if box.bottom - box.top < THIN or (low - 1 < box.left and box.right < high + 1)
    ]
    reach = (_LOOSELY_BESIDE if before.text.count(" ") > _FEWEST_WORDS else _BESIDE) * before.size
    return any(box.left < low + reach for box in between) and any(
        box.right > high - reach for box in between
    )


def _row(lines: list[Line], following: Line | None, shapes: Shapes) -> Row:
    """A sign after its last word belongs to it, unless the next words are as near."""
    first, right = lines[0], max(line.right for line in lines)
    if first.text[-1].isalpha() or _is_prose(lines):
        reach = (_LOOSELY_BESIDE if len(lines) > 1 else _BESIDE) * first.size
        limit = following.left - reach if following else right + _WIDEST_SIGN * first.size
        near = _signs(first, right, right + reach, shapes)
        right = max([right, *(b.right for b in near if right - 1 < b.left and b.right < limit)])
    return Row(first._replace(text=" ".join(line.text for line in lines), right=right), lines)


def _stacked(row: Row, single: Collection[Line], shapes: Shapes) -> Iterator[Line]:
    """Short lines that are centred just over or under a bar in the row."""
    line = row.line
    for bar in _signs(line, line.left, line.right, shapes) if _is_prose(row.lines) else ():
        if bar.bottom - bar.top < THIN:
            yield from (
                other
                for other in single
                if (other.angle, other.cell) == (line.angle, line.cell)
                and 0.15 * line.size < abs(other.baseline - line.baseline) < 0.85 * line.size
                and bar.left - 1 < other.left
                and other.right < bar.right + 1
                and abs(other.left + other.right - bar.left - bar.right) < 2
            )
