"""The one coordinate convention: a line's reading frame.

It is PDF user space, turned so that x runs along the text and mirrored so that y runs down.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import pymupdf

from nlp_models.text import Box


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
        return Matrix(
            a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j,
            e * g + f * i + k, e * h + f * j + m,
        )  # fmt: skip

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
        xs, ys = zip(*(self.point(x, y) for x in (left, right) for y in (top, bottom)), strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))

    def __str__(self) -> str:
        return " ".join(map(number, self))


MIRROR = Matrix(d=-1)


def number(value: float) -> str:
    return f"{value:.5f}".rstrip("0").rstrip(".")


@cache
def to_frame(angle: int) -> Matrix:
    """From user space to the frame of text at this angle. It is its own inverse."""
    cos, sin = (round(f(math.radians(angle)), 12) for f in (math.cos, math.sin))
    return Matrix(cos, -sin, -sin, -cos)


def angle_of(x: float, y: float) -> int:
    """The angle of a direction in user space, clockwise as it looks on an unrotated page."""
    return round(math.degrees(math.atan2(-y, x))) % 360


@contextmanager
def unrotated(page: pymupdf.Page) -> Iterator[Matrix]:
    """Yields the matrix from PyMuPDF's coordinates to user space.

    PyMuPDF's own is wrong for a rotated page with a shifted crop box.
    """
    rotation = page.rotation
    if rotation:
        page.set_rotation(0)
    try:
        yield Matrix(*page.transformation_matrix).inverse()
    finally:
        if rotation:
            page.set_rotation(rotation)


def page_box(page: pymupdf.Page) -> Box:
    """The visible page, in user space."""
    with unrotated(page) as to_user:
        return to_user.box(tuple(page.rect))
