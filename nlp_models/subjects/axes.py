"""The codes along the axis of a figure that has a bar or a lane for each subject."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, product
from math import cos, radians, sin
from typing import NamedTuple

import regex

from nlp_models.passages import Passage
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.forms import is_distinctive
from nlp_models.subjects.ids import Announced
from nlp_models.text import Line, Span

_FIGURE = regex.compile(r"(?m)^fig(?:ure|\.)|\b(?:swim(?:mer|\s?lane)|waterfall)")
_AXIS_TITLE = r"(?: unique \s )? {subject_noun} s? (?: \s {number_word} s? )? | {subject_label}"
_BY_SUBJECT = r"swim (?: mer | \s? lane ) | waterfall | \b (?: by | per | each ) \s {subject_noun}"
_CODE = regex.compile(r"(?=.{0,12}\d)(?!0$)[A-Z\d]+(?:[-–/_][A-Z\d]+)*")
_MISREAD = regex.compile(r"(?!\d+[.,]\d+$)(?:\W*\w){3}")
_NUMBER = regex.compile(r"[-−]?[0-9]+(?:\.[0-9]+)?")
_WORD = regex.compile(r"\S+")
_FEWEST, _MOST = 4, 0.7
_TITLE_REACH = 7  # in ems, from the middles of the labels
_WEIGHT, _REASON = 4, "a label on an axis of subjects"


class Axes(NamedTuple):
    labels: dict[Line, set[Span]]
    apart: set[Line]  # labels that are no part of a table or of prose
    scales: set[Line]  # the numbers on the other axes of those figures

    def announcements(self, passages: Sequence[Passage]) -> Iterator[Announced]:
        pages = {line[:2] for line in self.labels}
        for passage in (own for own in passages if pages and own.first_line[:2] in pages):
            for line, at in passage.line_starts():
                for _, start, end in sorted(self.labels.get(line, ())):
                    if passage.text[at + start : at + end] == line.text[start:end]:
                        yield Announced(passage, at + start, at + end, _WEIGHT, _REASON)


def read_axes(lines: Sequence[Line]) -> Axes:
    """`lines` are in order of document and page."""
    axes = Axes(defaultdict(set), set(), set())
    for page in (list(own) for _, own in groupby(lines, lambda line: line[:2])):
        apart: set[Line] = set()
        for axis, direction in _subject_axes(page):
            for label in axis:
                axes.labels[label.line].add(label)
            if not _heads_rows(axis, direction, page):
                apart.update(label.line for label in axis)
        if apart:
            axes.apart.update(apart)
            axes.scales.update(_scales([line for line in page if line not in axes.labels]))
    return axes


def _heads_rows(axis: list[Span], direction: int, page: list[Line]) -> bool:
    """Whether most labels have text in line with them, which would be their subject's."""
    own, along = {label.line for label in axis}, 1 - direction
    others = [Span.whole(x) for x in page if x not in own and x.angle == axis[0].line.angle]
    levels = [_place(other, 0.5)[along] for other in others]
    headed = sum(
        any(abs(level - _place(label, 0.5)[along]) < 0.5 * label.line.size for level in levels)
        for label in axis
    )
    return headed > len(axis) / 2 and not axis[0].line.angle % 90


def _scales(page: list[Line]) -> Iterator[Line]:
    """Numbers in line that go up in even steps, though OCR may have missed some."""
    numbers = [Span.whole(line) for line in page if _NUMBER.fullmatch(line.text)]
    for axis, _ in _in_line(numbers):
        steps = [b - a for a, b in pairwise(float(own.text.replace("−", "-")) for own in axis)]
        least = min(steps, key=abs)
        if least and all(round(step / least, 6) in (1, 2) for step in steps):
            yield from (own.line for own in axis)


def _subject_axes(page: list[Line]) -> Iterator[tuple[list[Span], int]]:
    text = "\n".join([line.text for line in page]).lower()
    named = any(cue in text for cue in ("fig", "swim", "waterfall")) and _FIGURE.search(text)
    if not named and len({line.angle for line in page}) == 1:  # an upright axis has a turned title
        return
    titles = [line for line in page if compiled(_AXIS_TITLE).fullmatch(line.text)]
    by_subject = bool(named and compiled(_BY_SUBJECT).search(text))
    scales = set(_scales(page))
    if not named and not scales:
        return
    codes = [code for line in page for code in _codes(line)]
    for axis, direction in _in_line(codes) if titles or by_subject else ():
        # Another plot's ticks may stand in line with labels that are no plain numbers.
        rest = [code for code in axis if code.line not in scales]
        if len(rest) >= _FEWEST and not any(code.text.isdecimal() for code in rest):
            axis = rest
        printed = [code.text for code in axis]
        numbered = sum(any(map(str.isdecimal, code)) for code in printed)
        if min(len(set(printed)), numbered) < _MOST * len(printed) or _is_a_scale(printed):
            continue
        titled = any(_is_title_of(axis, direction, title) for title in titles)
        if titled or (by_subject and sum(map(_is_a_code, printed)) > _MOST * len(printed)):
            yield axis, direction


def _codes(line: Line) -> list[Span]:
    """Level labels may stand so close that they are one line. Else the code opens its label."""
    words = [Span(line, *word.span()) for word in _WORD.finditer(line.text)]
    codes = [word for word in words if _may_be_a_code(word)]
    if len(codes) == len(words) or len(words) >= _FEWEST:
        return codes if len(codes) > _MOST * len(words) else []
    return [code for code in codes if code == words[0]]


def _may_be_a_code(word: Span) -> bool:
    """OCR may make anything of one. Its fellows on the axis speak for it."""
    return bool(_CODE.fullmatch(word.text) or (word.line.scanned and _MISREAD.match(word.text)))


def _is_a_code(printed: str) -> bool:
    return is_distinctive(printed) and not compiled("{date_like}").fullmatch(printed)


def _place(span: Span, share: float) -> tuple[float, float]:
    """Of a point along the text, across and down the page."""
    line, at = span.line, span.start + share * (span.end - span.start)
    x, y = line.left + (line.right - line.left) * at / len(line.text), line.baseline
    turn = radians(line.angle)
    return x * cos(turn) - y * sin(turn), x * sin(turn) + y * cos(turn)


def _in_line(codes: list[Span]) -> Iterator[tuple[list[Span], int]]:
    """Labels whose ends or middles share an x (direction 0) or a y (1), in order along the axis."""
    by_angle = defaultdict(list)
    for code in codes:
        by_angle[code.line.angle].append(code)
    for own, share, direction in product(by_angle.values(), (0, 0.5, 1), (0, 1)):
        placed = sorted((_place(code, share)[direction], code) for code in own)
        axes = [[placed[0][1]]]
        for (last, _), (level, code) in pairwise(placed):
            if level - last > 0.5 * code.line.size:
                axes.append([])
            axes[-1].append(code)
        for axis in (axis for axis in axes if len(axis) >= _FEWEST):
            yield sorted(axis, key=lambda code: _place(code, share)[1 - direction]), direction


def _is_a_scale(printed: list[str]) -> bool:
    """Ticks are round numbers, or short ones in order. So are numbers at risk."""
    if not all(map(str.isdecimal, printed)):
        return False
    values = [int(code) for code in printed]
    ordered = values in (sorted(values), sorted(values, reverse=True))
    counted = max(values) < 100 and not any(code.startswith("0") for code in printed)
    return all(value % 5 == 0 for value in values) or (ordered and counted)


def _is_title_of(axis: list[Span], direction: int, title: Line) -> bool:
    """It runs beside the axis, about its middle; a table's header stands at the end."""
    first, last, own = (_place(span, 0.5) for span in (axis[0], axis[-1], Span.whole(title)))
    along = 1 - direction
    near = abs(own[direction] - first[direction]) < _TITLE_REACH * title.size
    return near and first[along] < own[along] < last[along]
