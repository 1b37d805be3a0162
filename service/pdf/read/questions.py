"""Gives tick boxes their words, by writing their rows out as if the boxes were characters."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from nlp_models.text import Box, Line, Span
from nlp_models.ticks import LONGEST_OPTION, SIGNS, Option, Question, kinds_asked, on_page
from service.model.geometry import grown, overlap, to_frame, union
from service.pdf.read.lines import PrintedLine
from service.pdf.read.tick_boxes import TickBox

# In ems.
_LEVEL, _NEXT_LINE, _NEXT_ROW, _OWN_ROW, _COLUMN_GAP, _STEP = 0.6, 1.7, 3.5, 0.8, 0.9, 0.2
_BULLET, _CLEARANCE = 0.55, 0.14


class _Item(NamedTuple):
    """A word, or a box with any glyphs that make its tick."""

    text: str
    box: Box
    spans: list[Span]
    tick: TickBox | None = None


class _Row(NamedTuple):
    line: Line  # as it is written out
    items: list[tuple[int, _Item]]  # each with its offset

    @property
    def first_box(self) -> Box:
        return next(item.box for _, item in self.items if item.tick)


def drawn_questions(boxes: Sequence[TickBox], lines: Sequence[PrintedLine]) -> Iterator[Question]:
    for angle in {box.angle for box in boxes}:
        words = [item for own in lines if own.line.angle == angle for item in _words(own)]
        rows = list(_rows([box for box in boxes if box.angle == angle], words))
        for block in _blocks(rows, words):
            by_line = {row.line: row for row in block}
            for question in _around_labels(on_page(list(by_line))):
                yield from _as_printed(question, by_line, words)


def without_writing(boxes: Sequence[TickBox], lines: Sequence[PrintedLine]) -> list[Box]:
    """In user space, those that OCR can do without. Any other may frame a letter or a digit."""
    asked = [box for question in drawn_questions(boxes, lines) for box in question.cover]
    placed = ((box, to_frame(box.angle).box(grown(box.ink, 0.7))) for box in boxes if asked)
    return [
        place
        for box, place in placed
        if box.ticked is False or any(overlap(place, own) for own in asked)
    ]


def _words(printed: PrintedLine) -> Iterator[_Item]:
    line, at = printed.line, 0
    for word in printed.words:
        start = line.text.index(word.text, at)
        at = start + len(word.text)
        yield _Item(word.text, word.box, [Span(line, start, at)])


def _middle(box: Box) -> float:
    return (box.top + box.bottom) / 2


def _is_tick(word: _Item, box: TickBox) -> bool:
    x, y = (word.box.left + word.box.right) / 2, _middle(word.box)
    is_narrow = word.box.right - word.box.left < 2 * (box.outline.right - box.outline.left)
    return is_narrow and overlap(grown(box.outline, 1), Box(x, y, x, y))


def _rows(boxes: list[TickBox], words: list[_Item]) -> Iterator[_Row]:
    ticks = {box: [word for word in words if _is_tick(word, box)] for box in boxes}
    words = [word for word in words if not any(word in own for own in ticks.values())]
    boxes = sorted(boxes, key=lambda box: _middle(box.outline))
    while boxes:
        first = boxes[0].outline
        reach = _LEVEL * (first.bottom - first.top)
        level = [box for box in boxes if _middle(box.outline) - _middle(first) < reach]
        boxes = boxes[len(level) :]
        beside = [word for word in words if abs(_middle(word.box) - _middle(first)) < reach]
        if beside:
            signs = [
                _Item(SIGNS[box.ticked], box.outline, [w.spans[0] for w in ticks[box]], box)
                for box in level
            ]
            nearest = min(beside, key=lambda word: abs(word.box.left - first.left))
            yield _written(sorted([*beside, *signs], key=lambda own: own.box.left), nearest)


def _written(items: list[_Item], nearest: _Item) -> _Row:
    line, text, placed = nearest.spans[0].line, "", []
    for last, item in zip([None, *items], items, strict=False):
        if last:
            gap = item.box.left - last.box.right
            apart = gap > _COLUMN_GAP * line.size and not (last.tick or item.tick)
            text += "\t" if apart else " "
        placed.append((len(text), item))
        text += item.text
    return _Row(line._replace(text=text, left=0), placed)


def _blocks(rows: list[_Row], words: list[_Item]) -> Iterator[list[_Row]]:
    """Rows with no other text between them."""
    block: list[_Row] = []
    for row in rows:
        if block:
            above, (below, size) = block[-1].line.baseline, row.line[6:8]
            low, high = above + _OWN_ROW * size, below - _OWN_ROW * size
            parted = any(low < word.spans[0].line.baseline < high for word in words)
            aligned = abs(row.first_box.left - block[-1].first_box.left) < size / 2
            if parted or below - above > (_NEXT_ROW if aligned else _NEXT_LINE) * size:
                yield block
                block = []
        block.append(row)
    yield block


def _around_labels(questions: list[Question]) -> list[Question]:
    """A label may stand beside the middle of its column of options."""
    if len(questions) < 2 or questions[0].label:
        return questions
    above, below, *rest = questions
    options = [*above.options, *below.options]
    centred = 0 <= len(below.options) - len(above.options) <= 2
    if centred and sum(bool(option.ticked) for option in options) < 2:
        return [below._replace(options=options), *rest]
    return questions


def _as_printed(
    question: Question, rows: dict[Line, _Row], words: list[_Item]
) -> Iterator[Question]:
    options, taken = [], []
    for option in question.options:
        [(line, start, end)] = option.spans
        items = [item for at, item in rows[line].items if at < end and start < at + len(item.text)]
        taken += [(rows[line], item) for item in items]
        options.append(Option([s for item in items for s in item.spans], *option[1:]))
    ticks = [item.tick for _, item in taken if item.tick]
    label = question.label or _label(union(item.box for _, item in taken), words)
    # Bullets are small or all alike, and sentences follow them.
    varied = len({tick.ticked for tick in ticks}) > 1
    is_short = all(len(option.words) <= LONGEST_OPTION for option in options)
    is_large = all(
        item.box.bottom - item.box.top > _BULLET * row.line.size for row, item in taken if item.tick
    )
    is_choice = (varied or is_short) if kinds_asked(label) else varied and is_short and is_large
    if ticks and is_choice and any(option.words for option in options):
        over = max(abs(a - b) for tick in ticks for a, b in zip(*tick[1:3], strict=True))
        cover = [
            to_frame(row.line.angle).box(_cover(row, [item for _, item in own], over, words))
            for row, own in groupby(taken, lambda pair: pair[0])
        ]
        yield Question(options, label, tuple(cover))


def _label(options: Box, words: list[_Item]) -> str:
    """The nearest line before or above them."""
    lines = {word.spans[0].line for word in words}
    before = [
        x for x in lines if x.right < options.left and options.top < x.baseline < options.bottom
    ]
    above = [
        x
        for x in lines
        if 0 < options.top - x.baseline < 2 * x.size and x.left < options.right and len(x.text) > 1
    ]
    return max(before or above, key=lambda x: (x.baseline, x.left)).text if before or above else ""


def _cover(row: _Row, items: list[_Item], over: float, words: list[_Item]) -> Box:
    """Measured from the words, and in steps: a ticked box may be a little larger than the rest."""
    size = row.line.size
    worded = union(item.box for item in items if not item.tick)
    inked = union([worded, *(grown(item.box, over + 0.5) for item in items if item.tick)])

    def stepped(edge: float, beyond: float, step: float) -> float:
        return edge + math.ceil((beyond - edge) / step + 0.01) * step

    left, right = stepped(worded.left, inked.left, -size), stepped(worded.right, inked.right, size)
    if not items[0].tick:
        left = worded.left - _STEP * size
    if not items[-1].tick:
        right = worded.right + _STEP * size
    level = (
        word.box for word in words if overlap(word.box, worded._replace(left=left, right=right))
    )
    for box in level:
        if box.right < items[0].box.left:
            left = max(left, min(box.right + _CLEARANCE * size, items[0].box.left - 0.5))
        elif box.left > items[-1].box.right:
            right = min(right, max(box.left - _CLEARANCE * size, items[-1].box.right + 0.5))
    top = stepped(worded.top + 0.2 * size, inked.top, -_STEP * size)
    return Box(left, top, right, stepped(worded.bottom - 0.2 * size, inked.bottom, _STEP * size))
