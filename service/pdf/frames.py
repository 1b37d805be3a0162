"""From PyMuPDF's page coordinates to user space."""

from collections.abc import Iterator
from contextlib import contextmanager

import pymupdf

from service.model.documents import View
from service.model.geometry import Matrix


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


def view_of(page: pymupdf.Page) -> View:
    angle = -page.rotation % 360
    with unrotated(page) as to_user:
        return View(to_user.box(tuple(page.rect)), angle)
