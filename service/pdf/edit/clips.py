"""What clips leave in sight, and which of an image's pixels that is."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pymupdf import mupdf

from nlp_models.text import Box
from service.model.geometry import Matrix, grown, union

Pixels = NDArray[np.bool_]
Step = tuple[bytes, tuple[float, ...]]  # an operator that builds a path, and its operands

UNIT = Box(0, 0, 1, 1)
STEPS = {b"m": 2, b"l": 2, b"c": 6, b"v": 4, b"y": 4, b"re": 4, b"h": 0}  # how many operands
_DRAW = {
    b"m": mupdf.fz_moveto,
    b"l": mupdf.fz_lineto,
    b"c": mupdf.fz_curveto,
    b"v": mupdf.fz_curvetov,
    b"y": mupdf.fz_curvetoy,
    b"h": mupdf.fz_closepath,
    b"re": lambda path, x, y, w, h: mupdf.fz_rectto(path, x, y, x + w, y + h),
}
_ROUNDING = 0.05  # points by which a producer's clip may miss its picture's edge


class Shape(NamedTuple):
    steps: tuple[Step, ...]
    matrix: Matrix  # to user space
    even_odd: bool = False

    @classmethod
    def of(cls, box: Box, matrix: Matrix) -> "Shape":
        size = box.right - box.left, box.bottom - box.top
        return cls(((b"re", (box.left, box.top, *size)),), matrix)

    @property
    def box(self) -> Box:
        boxes = []
        for operator, figures in self.steps:
            if operator == b"re":
                x, y, width, height = figures
                figures = x, y, x + width, y + height
            if xs := figures[::2]:
                boxes.append(Box(min(xs), min(figures[1::2]), max(xs), max(figures[1::2])))
        return self.matrix.box(union(boxes or [Box(0, 0, 0, 0)]))

    @property
    def is_box(self) -> bool:
        a, b, c, d, _, _ = self.matrix
        return [step for step, _ in self.steps] == [b"re"] and (b == c == 0 or a == d == 0)


class Sight(NamedTuple):
    """One place where something is drawn. All is in user space."""

    matrix: Matrix
    box: Box  # nothing shows outside it
    shapes: tuple[Shape, ...] = ()  # nor outside any of these
    spread: Box | None = None  # where it recurs, too often to list each place

    def within(self, box: Box) -> "Sight":
        left, top = max(self.box.left, box.left), max(self.box.top, box.top)
        right, bottom = min(self.box.right, box.right), min(self.box.bottom, box.bottom)
        return self._replace(box=Box(left, top, max(left, right), max(top, bottom)))

    def clipped(self, shape: Shape) -> "Sight":
        inside = self.within(shape.box)
        return inside if shape.is_box else inside._replace(shapes=(*self.shapes, shape))

    def moved(self, matrix: Matrix) -> "Sight":
        return self._replace(matrix=matrix.then(self.matrix))

    @property
    def is_empty(self) -> bool:
        a, b, c, d, _, _ = self.matrix
        return self.box.left >= self.box.right or self.box.top >= self.box.bottom or a * d == b * c

    @property
    def shows_whole_image(self) -> bool:
        room = grown(self.box, _ROUNDING)
        return not (self.shapes or self.is_empty) and union([room, self.matrix.box(UNIT)]) == room


def pixels_in(sights: Iterable[Sight], width: int, height: int) -> Pixels:
    """The pixels of an image of which any part shows in any of these places."""
    found = np.zeros((height, width), bool)
    for sight in sights:
        if not sight.is_empty:
            to_pixels = sight.matrix.inverse().then(Matrix(width, 0, 0, -height, 0, height))
            left, top, right, bottom = to_pixels.box(sight.box)
            x0, x1 = np.clip([np.floor(left), np.ceil(right)], 0, width).astype(int).tolist()
            y0, y1 = np.clip([np.floor(top), np.ceil(bottom)], 0, height).astype(int).tolist()
            if x0 < x1 and y0 < y1:
                window = mupdf.FzIrect(x0, y0, x1, y1)
                shapes = [Shape.of(sight.box, Matrix()), *sight.shapes]
                filled = [_filled(shape, to_pixels, window) for shape in shapes]
                found[y0:y1, x0:x1] |= np.logical_and.reduce(filled)
    return found


def widened(pixels: Pixels) -> Pixels:
    """By one pixel on each side."""
    tall = pixels.copy()
    tall[1:] |= pixels[:-1]
    tall[:-1] |= pixels[1:]
    wide = tall.copy()
    wide[:, 1:] |= tall[:, :-1]
    wide[:, :-1] |= tall[:, 1:]
    return wide


def _filled(shape: Shape, to_pixels: Matrix, window: Any) -> Pixels:
    path = mupdf.fz_new_path()
    for operator, figures in shape.steps:
        _DRAW[operator](path, *figures)
    none = mupdf.FzColorspace()  # so that the pixmap holds coverage alone
    pixmap = mupdf.fz_new_pixmap_with_bbox(none, window, mupdf.FzSeparations(), 1)
    pixmap.fz_clear_pixmap()
    device = mupdf.fz_new_draw_device(mupdf.FzMatrix(), pixmap)
    matrix = mupdf.FzMatrix(*shape.matrix.then(to_pixels))
    mupdf.fz_fill_path(device, path, shape.even_odd, matrix, none, None, 1, mupdf.FzColorParams())
    device.fz_close_device()
    coverage = np.frombuffer(pixmap.fz_pixmap_samples_memoryview(), np.uint8)
    return coverage.reshape(pixmap.h(), pixmap.w()) > 0
