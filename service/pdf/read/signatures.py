"""Finds handwriting near the label of a signature. Drawn or scanned, it is judged as it shows."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pymupdf

from nlp_models.text import Box, Line
from service.model.geometry import Matrix, area, grown, line_box, overlap, to_frame, union
from service.pdf.read.blots import blots
from service.pdf.read.grids import in_runs, without_rules
from service.pdf.read.lines import PrintedLine
from service.pdf.read.ocr import ink_box
from service.pdf.read.page_text import PageText
from service.pdf.read.rendering import without_live_text

_LABEL = re.compile(
    r"\b(?:Sign(?:atures?|ed|ator(?:y|ies))|SIGN(?:ATURES?|ED|ATOR(?:Y|IES)))\b"
    r"|(?i:\b(?:signature|signed)\s?[:_)]|'s signature|\b(?:approved|authori[sz]ed|reviewed) by\b)"
)
_HEADING = re.compile(r"(?i)signatures|signatories|signature (?:page|sheet)")
_NUMBER = re.compile(r"[-−]?[\d.,]+%?")
_LONGEST_LABEL, _TICKS, _PRINTED = 80, 4, 75
# In points.
_BESIDE, _NEAR, _JOINED, _MARGIN = 260, 70, 9, 3
_NARROWEST, _WIDEST, _TALLER_THAN_PRINT, _HIGHEST = 22, 320, 9, 100
_BROADEST_PEN, _STRAIGHT = 2.6, 6
_OUTWARDS = np.array([-1, -1, 1, 1])


def signatures(
    page: pymupdf.Page, text: PageText, lines: Sequence[PrintedLine], pictures: Sequence[Box]
) -> list[Box]:
    """In user space. `lines` are all that the page shows, live or read by OCR."""
    if not pictures and not text.drawings:
        return []
    labels = _labels(lines)
    found: list[Box] = []
    for angle in {label.angle for label in labels}:
        reaches = [_reach(label, text) for label in labels if label.angle == angle]
        if not any(overlap(mark, own) for mark in (*pictures, *_drawn(text)) for own in reaches):
            continue
        pixels, to_own = without_live_text(page, text, grown(union(reaches), _HIGHEST), angle)
        for box in _handwriting(pixels, to_own.then(to_frame(angle)), lines) if pixels.size else ():
            if any(overlap(box, reach) for reach in reaches) and not _is_plotted(box, lines):
                # Its own picture goes whole, with any strokes that are too faint to be seen here.
                own = (p for p in pictures if overlap(p, box) and area(p) < 3 * area(box))
                found.append(union([grown(box, _MARGIN), *own]))
    return found


def may_be_signed(text: PageText, lines: Sequence[PrintedLine], pictures: Sequence[Box]) -> bool:
    """Whether a picture stands where a signature would, whatever it looks like."""
    reaches = [_reach(label, text) for label in _labels(lines)] if pictures else []
    return any(overlap(reach, picture) for reach in reaches for picture in pictures)


def _labels(lines: Sequence[PrintedLine]) -> list[Line]:
    return [x for x, _ in lines if len(x.text) < _LONGEST_LABEL and _LABEL.search(x.text)]


def _reach(label: Line, text: PageText) -> Box:
    """Where its signature may be. A heading speaks for the rest of its page."""
    frame, box = to_frame(label.angle), grown(line_box(label), _NEAR)
    if _HEADING.search(label.text):
        return frame.box(frame.box(text.view.box)._replace(top=box.top))
    return frame.box(box._replace(right=label.right + _BESIDE))


def _drawn(text: PageText) -> Iterator[Box]:
    """Whatever is more than a rule or a box."""
    for drawing in text.drawings:
        for kind, *points in drawing["items"]:
            if kind == "c" or (kind == "l" and all(a != b for a, b in zip(*points, strict=True))):
                yield grown(text.to_user.box(drawing["rect"]), 1)
                break


def _handwriting(
    pixels: np.ndarray, to_user: Matrix, lines: Sequence[PrintedLine]
) -> Iterator[Box]:
    to_pixels = to_user.inverse()
    point = abs(to_pixels.a) + abs(to_pixels.b)
    ink = without_rules(pixels) < int(np.median(pixels[::8, ::8])) - 60
    printed = [
        to_pixels.box(to_frame(line.angle).box(ink_box(word)))
        for line, words in lines
        for word in words
        if line.scanned and word.confidence > _PRINTED and sum(map(str.isalnum, word.text)) > 1
    ]
    boxes = (Box(*own.min(0).tolist(), *own.max(0).tolist()) for own in blots(ink, ink.size))
    edges = np.reshape(printed, (-1, 4)) * _OUTWARDS + point
    loose = [
        box
        for box in boxes
        if max(_sides(box)) > point and not (box * _OUTWARDS <= edges).all(axis=1).any()
    ]
    for seed in [box for box in loose if _may_be_a_stroke(box, ink, point)]:
        if seed not in loose:
            continue
        loose.remove(seed)
        while near := [
            box
            for box in loose
            if overlap(_around(seed, _JOINED * point), box) and _sides(box)[1] < _HIGHEST * point
        ]:
            seed, loose = union([seed, *near]), [box for box in loose if box not in near]
        if _is_written(seed, ink, point):
            yield to_user.box(seed)


def _around(box: Box, by: float) -> Box:
    """The words of a signature follow each other, and only dots stand above them."""
    return Box(box.left - 2 * by, box.top - by / 3, box.right + 2 * by, box.bottom + by / 3)


def _sides(box: Box) -> tuple[float, float]:
    return box.right - box.left, box.bottom - box.top


def _part(ink: np.ndarray, box: Box) -> np.ndarray:
    return np.pad(ink[int(box.top) : int(box.bottom) + 1, int(box.left) : int(box.right) + 1], 1)


def _length(ink: np.ndarray) -> float:
    """Of the strokes: half the way round them."""
    return float(np.count_nonzero(np.diff(ink, axis=0)[:, 1:] | np.diff(ink, axis=1)[1:]) / 2)


def _may_be_a_stroke(box: Box, ink: np.ndarray, point: float) -> bool:
    """Larger than a printed letter, thinner than a logo, and not a frame."""
    width, height = (side / point for side in _sides(box))
    large = height > _TALLER_THAN_PRINT or (width > _NARROWEST and height > _STRAIGHT)
    if not large or height > _HIGHEST or width > _WIDEST:
        return False
    own, run = _part(ink, box), max(2, round(_STRAIGHT * point))
    straight = in_runs(own, run, 0) | in_runs(own, run, 1)
    return bool(
        own.sum() < _BROADEST_PEN * point * _length(own) and straight.sum() < 0.8 * own.sum()
    )


def _is_written(box: Box, ink: np.ndarray, point: float) -> bool:
    """A pen goes to and fro, and leaves most of the paper bare."""
    (width, height), own = _sides(box), _part(ink, box)
    sized = width > max(_NARROWEST * point, 1.1 * height) and height < _HIGHEST * point
    return bool(sized and _length(own) > 1.3 * width and own.mean() < 0.35)


def _is_plotted(box: Box, lines: Sequence[PrintedLine]) -> bool:
    """A curve has the numbers of its axes around it."""
    numbers = (line for line, _ in lines if _NUMBER.fullmatch(line.text))
    around = grown(box, _NEAR)
    return sum(overlap(to_frame(x.angle).box(line_box(x)), around) for x in numbers) >= _TICKS
