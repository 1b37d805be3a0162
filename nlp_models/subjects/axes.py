"""The codes along the axis of a figure that has a bar or a lane for each subject."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import cos, radians, sin

import regex

from nlp_models.passages import Passage
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.forms import is_distinctive
from nlp_models.subjects.ids import Announced
from nlp_models.text import Line

_FIGURE = regex.compile(r"(?i)\b(?:fig(?:ure|\.)|swim(?:mer|\s?lane)|waterfall)")
_AXIS_TITLE = r"(?: unique \s )? {subject_noun} s? (?: \s {number_word} s? )? | {subject_label}"
_BY_SUBJECT = r"swim (?: mer | \s? lane ) | waterfall | \b (?: by | per | each ) \s {subject_noun}"
_CODE = regex.compile(r"(?=.{0,12}\d)(?!0$)[A-Z\d]+(?:[-–/_][A-Z\d]+)*")
_FEWEST = 4
_TITLE_REACH = 7  # in ems, from the middles of the labels
_WEIGHT = 4


def on_axes(lines: Sequence[Line], passages: Sequence[Passage]) -> Iterator[Announced]:
    """`lines` are in order of document and page."""
    labels = {line for _, page in groupby(lines, lambda x: x[:2]) for line in _labels(list(page))}
    pages = {line[:2] for line in labels}
    for passage in (own for own in passages if own.first_line[:2] in pages):
        for line, start in passage.line_starts():
            if line in labels:
                end = start + len(line.text.split()[0])
                yield Announced(passage, start, end, _WEIGHT, "a label on an axis of subjects")


def _labels(page: list[Line]) -> Iterator[Line]:
    text = "\n".join([line.text for line in page]).lower()
    if not any(cue in text for cue in ("fig", "swim", "waterfall")) or not _FIGURE.search(text):
        return
    titles = [line for line in page if compiled(_AXIS_TITLE).fullmatch(line.text)]
    by_subject = compiled(_BY_SUBJECT).search(text) is not None
    codes = [x for x in page if x.text.strip() and _CODE.fullmatch(x.text.split()[0])]
    for axis, direction in _in_line(codes) if titles or by_subject else ():
        printed = [line.text.split()[0] for line in axis]
        if len(set(printed)) < len(printed) or _is_a_scale(printed):
            continue
        titled = any(_is_title_of(axis, direction, title) for title in titles)
        if titled or (by_subject and all(_is_a_code(code) for code in printed)):
            yield from axis


def _is_a_code(printed: str) -> bool:
    return is_distinctive(printed) and not compiled("{date_like}").fullmatch(printed)


def _place(line: Line, share: float) -> tuple[float, float]:
    """Of a point along the line, across and down the page."""
    x, y = line.left + share * (line.right - line.left), line.baseline - 0.3 * line.size
    turn = radians(line.angle)
    return x * cos(turn) - y * sin(turn), x * sin(turn) + y * cos(turn)


def _in_line(codes: list[Line]) -> Iterator[tuple[list[Line], int]]:
    """Labels whose ends or middles share an x (direction 0) or a y (1), in order along the axis."""
    by_angle = defaultdict(list)
    for line in codes:
        by_angle[line.angle].append(line)
    for own in by_angle.values():
        for share, direction in ((s, d) for s in (0, 0.5, 1) for d in (0, 1)):
            placed = sorted((_place(line, share)[direction], line) for line in own)
            axes = [[placed[0][1]]]
            for (last, _), (level, line) in pairwise(placed):
                if level - last > 0.5 * line.size:
                    axes.append([])
                axes[-1].append(line)
            for axis in (axis for axis in axes if len(axis) >= _FEWEST):
                yield sorted(axis, key=lambda line: _place(line, share)[1 - direction]), direction


def _is_a_scale(printed: list[str]) -> bool:
    """Ticks are round numbers, or short ones in order. So are numbers at risk."""
    if not all(map(str.isdecimal, printed)):
        return False
    values = [int(code) for code in printed]
    ordered = values in (sorted(values), sorted(values, reverse=True))
    counted = max(values) < 100 and not any(code.startswith("0") for code in printed)
    return all(value % 5 == 0 for value in values) or (ordered and counted)


def _is_title_of(axis: list[Line], direction: int, title: Line) -> bool:
    """It runs beside the axis, about its middle; a table's header stands at the end."""
    first, last, own = (_place(line, 0.5) for line in (axis[0], axis[-1], title))
    along = 1 - direction
    near = abs(own[direction] - first[direction]) < _TITLE_REACH * title.size
    return near and first[along] < own[along] < last[along]
