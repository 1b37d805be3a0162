"""Erases areas from whatever is not live text."""

import pymupdf
from pymupdf import mupdf

from service.pdf.edit.overlay import Overlay
from service.pdf.frames import unrotated


def erase_pixels(page: pymupdf.Page, overlay: Overlay) -> None:
    """MuPDF blanks the stored pixels, and removes outlines and glyphs that we could not read."""
    with unrotated(page) as to_user:
        for box in overlay.erased:
            page.add_redact_annot(
                pymupdf.Rect(to_user.inverse().box(box)), fill=(), cross_out=False
            )
        page.apply_redactions(
            images=mupdf.PDF_REDACT_IMAGE_PIXELS,
            graphics=mupdf.PDF_REDACT_LINE_ART_REMOVE_IF_COVERED,
            text=mupdf.PDF_REDACT_TEXT_REMOVE
            if overlay.unreadable_text
            else mupdf.PDF_REDACT_TEXT_NONE,
        )
