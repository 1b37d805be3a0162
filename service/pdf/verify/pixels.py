"""Checks how a written page looks."""

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pypdfium2
from PIL import Image, ImageDraw
from pypdfium2 import raw

from nlp_models.text import Box
from service.errors import VerificationError
from service.model.geometry import Matrix, contains, grown, to_frame
from service.pdf import OVERLAY_TAG
from service.pdf.likeness import differences

Region = tuple[int, Box]  # an angle, and a box in its frame

_FLAT, _ALIKE = 40, 64  # grey levels
_STRAY_PIXELS = 2
_FAR = 20_000  # points: beyond any page


class _Rendering:
    def __init__(self, page: pypdfium2.PdfPage, scale: float, longest: int = 4000) -> None:
        scale = min(scale, longest / max(page.get_size()))
        bitmap = page.render(scale=scale, grayscale=True, may_draw_forms=False, draw_annots=False)
        self.pixels = np.array(bitmap.to_numpy()).reshape(bitmap.height, bitmap.width)
        to_user = bitmap.get_posconv(page).to_page
        (e, f), (a, b), (c, d) = (to_user(*at) for at in ((0, 0), (1000, 0), (0, 1000)))
        far = Matrix(a - e, b - f, c - e, d - f, e, f)
        self._from_user = far.inverse().then(Matrix(a=1000, d=1000))

    def within(self, box: Box, margin: int = 0) -> np.ndarray:
        """`box` is in user space."""
        left, top, right, bottom = (
            max(0, round(v)) for v in grown(self._from_user.box(box), -margin)
        )
        return self.pixels[top:bottom, left:right]

    def mask(self, regions: Sequence[Region]) -> np.ndarray:
        mask = Image.new("1", self.pixels.shape[::-1])
        for angle, box in regions:
            left, top, right, bottom = (max(-_FAR, min(_FAR, v)) for v in grown(box, 1.5))
            matrix = to_frame(angle).then(self._from_user)
            corners = (left, top), (right, top), (right, bottom), (left, bottom)
            ImageDraw.Draw(mask).polygon([matrix.point(*corner) for corner in corners], 1)
        return np.array(mask)


def check_looks(
    old: pypdfium2.PdfPage,
    new: pypdfium2.PdfPage,
    number: int,
    may_change: Sequence[Region],
    underlaid: Sequence[Box],
) -> None:
    # PDFium draws a substituted font differently until it has met all its widths.
    for _ in range(2):
        before, after = (_Rendering(page, 1, 1400) for page in (old, new))
        found = differences(before.pixels, after.pixels, before.mask(may_change))
        if found.sum() <= _STRAY_PIXELS:
            break
    else:
        raise VerificationError(f"page {number} looks different where nothing was edited")
    if underlaid:
        with _without([own for own in new.get_objects() if _is_text(own) or _is_plain(own)]):
            before, after = _Rendering(old, 3), _Rendering(new, 3)
        for box in underlaid:
            was, now = (own.within(box).astype(int) for own in (before, after))
            ink = abs(was - np.median(was)) > _FLAT if was.size else was > 0
            if ink.sum() > 12 and (abs(was - now)[ink] < _ALIKE).mean() > 0.8:
                raise VerificationError(f"a removed word still shows on page {number}")


def check_erased(page: pypdfium2.PdfPage, number: int, erased: Sequence[Box]) -> None:
    """With our own boxes switched off, no picture or outline may show in an erased area.

    Live text is checked as text, and rules may stay. A box may hide pixels, or be filled with a
    picture, so the page is drawn both without boxes and with those that fill an area.
    """
    if not erased:
        return
    items = list(page.get_objects())
    ours = [item for item in items if _is_text(item) or _is_overlay(item)]
    shapes = [item for item in items if _is_plain(item)]
    tries = [(shapes, erased)]
    for at, shape in enumerate(shapes):
        if filled := [box for box in erased if _fills(shape, box)]:
            tries.append((shapes[:at] + shapes[at + 1 :], filled))
    for hidden, boxes in tries:
        with _without(ours + hidden):
            rendering = _Rendering(page, 3)
        for inside in (rendering.within(box, 3) for box in boxes):
            if inside.size and np.ptp(inside) > _FLAT:
                raise VerificationError(f"pixels that should be erased are still on page {number}")


def annotated(page: pypdfium2.PdfPage) -> Iterator[Region]:
    """Where the original has form fields and comments, which are now content or gone."""
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation, rect = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        if raw.FPDFAnnot_GetSubtype(annotation) != raw.FPDF_ANNOT_LINK:
            raw.FPDFAnnot_GetRect(annotation, rect)
            yield 0, grown(to_frame(0).box((rect.left, rect.bottom, rect.right, rect.top)), 2)
        raw.FPDFPage_CloseAnnot(annotation)


def grey_pixels(page: pypdfium2.PdfPage, dpi: int) -> np.ndarray:
    return _Rendering(page, dpi / 72).pixels


@contextmanager
def _without(items: Sequence[Any]) -> Iterator[None]:
    for item in items:
        raw.FPDFPageObj_SetIsActive(item, False)
    try:
        yield
    finally:
        for item in items:
            raw.FPDFPageObj_SetIsActive(item, True)


def _is_text(item: Any) -> bool:
    return bool(item.type == raw.FPDF_PAGEOBJ_TEXT)


def _is_plain(item: Any) -> bool:
    return bool(item.type == raw.FPDF_PAGEOBJ_PATH and raw.FPDFPath_CountSegments(item) <= 5)


def _fills(shape: Any, box: Box) -> bool:
    fill, stroke = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(shape, fill, stroke)
    bounds, form = Box(*shape.get_bounds()), shape.container
    while form is not None:
        if _is_overlay(form):
            return False
        bounds, form = Matrix(*form.get_matrix().get()).box(bounds), form.container
    return bool(fill.value and not stroke.value) and contains(grown(bounds, 0.5), box)


def _is_overlay(item: Any) -> bool:
    for index in range(raw.FPDFPageObj_CountMarks(item)):
        name, size = ctypes.create_string_buffer(64), ctypes.c_ulong()
        buffer = ctypes.cast(name, ctypes.POINTER(raw.FPDF_WCHAR))
        raw.FPDFPageObjMark_GetName(raw.FPDFPageObj_GetMark(item, index), buffer, 64, size)
        if name.raw.decode("utf-16-le", "ignore").rstrip("\0") == OVERLAY_TAG:
            return True
    return False
