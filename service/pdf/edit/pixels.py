"""Erases areas from whatever is not live text."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import pymupdf
from pymupdf import mupdf

from nlp_models.text import Box
from service.errors import VerificationError
from service.model.geometry import grown, overlap
from service.pdf.edit.clips import UNIT, Pixels, Sight, pixels_in, widened
from service.pdf.edit.overlay import Overlay
from service.pdf.edit.placements import Placement, visit_images
from service.pdf.edit.rasters import UNREADABLE, Raster, copy_of, masks_of
from service.pdf.frames import unrotated
from service.pdf.objects import page_object, pdf_of

_EDGE = 1  # point of an area in which lossy compression may ripple
_FAINT = 0.15  # of the range of a sample
# A letterhead that is erased alike on every page is compressed and stored only once.
_COPIES: WeakKeyDictionary[Any, dict[Hashable, int]] = WeakKeyDictionary()


def erase_pixels(page: pymupdf.Page, overlay: Overlay) -> None:
    """Blanks stored pixels, and has MuPDF remove outlines and glyphs that we could not read."""
    if not overlay.erased:
        return
    document, number = page.parent, page.number + 1
    try:
        erase = partial(
            _erased_copy, pdf_of(document), _COPIES.setdefault(document.this, {}), overlay.erased
        )
        visit_images(document, page_object(document, number), erase)
    except UNREADABLE as error:
        raise VerificationError(f"a picture on page {number} could not be erased") from error
    with unrotated(page) as to_user:
        for box in overlay.erased:
            page.add_redact_annot(
                pymupdf.Rect(to_user.inverse().box(box)), fill=(), cross_out=False
            )
        page.apply_redactions(
            images=mupdf.PDF_REDACT_IMAGE_NONE,
            graphics=mupdf.PDF_REDACT_LINE_ART_REMOVE_IF_COVERED,
            text=mupdf.PDF_REDACT_TEXT_REMOVE
            if overlay.unreadable_text
            else mupdf.PDF_REDACT_TEXT_NONE,
        )


def _erased_copy(
    pdf: Any, copies: dict[Hashable, int], areas: Sequence[Box], placement: Placement
) -> Any:
    """None if nothing of the image is in the areas."""
    sights = placement.sights
    if any(sight.spread and overlap(sight.spread, area) for sight in sights for area in areas):
        raise ValueError("the area is part of a texture")
    parts = [sight.within(area) for sight in sights if not sight.spread for area in areas]
    parts = [p for p in parts if not p.is_empty and overlap(p.box, p.matrix.box(UNIT))]
    if not parts:
        return None
    cores = [part.within(grown(part.box, -_EDGE)) for part in parts]

    def erased(image: Any, is_opacity: bool) -> Any:
        raster = Raster(pdf, image, is_opacity)
        pixels = pixels_in(parts, raster.width, raster.height)
        if not raster.marked(pixels):
            return None
        if len(sights) > 1 and raster.marked(pixels & _shown_beside(areas, sights, raster), _FAINT):
            raise ValueError("the pixels are repeated outside the area")
        # The copy is drawn nowhere else, so what is cropped off can go in the same compression.
        pixels |= ~widened(pixels_in(sights, raster.width, raster.height) & ~pixels)
        flat = pixels_in(cores, raster.width, raster.height)
        raster.store_without(pixels, copy := copy_of(pdf, image), flat)
        return copy

    image = placement.image()
    key = image.pdf_to_num(), tuple(sights), tuple(parts), placement.is_opacity
    if key in copies:
        return mupdf.pdf_new_indirect(pdf, copies[key], 0)
    new = erased(image, placement.is_opacity)
    for name, mask in masks_of(image).items():
        if (new_mask := erased(mask, True)) is not None:
            new = copy_of(pdf, image) if new is None else new
            new.pdf_dict_puts(name, new_mask)
    if new is not None:
        copies[key] = new.pdf_to_num()
    return new


def _shown_beside(areas: Sequence[Box], sights: Sequence[Sight], raster: Raster) -> Pixels:
    size = raster.width, raster.height
    shown = pixels_in([], *size)
    for sight in sights:
        shown |= pixels_in([sight], *size) & ~widened(pixels_in(map(sight.within, areas), *size))
    return shown
