"""The one coordinate convention: a line's reading frame.

It is PDF user space, turned so that x runs along the text and mirrored so that y runs down.
"""

import math
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from nlp_models.text import Box, Line
from service.model.documents import View


class Matrix(NamedTuple):
    """A PDF matrix. PyMuPDF's own class is too slow to use for every text operator."""

    a: float = 1
    b: float = 0
    c: float = 0
    d: float = 1
    e: float = 0
    f: float = 0

    def then(self, other: "Matrix") -> "Matrix":
        a, b, c, d, e, f = self
        g, h, i, j, k, m = other
        x, y = e * g + f * i + k, e * h + f * j + m
        return Matrix(a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, x, y)

    def shifted(self, x: float, y: float = 0) -> "Matrix":
        a, b, c, d, e, f = self
        return Matrix(a, b, c, d, x * a + y * c + e, x * b + y * d + f)

    def inverse(self) -> "Matrix":
        a, b, c, d, e, f = self
        det = a * d - b * c
        return Matrix(
            d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det
        )

    def point(self, x: float, y: float) -> tuple[float, float]:
        return x * self.a + y * self.c + self.e, x * self.b + y * self.d + self.f

    def box(self, box: tuple[float, float, float, float]) -> Box:
        left, top, right, bottom = box
        a, b, c, d, e, f = self
        x0, x1, x2, x3 = left * a, right * a, top * c, bottom * c
        y0, y1, y2, y3 = left * b, right * b, top * d, bottom * d
        return Box(
            min(x0, x1) + min(x2, x3) + e,
            min(y0, y1) + min(y2, y3) + f,
            max(x0, x1) + max(x2, x3) + e,
            max(y0, y1) + max(y2, y3) + f,
        )

    def __str__(self) -> str:
        return " ".join(map(number, self))


MIRROR = Matrix(d=-1)


@lru_cache(maxsize=4096)  # margins, sizes and baselines recur on every page
def number(value: float, places: int = 5) -> str:
    """Adding zero turns -0 into 0, which the cache could not tell apart."""
    return f"{value + 0.0:.{places}f}".rstrip("0").rstrip(".")


@cache
def to_frame(angle: int) -> Matrix:
    """From user space to the frame of text at this angle. It is its own inverse."""
    cos, sin = (round(f(math.radians(angle)), 12) for f in (math.cos, math.sin))
    return Matrix(cos, -sin, -sin, -cos)


def angle_of(x: float, y: float) -> int:
    """The angle of a direction in user space, clockwise as it looks on an unrotated page."""
    return round(math.degrees(math.atan2(-y, x))) % 360


def overlap(a: Box, b: Box) -> bool:
    return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom


def union(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def intersection(a: Box, b: Box) -> Box:
    """Inside out if they do not overlap."""
    return Box(
        max(a.left, b.left), max(a.top, b.top), min(a.right, b.right), min(a.bottom, b.bottom)
    )


def contains(outer: Box, inner: Box) -> bool:
    across = outer.left <= inner.left and inner.right <= outer.right
    return across and outer.top <= inner.top and inner.bottom <= outer.bottom


def grown(box: Box, by: float) -> Box:
    return Box(box.left - by, box.top - by, box.right + by, box.bottom + by)


def area(box: Box) -> float:
    return (box.right - box.left) * (box.bottom - box.top)


def line_box(line: Line) -> Box:
    """In the line's frame."""
    return Box(
        line.left, line.baseline - 0.82 * line.size, line.right, line.baseline + 0.22 * line.size
    )


def to_display(view: View) -> Matrix:
    """From user space to points from the top left corner of the page as it is displayed."""
    frame = to_frame(view.angle).box(view.box)
    return to_frame(view.angle).then(Matrix(e=-frame.left, f=-frame.top))


def displayed_share(view: View, box: Box) -> tuple[float, float, float, float]:
    """A box in user space, as shares of the displayed page's width and height."""
    left, top, right, bottom = _to_shares(view).box(box)
    return round(left, 5), round(top, 5), round(right, 5), round(bottom, 5)


def area_at(view: View, shares: tuple[float, float, float, float]) -> Box:
    return _to_shares(view).inverse().box(shares)


def _to_shares(view: View) -> Matrix:
    _, _, width, height = to_display(view).box(view.box)
    return to_display(view).then(Matrix(1 / width, 0, 0, 1 / height))
