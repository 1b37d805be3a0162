"""Finds tick boxes that are no characters. Drawn or scanned, they are judged as they show."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pymupdf

from nlp_models.text import Box, Line
from nlp_models.ticks import is_box
from service.model.geometry import (
    Matrix,
    area,
    grown,
    intersection,
    line_box,
    overlap,
    to_frame,
    union,
)
from service.pdf.read.blots import blots
from service.pdf.read.lines import PrintedLine, Word
from service.pdf.read.page_text import PageText
from service.pdf.read.rendering import without_live_text

_WORDS = r"sex|gender|race|racial|ethnic\w*|origin|country|age|history"
_OPTIONS = r"male|wom[ae]n|white|caucasian|asian|black|hispanic"
# OCR may join a box to the front of its word.
_CUE = re.compile(rf"(?i)\b(?:{_WORDS})\b(?:\s?[:?(]|.{{0,20}}$)|(?:{_OPTIONS})\b")
_LONGEST_CUE = 200  # characters
_DPI = 216
_CONTRASTS = 45, 120, 22  # grey levels: for most boxes, those on shading, and faint ones
_SMALLEST, _LARGEST, _REACH, _NARROWEST_GAP = 4.5, 22, 160, 1.6  # points
_LOWEST, _SURE = 0.6, 75  # in ems, and of 100
# As shares of a box's side.
_SQUARE, _CLEAR, _INSIDE, _LONGEST_TICK = 0.13, 0.2, 0.24, 2.6
_WHOLE = 0.93  # of an outline
_EMPTY, _TICKED = 0.02, 0.08  # of the inside


class TickBox(NamedTuple):
    """In the frame of its angle."""

    angle: int
    outline: Box
    ink: Box  # with a tick that runs over it
    ticked: bool | None  # None if it cannot be told


class _Shape(NamedTuple):
    width: int
    height: int
    is_round: bool


def tick_boxes(
    page: pymupdf.Page, text: PageText, lines: Sequence[PrintedLine], pictures: Sequence[Box]
) -> list[TickBox]:
    """`lines` are all that the page shows, live or read by OCR."""
    marks = [*pictures, *_small_drawings(text)]
    cues = [line for line, _ in lines if _is_cue(line)] if marks else []
    found: list[TickBox] = []
    for angle in {cue.angle for cue in cues}:
        frame = to_frame(angle)
        reach = union(grown(line_box(cue), _REACH) for cue in cues if cue.angle == angle)
        whole = frame.box(text.view.box)
        region = frame.box(reach._replace(left=whole.left, right=whole.right))
        if not any(overlap(mark, region) for mark in marks):
            continue
        # A tick may be a glyph, so all the text is drawn too.
        pixels, to_own = without_live_text(page, text._replace(lines=[]), region, angle, _DPI)
        if not pixels.size:
            continue
        is_print = partial(_is_print, [own for own in lines if own.line.angle == angle], to_own)
        paper = int(np.median(pixels[::8, ::8]))
        for contrast in _CONTRASTS:
            for outline, ink, ticked in _boxes_in(
                pixels < paper - contrast, 1 / to_own.a, is_print
            ):
                box = TickBox(angle, to_own.box(outline), to_own.box(ink), ticked)
                if not any(
                    own.angle == angle and overlap(own.outline, box.outline) for own in found
                ):
                    found.append(box)
    return [box for box in found if not any(_adjoin(box, other) for other in found)]


def _is_cue(line: Line) -> bool:
    return len(line.text) < _LONGEST_CUE and bool(_CUE.search(line.text))


def _small_drawings(text: PageText) -> Iterator[Box]:
    """A box may be four strokes, and several boxes one path."""
    for drawing in text.drawings:
        rectangles = [item[1] for item in drawing["items"] if item[0] == "re"]
        for left, top, right, bottom in rectangles or [drawing["rect"]]:
            sides = abs(right - left), abs(bottom - top)
            if sides[bool(text.view.angle % 180)] > _SMALLEST - 1 and max(sides) < _LARGEST + 2:
                yield grown(text.to_user.box((left, top, right, bottom)), 1)


def _is_print(lines: Sequence[PrintedLine], to_own: Matrix, pixels: Box, is_clear: bool) -> bool:
    """A letter, a box that is a character, or the frame of a written value."""
    outline = to_own.box(pixels)
    for line, words in (own for own in lines if overlap(line_box(own.line), outline)):
        for word in (word for word in words if overlap(word.box, outline)):
            if area(intersection(word.box, outline)) < 0.3 * min(area(outline), area(word.box)):
                continue
            if not line.scanned:
                if not _is_mark(word, outline):
                    return True
            elif sum(map(str.isdigit, word.text)) > 1 or _is_a_letter_of(word, outline):
                return True
    # Only where the letters are live is it certain that this is not one of them.
    around = grown(outline, outline.right - outline.left)._replace(
        top=outline.top, bottom=outline.bottom
    )
    return not is_clear and all(x.scanned or not overlap(line_box(x), around) for x, _ in lines)


def _is_mark(word: Word, outline: Box) -> bool:
    """A glyph that is printed into a box, and is not itself the box."""
    dingbat = "ding" in word.style.font.lower() or "zadb" in word.style.font.lower()
    if len(word.text) > 1 or is_box(word.text):
        return word.text in "✓✔✗✘●■" and word.right - word.left < outline.right - outline.left
    return dingbat or word.text in "xXvV" or not word.text.isalnum()


def _is_a_letter_of(word: Word, outline: Box) -> bool:
    """OCR may count a box into the word beside it, but a box is as high as a capital."""
    low = outline.bottom - outline.top < _LOWEST * word.style.size
    return low and sum(map(str.isalpha, word.text)) > 1 and word.confidence > _SURE


def _adjoin(one: TickBox, other: TickBox) -> bool:
    """As the squares for the letters of a code do."""
    beside = grown(one.outline, 0.5 * (one.outline.right - one.outline.left))
    level = abs(one.outline.top - other.outline.top) < _SMALLEST / 2
    return one is not other and level and overlap(beside, other.outline)


def _boxes_in(
    ink: np.ndarray, point: float, is_print: Callable[[Box, bool], bool]
) -> Iterator[tuple[Box, Box, bool | None]]:
    """A box whose tick runs over its edge is known by another in its row or column."""
    near = np.pad(ink, 1)
    near = near[:-2] | near[1:-1] | near[2:]
    near = near[:, :-2] | near[:, 1:-1] | near[:, 2:]
    shapes: dict[Box, _Shape] = {}
    others: list[Box] = []
    found: list[tuple[Box, Box, bool | None]] = []
    for blot in blots(ink, round(_LONGEST_TICK * _LARGEST * point)):
        (left, top), (right, bottom) = blot.min(0).tolist(), np.add(blot.max(0), (0, 1)).tolist()
        width, height, box = right - left, bottom - top, Box(left, top, right, bottom)
        if min(width, height) < _SMALLEST * point:
            continue
        sized = height < _LARGEST * point and abs(width - height) <= _SQUARE * height
        forms = (_Shape(width, height, is_round) for is_round in (False, True) if sized)
        shape = next((own for own in forms if _place(near, own, box)), None)
        if shape and not is_print(box, all(_clear_sides(ink, box, point))):
            shapes[box] = shape
            found.append((box, box, _is_ticked(ink, box)))
        else:
            others.append(box)
    for box in others if shapes else ():
        sides = box.right - box.left, box.bottom - box.top
        fitting = {
            shape: None
            for known, shape in shapes.items()
            if shape.height + 1 < max(sides) < _LONGEST_TICK * shape.height and _in_line(known, box)
        }
        outline = next(filter(None, (_place(near, own, box) for own in fitting)), None)
        if outline and not is_print(outline, any(_clear_sides(ink, box, point))):
            found.append((outline, box, _is_ticked(ink, outline) or None))
    # The dot in a ring is round too.
    yield from (own for own in found if not any(_is_inside(own[0], other[0]) for other in found))


def _in_line(known: Box, blot: Box) -> bool:
    inner = grown(known, -2)
    in_row = blot.top <= inner.top and inner.bottom <= blot.bottom
    return in_row or (blot.left <= inner.left and inner.right <= blot.right)


def _is_inside(inner: Box, outer: Box) -> bool:
    return overlap(inner, outer) and area(inner) < area(outer)


@cache
def _outline(shape: _Shape) -> tuple[np.ndarray, np.ndarray]:
    """Points along it, as x and y. The corners of a square may be rounded a little."""
    turns = np.linspace(0, 2 * np.pi, 48, endpoint=False) + np.pi / 48
    x, y = np.cos(turns), np.sin(turns)
    if not shape.is_round:
        x, y = np.array([x, y]) / np.maximum(abs(x), abs(y))
    halves = (shape.width - 1) / 2, (shape.height - 1) / 2
    xs, ys = (
        np.rint(half + own * (half - 1)).astype(int)
        for half, own in zip(halves, (x, y), strict=True)
    )
    return xs, ys


def _place(ink: np.ndarray, shape: _Shape, within: Box) -> Box | None:
    """Where the whole of its outline is inked."""
    xs, ys = _outline(shape)
    lefts = np.arange(int(within.left), int(within.right) - shape.width + 1)
    tops = np.arange(int(within.top), int(within.bottom) - shape.height + 1)
    shares = ink[tops[:, None, None] + ys, lefts[None, :, None] + xs].mean(axis=2)
    if not shares.size or shares.max() < _WHOLE:
        return None
    row, column = np.argwhere(shares == shares.max()).mean(axis=0).round().astype(int)
    left, top = int(lefts[column]), int(tops[row])
    return Box(left, top, left + shape.width, top + shape.height)


def _part(ink: np.ndarray, box: Box) -> np.ndarray:
    left, top, right, bottom = (max(0, round(edge)) for edge in box)
    return ink[top:bottom, left:right]


def _clear_sides(ink: np.ndarray, box: Box, point: float) -> list[bool]:
    """A round letter has the rest of its word close by."""
    gap = max(_CLEAR * (box.bottom - box.top), _NARROWEST_GAP * point)
    before = box._replace(left=box.left - gap, right=box.left)
    after = box._replace(left=box.right, right=box.right + gap)
    return [_part(ink, side).sum() < point for side in (before, after)]


def _is_ticked(ink: np.ndarray, box: Box) -> bool | None:
    share = _part(ink, grown(box, -_INSIDE * (box.bottom - box.top))).mean()
    return None if _EMPTY < share < _TICKED else bool(share >= _TICKED)
