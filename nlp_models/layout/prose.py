"""Gathers rows of running text into paragraphs, headings and captions."""

from collections.abc import Iterator, Sequence

import regex

from nlp_models.layout.cells import is_keyed
from nlp_models.layout.headings import is_caption, is_contents_entry, is_heading
from nlp_models.layout.joining import Joiner
from nlp_models.layout.rows import Row
from nlp_models.passages import Passage, Shape
from nlp_models.text import Span

_CLOSED = regex.compile(r"(?r)[.!?][\"')\]]*$")
_FULL_STOP = regex.compile(r"(?r)[\p{Ll}\d)]{4}\.$")
_FULL_LINE = 0.7


def read_prose(rows: Sequence[Row], joiner: Joiner) -> Iterator[Passage]:
    lines: list[tuple[str, Span]] = []
    shape = Shape.PARAGRAPH
    for above, row in zip([None, *rows], rows, strict=False):
        space = _space(shape, above, row) if above else None
        if space is None:
            if lines:
                yield joiner.passage(shape, lines)
            lines, shape = [], _shape(row)
        for span in (span for cell in row.cells for span in cell.spans):
            lines.append((space or " ", span))
            space = " "
    if lines:
        yield joiner.passage(shape, lines)


def _shape(row: Row) -> Shape:
    text = row.text.replace("\t", " ")
    if is_caption(text):
        return Shape.CAPTION
    bold = all(cell.spans[0].line.bold for cell in row.cells)
    return Shape.HEADING if is_heading(text, bold) else Shape.PARAGRAPH


def _is_full(row: Row) -> bool:
    left, right = row.measure
    return row.cells[-1].right - left > _FULL_LINE * (right - left)


def _space(shape: Shape, above: Row, row: Row) -> str | None:
    """What joins this row to the passage before it; None if it begins a new one."""
    upper, line, last = above.line, row.line, above.cells[-1].text
    if upper.angle != line.angle or is_contents_entry(above.text):
        return None
    step, closed = line.baseline - upper.baseline, _CLOSED.search(last) is not None
    if upper.page != line.page or step < 0:
        titled = line.text[0].isupper() and not _is_full(row) and not _CLOSED.search(row.text)
        if closed or titled or shape is not Shape.PARAGRAPH:
            return None
    elif step > max(1.55 * line.size, 1.1 * min(row.leading, 2.6 * line.size)):
        return None
    full = _is_full(above)
    if shape is not Shape.PARAGRAPH:
        return " " if line.text[0].islower() or (full and line.bold and upper.bold) else None
    wrapped = (full and not closed and upper.page == line.page) or line.text[0].islower()
    if _shape(row) is not Shape.PARAGRAPH and (not wrapped or len(row.cells) > 1):
        return None
    ended = _FULL_STOP.search(last) and not line.text[0].islower()
    labelled = line.text[0].isupper() and is_keyed(line.text[:32])
    return " " if (full or wrapped) and not (labelled or ended) else "\n"
