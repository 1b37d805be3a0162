"""Draws what a page shows besides the text that could be read from it."""

from collections.abc import Iterator

import numpy as np
import pymupdf
from pymupdf import mupdf

from nlp_models.text import Box
from service.model.geometry import Matrix, area, grown, line_box, overlap, to_frame
from service.pdf.frames import unrotated
from service.pdf.read.page_text import PageText
from service.pdf.read.tesseract import DPI, LONGEST_SIDE

_MOST_PIXELS = 40_000_000


def without_live_text(
    page: pymupdf.Page, text: PageText, region: Box, angle: int, dpi: float = DPI
) -> tuple[np.ndarray, Matrix]:
    """Grey pixels of a region of user space, and the matrix from them to the angle's frame.

    The glyphs are left out, not painted over, so that a watermark or a stamp hides nothing.
    """
    longest = max(1, region.right - region.left, region.bottom - region.top)
    scale = min(dpi / 72, (_MOST_PIXELS / max(1, area(region))) ** 0.5, LONGEST_SIDE / longest)
    zoom = Matrix(scale, 0, 0, scale)
    with unrotated(page) as to_user:
        to_page, matrix = to_user.inverse(), to_user.then(to_frame(angle)).then(zoom)
        clip = mupdf.fz_intersect_rect(mupdf.FzRect(*to_page.box(region)), mupdf.FzRect(*page.rect))
        bounds = mupdf.fz_round_rect(mupdf.fz_transform_rect(clip, mupdf.FzMatrix(*matrix)))
        pixmap = pymupdf.Pixmap(pymupdf.csGRAY, (bounds.x0, bounds.y0, bounds.x1, bounds.y1), False)
        pixmap.clear_with(255)
        live = mupdf.vector_fz_rect()
        for box in _live_boxes(text):
            rect = mupdf.FzRect(*to_page.box(box))  # it must outlive the pointer into it
            live.append(rect.internal())
        drawing = mupdf.fz_new_draw_device(mupdf.FzMatrix(*matrix), pixmap.this)
        device = mupdf.fz_new_culling_device_with_rects2(drawing, live)
        shown = page.get_displaylist(annots=False)
        mupdf.fz_run_display_list(shown.this, device, mupdf.FzMatrix(), clip, mupdf.FzCookie())
        mupdf.fz_close_device(device)
        mupdf.fz_close_device(drawing)
    pixels = np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.h, pixmap.w).copy()
    to_pixels = zoom.then(Matrix(e=-pixmap.x, f=-pixmap.y))
    for box in text.blanks if pixels.size else ():
        left, top, right, bottom = (
            max(0, round(e)) for e in to_frame(angle).then(to_pixels).box(box)
        )
        pixels[top:bottom, left:right] = np.median(pixels[::8, ::8])
    return pixels, to_pixels.inverse()


def _live_boxes(text: PageText) -> Iterator[Box]:
    """In user space. A word that lies across garbled text stays, as that would go with it."""
    garbled = [grown(box, -1) for box in text.garbled]
    for line, words in text.lines:
        frame = to_frame(line.angle)
        if not words[0].style.visible:
            continue
        if not any(overlap(frame.box(line_box(line)), other) for other in garbled):
            yield frame.box(grown(line_box(line), 0.2 * line.size))
        else:
            boxes = (frame.box(word.box) for word in words)
            yield from (box for box in boxes if not any(overlap(box, own) for own in garbled))
