"""Stores each image as it shows: with no pixels that are cropped off, and no metadata."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

import pymupdf
from pymupdf import mupdf

from service.pdf.edit.clips import Sight, pixels_in, widened
from service.pdf.edit.placements import Placement, visit_images
from service.pdf.edit.rasters import UNREADABLE, Raster, masks_of, strip_metadata
from service.pdf.edit.streams import Stream, drawn_names
from service.pdf.objects import name_at, page_objects, pdf_of, values
from service.runtime.processes import Beat

_INLINE = re.compile(rb"BI\s*/")
_NOTHING = "<</Type/XObject/Subtype/Image/Width 1/Height 1/ImageMask true>>"


def store_as_shown(document: pymupdf.Document, beat: Beat) -> tuple[set[int], set[int]]:
    """Returns the pages whose pictures were cropped, and those with one that cannot be read."""
    pdf, survey, failed = pdf_of(document), _Survey(document), set()
    for number, page in enumerate(page_objects(document), 1):
        beat(number)
        try:
            if survey.needs(page):
                visit_images(document, page, partial(survey.note, number))
        except UNREADABLE:
            failed.add(number)
    beat(0)
    for xref in sorted(survey.stored):
        image = mupdf.pdf_new_indirect(pdf, xref, 0)
        if xref not in survey.whole and xref not in survey.sights:
            document.update_object(xref, _NOTHING)
            document.update_stream(xref, b"\xff")
            continue
        try:
            strip_metadata(pdf, image)
            sights, is_opacity = survey.sights[xref], xref in survey.opacities
            if xref not in survey.whole and _crop(pdf, image, sights, is_opacity):
                survey.changed |= survey.pages[xref]
        except UNREADABLE:
            failed |= survey.pages[xref] or {1}
    return survey.changed, failed


class _Survey:
    """Where each image shows, by the number of its object."""

    def __init__(self, document: pymupdf.Document) -> None:
        self._document, self._pdf = document, pdf_of(document)
        self.stored: set[int] = set()
        self.whole: set[int] = set()
        self.opacities: set[int] = set()
        self.sights: dict[int, set[Sight]] = defaultdict(set)
        self.pages: dict[int, set[int]] = defaultdict(set)
        self._from_page: set[str] = set()  # names that glyphs draw, with no resources of their own
        self.changed: set[int] = set()  # pages
        for xref in range(1, document.xref_length()):
            target = mupdf.pdf_new_indirect(self._pdf, xref, 0)
            kind = name_at(target, "Subtype")
            if kind == "Image" and target.pdf_is_stream():
                self.stored.add(xref)
            elif kind == "Type3":
                self._keep_all(values(target.pdf_dict_getp("Resources/XObject")))
                if not target.pdf_dict_gets("Resources").pdf_is_dict():
                    glyphs = (
                        Stream(document, own, None)
                        for own in values(target.pdf_dict_gets("CharProcs"))
                    )
                    self._from_page |= {name for own in glyphs for name in drawn_names(own.read())}

    def _keep_all(self, targets: Iterable[Any]) -> None:
        """Glyphs are not followed, so whatever they may draw counts as shown."""
        for target in targets:
            if target.pdf_to_num() not in self.whole:
                self.whole |= {own.pdf_to_num() for own in [target, *masks_of(target).values()]}
                self._keep_all(values(target.pdf_dict_getp("Resources/XObject")))

    def needs(self, page: Any) -> bool:
        """Following a page's drawing is slow, and tells nothing about a logo already seen whole."""
        drawn: set[int] = set()
        streams = list(Stream.of_page(self._document, page).walk(drawn))
        self._keep_all(own.resource("XObject", n) for own, _ in streams for n in self._from_page)
        return any(_INLINE.search(content) for _, content in streams) or bool(
            (drawn & self.stored) - self.whole
        )

    def note(self, page: int, placement: Placement) -> Any:
        """An inline image has no other place, so it is dealt with at once."""
        sights = {sight for sight in placement.sights if not sight.is_empty}
        whole = any(sight.shows_whole_image for sight in sights)
        if placement.inline:
            if whole and b"/DCT" not in placement.inline:
                return None
            image = placement.image()
            stripped = strip_metadata(self._pdf, image)
            cropped = not whole and _crop(self._pdf, image, sights, placement.is_opacity)
            self.changed |= {page} if stripped or cropped else set()
            return image if stripped or cropped else None
        image = placement.image()
        for own in [image, *masks_of(image).values()] if sights else []:
            xref = own.pdf_to_num()
            self.stored.add(xref)  # a mask may lack its Subtype
            self.pages[xref].add(page)
            self.sights[xref] |= sights
            if whole:
                self.whole.add(xref)
            if placement.is_opacity or own is not image:
                self.opacities.add(xref)
        return None


def _crop(pdf: Any, image: Any, sights: set[Sight], is_opacity: bool) -> bool:
    """Whether anything was hidden. A rim of one pixel stays, since viewers blend it in."""
    raster = Raster(pdf, image, is_opacity)
    hidden = ~widened(pixels_in(sights, raster.width, raster.height))
    if marked := raster.marked(hidden):
        raster.store_without(hidden, image)
    return marked
