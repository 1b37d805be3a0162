"""Reads the labels of a figure one by one, level or turned.

Tesseract reads a picture as one block in one direction, and loses short texts among bars and axes.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter, ImageOps

from nlp_models.text import Box
from service.model.geometry import MIRROR, Matrix, grown, to_frame
from service.pdf.read.blots import blots, connected
from service.pdf.read.lines import Word
from service.pdf.read.tesseract import confidence_of, read_words

_TURNS = (0, 270, 315, 45, 330, 30, 300, 60)  # clockwise, as a line's angle is
# In pixels at 300 dpi, for letters of about 3 to 20 points.
_LOWEST, _HIGHEST, _LONGEST_BLOT, _SPECK = 9, 80, 300, 3
_READ_AT, _MARGIN = 30, 16
_GAP, _ELONGATED, _STRAIGHT = 0.7, 1.9, 1.4  # in heights of a letter
_MOST_BLOTS, _MOST_LABELS = 3000, 500
_CONTRAST, _BLURS = 90, (0, 2)
_LEGIBLE, _SURE, _FELLOWS = 40, 85, 2


class Label(NamedTuple):
    turn: int
    words: list[Word]  # in pixels, along and across the turned text
    box: Box  # around its ink, in the image


class _Row(NamedTuple):
    """Blots that follow each other in one direction, as letters do."""

    pitch: float
    height: float
    turn: int
    members: list[int]


def turned(turn: int) -> Matrix:
    """From an image to the frame of text that is turned in it."""
    return MIRROR.then(to_frame(turn))


def read_labels(pixels: np.ndarray, known: Sequence[Box]) -> list[Label]:
    """`known` is what has been read already."""
    paper = int(np.median(pixels[::8, ::8]))
    pixels = pixels if paper > 100 else 255 - pixels
    ink = pixels < max(paper, 255 - paper) - _CONTRAST
    for box in known:
        left, top, right, bottom = (max(0, round(edge)) for edge in box)
        ink[top:bottom, left:right] = False
    shapes = [blot for blot in blots(ink, _LONGEST_BLOT) if np.ptp(blot, axis=0).max() >= _SPECK]
    if not 0 < len(shapes) < _MOST_BLOTS:
        return []
    rows: list[_Row] = []
    taken: set[int] = set()
    # Letters stand closer along their label than to those of the next label.
    for row in sorted(row for turn in _TURNS for row in _rows(shapes, turn)):
        if taken.isdisjoint(row.members) and len(rows) < _MOST_LABELS:
            taken.update(row.members)
            rows.append(row)
    labels = [
        _best_reading(pixels, np.vstack([shapes[n] for n in row.members]), row.turn) for row in rows
    ]
    legible = [label for label in labels if _is_text(label.words)]
    return [own for own in labels if own.words and (own in legible or _has_fellows(own, legible))]


def _has_fellows(label: Label, legible: list[Label]) -> bool:
    """On an axis with labels of its size it is one too, however badly it was read."""

    def is_alike(other: Box) -> bool:
        own, reach = label.box, label.words[0].style.size
        left, top, right, bottom = (a - b for a, b in zip(own, other, strict=True))
        sized = abs(right - left) < reach and abs(bottom - top) < reach
        return sized and min(abs(top), abs(right)) < reach / 2

    return sum(is_alike(x.box) for x in legible if x.turn % 180 == label.turn % 180) >= _FELLOWS


def _is_text(words: list[Word]) -> bool:
    letters = [letter for word in words for letter in word.text if letter.isalnum()]
    return len(letters) > 2 and confidence_of(words) > _LEGIBLE


def _framed(points: np.ndarray, turn: int) -> np.ndarray:
    return np.asarray(points @ np.reshape(turned(turn)[:4], (2, 2)))


def _rows(shapes: list[np.ndarray], turn: int) -> Iterator[_Row]:
    starts = np.cumsum([0, *map(len, shapes[:-1])])
    points = _framed(np.vstack(shapes), turn).astype(np.float32)
    left, top = np.minimum.reduceat(points, starts).T
    right, bottom = np.maximum.reduceat(points, starts).T + 1
    height = bottom - top
    taller = np.maximum.outer(height, height)
    gap = left[None, :] - right[:, None]
    ones, others = np.nonzero((gap < _GAP * taller) & (left[:, None] < left) & (taller < _HIGHEST))
    shared = np.minimum(bottom[ones], bottom[others]) - np.maximum(top[ones], top[others])
    abreast = shared > 0.6 * np.minimum(height[ones], height[others])
    for own in connected(len(shapes), ones[abreast], others[abreast]):
        high, long = bottom[own].max() - top[own].min(), right[own].max() - left[own].min()
        if _LOWEST <= high < min(_HIGHEST, _STRAIGHT * height[own].max(), long / _ELONGATED):
            # A part of a label must not come before the whole of it.
            pitch = np.hypot(long, high) / len(own) * (1 + 2 / len(own))
            yield _Row(round(float(pitch) / 2), float(high), turn, own.tolist())


def _best_reading(pixels: np.ndarray, points: np.ndarray, turn: int) -> Label:
    """Upright labels may read upwards or downwards, and a coarse picture reads better blurred."""
    tried: list[Label] = []
    for blur, own in product(_BLURS, (270, 90) if turn == 270 else (turn,)):
        tried.append(_read(pixels, points, own, blur))
        if confidence_of(tried[-1].words) > _SURE:
            break
    return max(tried, key=lambda label: confidence_of(label.words))


def _read(pixels: np.ndarray, points: np.ndarray, turn: int, blur: float) -> Label:
    """It is cut out, levelled and brought to the size that Tesseract reads best."""
    framed = _framed(points, turn)
    tight = Box(*framed.min(axis=0).tolist(), *(framed.max(axis=0) + 1).tolist())
    box, step = grown(tight, 2), (tight.bottom - tight.top) / _READ_AT
    size = round((box.right - box.left) / step), round((box.bottom - box.top) / step)
    to_image = Matrix(step, 0, 0, step, box.left, box.top).then(turned(turn).inverse())
    x, y, right, bottom = (max(0, round(edge)) for edge in grown(to_image.box((0, 0, *size)), 3))
    a, b, c, d, e, f = to_image
    cut = Image.fromarray(pixels[y:bottom, x:right]).transform(
        size, Image.Transform.AFFINE, (a, c, e - x, b, d, f - y), Image.Resampling.BICUBIC, 1, 255
    )
    level = np.asarray(ImageOps.autocontrast(cut.filter(ImageFilter.GaussianBlur(blur))))
    padded = np.pad(level, _MARGIN, constant_values=np.percentile(level, 90))
    em, x0 = (tight.bottom - tight.top) / 0.75, box.left - _MARGIN * step
    found = [word for line in read_words(padded, one_line=True) for word in line]
    words = [
        word._replace(
            left=tight.left if word is found[0] else x0 + word.left * step,
            right=tight.right if word is found[-1] else x0 + word.right * step,
            baseline=tight.bottom,
            style=word.style._replace(size=em),
            raw=[-0.87, 0.12],
        )
        for word in found
    ]
    return Label(turn, words, Box(*points.min(axis=0).tolist(), *points.max(axis=0).tolist()))
