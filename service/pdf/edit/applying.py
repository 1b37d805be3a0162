"""Puts one page's new content in place."""

from typing import Any

import pymupdf
from pymupdf import mupdf

from service.pdf import OVERLAY_TAG
from service.pdf.edit.overlay import Overlay
from service.pdf.edit.pages import PageResult
from service.pdf.edit.pictures import put_picture
from service.pdf.edit.pixels import erase_pixels
from service.pdf.edit.streams import Patcher
from service.pdf.objects import (
    append_content,
    copied,
    items,
    numbers,
    page_object,
    parsed,
    pdf_of,
    set_annotations,
)


def apply_result(document: pymupdf.Document, patcher: Patcher, result: PageResult) -> None:
    owner = page_object(document, result.page)
    annotations = items(owner.pdf_dict_gets("Annots")) if result.links else []
    for position, rect in result.links.items():
        if rect:
            annotations[position].pdf_dict_puts(
                "Rect", parsed(pdf_of(document), f"[{numbers(rect)}]")
            )
    if None in result.links.values():
        kept = [own for position, own in enumerate(annotations) if result.links.get(position, True)]
        set_annotations(pdf_of(document), owner, kept)
    if result.patch:
        patcher.apply(result.patch)
    if result.picture:
        put_picture(document, owner, result.picture)
    elif result.overlay:
        erase_pixels(document[result.page - 1], result.overlay)
    if result.overlay:
        _lay_over(document, patcher, owner, result.overlay)


def _lay_over(document: pymupdf.Document, patcher: Patcher, page: Any, overlay: Overlay) -> None:
    pdf = pdf_of(document)
    resources = copied(pdf, mupdf.pdf_dict_gets_inheritable(page, "Resources"))
    forms = copied(pdf, resources.pdf_dict_gets("XObject"))
    name = f"{OVERLAY_TAG}{forms.pdf_dict_len()}"
    forms.pdf_dict_puts(name, patcher.new_form(overlay.patch))
    resources.pdf_dict_puts("XObject", forms)
    page.pdf_dict_puts("Resources", resources)
    append_content(pdf, page, f"/{OVERLAY_TAG} BMC /{name} Do EMC")
