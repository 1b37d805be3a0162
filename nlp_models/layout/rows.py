"""Puts the lines of a page in reading order, as rows of cells."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise
from operator import itemgetter

import regex

from nlp_models.text import Box, Line, Span

_LIST_MARK = regex.compile(
    r"\W|[xo§]|\(?[a-z]\)|[IVX]+\.|[(\[]\d+[)\]]|\d{1,2}[.)]|\d{1,2}(?:\.\d{1,2})+\.?"
)
_RULE = regex.compile(r"[-_=—─\s]{5,}")
_WORD = regex.compile(r"\S+")
_PROSE_WORDS = 4
_CLOSE = 1.6  # ems between baselines


class Cell:
    __slots__ = ("left", "right", "spans", "text")

    def __init__(self, spans: Sequence[Span], left: float, right: float) -> None:
        self.spans, self.left, self.right = tuple(spans), left, right
        self.text = spans[0].text if len(spans) == 1 else "\n".join([span.text for span in spans])

    @classmethod
    def of(cls, line: Line) -> "Cell":
        return cls([Span(line, 0, len(line.text))], line.left, line.right)

    @classmethod
    def joining(cls, words: Sequence["Cell"]) -> "Cell":
        first, last = words[0].spans[0], words[-1].spans[0]
        return cls([Span(first.line, first.start, last.end)], words[0].left, words[-1].right)

    def words(self) -> list["Cell"]:
        """Of its first line, placed as if every character had the same width."""
        line = self.spans[0].line
        step = (line.right - line.left) / len(line.text)
        extents = (word.span() for word in _WORD.finditer(line.text))
        return [
            Cell([Span(line, start, end)], line.left + start * step, line.left + end * step)
            for start, end in extents
        ]

    def over(self, below: "Cell") -> "Cell":
        return Cell([*self.spans, *below.spans], self.left, self.right)

    def overlap(self, left: float, right: float) -> float:
        """Negative, by their distance, if they do not."""
        return min(self.right, right) - max(self.left, left)


@dataclass(slots=True)
class Row:
    cells: list[Cell]
    measure: tuple[float, float]  # the left and right margins of the text around it
    leading: float  # the usual distance between baselines there
    ruled: bool = False  # a whole row of a ruled table, however many lines it has

    @property
    def line(self) -> Line:
        return self.cells[0].spans[0].line

    @property
    def text(self) -> str:
        return "\t".join([cell.text for cell in self.cells])

    @property
    def last_baseline(self) -> float:
        return max(cell.spans[-1].line.baseline for cell in self.cells)

    def is_close_under(self, above: "Row") -> bool:
        line = self.line
        step = line.baseline - above.last_baseline
        return above.line.page == line.page and 0 < step < _CLOSE * line.size

    @property
    def is_rule(self) -> bool:
        return not self.cells[0].text[:1].isalnum() and _RULE.fullmatch(self.text) is not None

    @property
    def is_prose(self) -> bool:
        """One run of text, perhaps after a bullet or a section number."""
        if len(self.cells) == 2:
            mark, text = (cell.text for cell in self.cells)
            numbered = self.line.bold and mark.isdecimal() and len(mark) < 3
            return bool(numbered or _LIST_MARK.fullmatch(mark)) and text[:1].isalpha()
        return len(self.cells) == 1


def page_rows(lines: Sequence[Line]) -> list[Row]:
    """Rows of the page's main text direction first, then those of any other."""
    by_angle = defaultdict(list)
    for line in lines:
        by_angle[line.angle].append(line)
    directions = sorted(by_angle.values(), key=lambda group: -sum(len(x.text) for x in group))
    return [row for group in directions for flow in _flows(group) for row in _rows(flow)]


def _flows(lines: list[Line]) -> Iterator[list[Line]]:
    """The lines as one flow, or as several where prose stands in columns."""
    lines = sorted(lines, key=lambda line: line.baseline)
    left, right = min(line.left for line in lines), max(line.right for line in lines)
    if narrow := _narrow_columns(lines, left):
        above, *columns, below = narrow
        yield from (*(_flows(above) if above else ()), *columns, *(_flows(below) if below else ()))
        return
    starts = Counter(
        round(line.left)
        for line in lines
        if _is_wordy(line) and 0.4 < (line.left - left) / max(1, right - left) < 0.7
    )
    if not starts:
        yield lines
        return
    gutter = starts.most_common(1)[0][0] - 2
    single: list[Line] = []
    across = {round(line.baseline) for line in lines if line.left < gutter < line.right}
    for crosses, group in groupby(lines, lambda line: round(line.baseline) in across):
        band = list(group)
        first = [line for line in band if line.left < gutter]
        second = [line for line in band if line.left >= gutter]
        if crosses or not (_is_column(first, 4, gutter - left) and _is_column(second, 1, 0)):
            single += band
            continue
        # A running header or footer belongs to neither column.
        above, below = ([x for x in band if test(x.depth)] for test in (_in_header, _in_footer))
        body = [[x for x in side if x not in above and x not in below] for side in (first, second)]
        yield from (flow for flow in (single + above, *body) if flow)
        single = below
    if single:
        yield single


def _narrow_columns(lines: list[Line], left: float) -> list[list[Line]] | None:
    """What stands above three even columns of prose, each of them, and what stands below.

    Unlike a table's cells, most of their lines go on with a sentence.
    """
    going_on = [x for x in lines if x.cell is None and x.text[0].islower() and " " in x.text]
    starts = [x for x, count in Counter(round(x.left) for x in going_on).items() if count > 1]
    for second, third in combinations(sorted(x for x in starts if x > left + 1), 2):
        if abs(2 * second - third - left) > 3:
            continue
        gutters = second - 2, third - 2
        across = {round(x.baseline) for x in lines if any(x.left < g < x.right for g in gutters)}
        body = [x for x in lines if not _in_header(x.depth) and not _in_footer(x.depth)]
        marked = [(round(x.baseline) in across, x) for x in body]
        for crosses, group in groupby(marked, itemgetter(0)):
            band = [x for _, x in group]
            columns = [[x for x in band if bisect(gutters, x.left) == n] for n in range(3)]
            shares = (sum(x in going_on for x in own) / max(1, len(own)) for own in columns)
            if (
                not crosses
                and len(columns[1]) >= 4
                and min(shares) >= 0.4
                and _are_full(columns[1], second - left)
            ):
                first, last = lines.index(band[0]), lines.index(band[-1])
                return [lines[:first], *columns, lines[last + 1 :]]
    return None


def _are_full(lines: list[Line], pitch: float) -> bool:
    """The wrapped cells of a table end short at every row."""
    return sum(line.right - line.left > 0.55 * pitch for line in lines) >= 0.8 * len(lines)


def _in_header(depth: float) -> bool:
    return depth < 0.075


def _in_footer(depth: float) -> bool:
    return depth > 0.925


def _is_wordy(line: Line) -> bool:
    return line.cell is None and line.text.count(" ") >= _PROSE_WORDS - 1


def _is_column(lines: list[Line], least: int, width: float) -> bool:
    full = [line for line in lines if _is_wordy(line) and line.right - line.left > 0.65 * width]
    alone = len({round(line.baseline) for line in lines})
    return len(full) >= max(least, 0.4 * len(lines)) and alone >= 0.7 * len(lines)


def _rows(lines: list[Line]) -> list[Row]:
    body = [x for x in lines if not _in_header(x.depth) and not _in_footer(x.depth)] or lines
    measure = min(line.left for line in body), max(line.right for line in body)
    ruled = _ruled_rows(lines)
    taken = {span.line.number for cells in ruled for cell in cells for span in cell.spans}
    groups: list[list[Line]] = []
    for line in lines:
        if line.number in taken:
            continue
        if groups and line.baseline - groups[-1][0].baseline < 0.45 * line.size:
            groups[-1].append(line)
        else:
            groups.append([line])
    steps = Counter(
        round(below[0].baseline - above[0].baseline)
        for above, below in pairwise(groups)
        if below[0].text[0].islower()
    )
    leading = steps.most_common(1)[0][0] if steps else 0
    rows = [Row(cells, measure, leading, ruled=True) for cells in ruled]
    for group in groups:
        rows.append(
            Row([Cell.of(x) for x in sorted(group, key=lambda x: x.left)], measure, leading)
        )
    return sorted(rows, key=lambda row: row.line.baseline)


def _ruled_rows(lines: list[Line]) -> list[list[Cell]]:
    """Grid rows that are one row of data, as a cell with a single line shows."""
    grid: dict[float, dict[Box, list[Line]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        if line.cell is not None:
            grid[round(line.cell.top)][line.cell].append(line)
    return [
        [Cell([Span.whole(x) for x in row[box]], box.left, box.right) for box in sorted(row)]
        for row in grid.values()
        if len(row) > 1
        and any(len(inside) == 1 for inside in row.values())
        and all(b.baseline > a.baseline + 1 for x in row.values() for a, b in pairwise(x))
    ]
