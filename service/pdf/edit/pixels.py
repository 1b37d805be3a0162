"""Erases areas from whatever is not live text."""

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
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

    def erased(image: Any, is_opacity: bool, masks: Mapping[str, Any]) -> Any:
        raster = Raster(pdf, image, is_opacity)
        size = raster.width, raster.height
        pixels = pixels_in(parts, *size)
        if not raster.marked(pixels) and not masks:
            return None
        if len(sights) > 1 and raster.marked(pixels & _shown_beside(areas, sights, raster), _FAINT):
            raise ValueError("the pixels are repeated outside the area")
        # The copy is drawn nowhere else, so what is cropped off can go in the same compression.
        pixels |= ~widened(pixels_in(sights, *size) & ~pixels)
        digest = hashlib.sha256(np.packbits(pixels).tobytes()).digest()
        key = image.pdf_to_num(), is_opacity, digest, *(m.pdf_to_num() for m in masks.values())
        if key not in copies:
            raster.store_without(pixels, copy := copy_of(pdf, image), pixels_in(cores, *size))
            for name, mask in masks.items():
                copy.pdf_dict_puts(name, mask)
            copies[key] = copy.pdf_to_num()
        return mupdf.pdf_new_indirect(pdf, copies[key], 0)

    image = placement.image()
    masks = {name: erased(mask, True, {}) for name, mask in masks_of(image).items()}
    changed = {name: mask for name, mask in masks.items() if mask is not None}
    return erased(image, placement.is_opacity, changed)


def _shown_beside(areas: Sequence[Box], sights: Sequence[Sight], raster: Raster) -> Pixels:
    size = raster.width, raster.height
    shown = pixels_in([], *size)
    for sight in sights:
        shown |= pixels_in([sight], *size) & ~widened(pixels_in(map(sight.within, areas), *size))
    return shown
