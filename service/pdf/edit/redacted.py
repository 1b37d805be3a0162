"""Puts the edited pages into the document, and writes the redacted copy."""

import html
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pymupdf
from pymupdf import mupdf

from service.model.documents import Source
from service.model.marks import Removal
from service.pdf import OVERLAY_TAG
from service.pdf.edit.overlay import Overlay
from service.pdf.edit.pages import PageResult
from service.pdf.edit.streams import Patch, Patcher
from service.pdf.edit.structure import IsIdentifying, empty_undrawn, scrub
from service.pdf.frames import unrotated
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
from service.pdf.opening import open_pdf
from service.runtime.processes import Beat


def write_redacted(
    source: Source,
    target: Path,
    results: Sequence[PageResult],
    moved: Mapping[str, Patch],
    titles: Mapping[int, str],
    removals: Sequence[Removal],
    identifying: IsIdentifying,
    beat: Beat,
) -> None:
    with open_pdf(source) as document:
        patcher = Patcher(document, moved)
        for result in results:
            beat(result.page)
            apply_result(document, patcher, result)
        beat(0)
        stand_in = {
            page_object(document, page).pdf_to_num(): page_object(document, removal.first)
            for removal in removals
            for page in range(removal.first, removal.last + 1)
        }
        scrub(document, titles, stand_in, identifying)
        for removal in sorted(removals, reverse=True):
            _replace_by_notice(document, removal)
        empty_undrawn(document)
        document.save(
            target, garbage=2, deflate=True, use_objstms=True, encryption=pymupdf.PDF_ENCRYPT_NONE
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
    if result.overlay:
        erase_pixels(document[result.page - 1], result.overlay)
        _lay_over(document, patcher, owner, result.overlay)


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


def _lay_over(document: pymupdf.Document, patcher: Patcher, page: Any, overlay: Overlay) -> None:
    pdf = pdf_of(document)
    resources = copied(pdf, mupdf.pdf_dict_gets_inheritable(page, "Resources"))
    forms = copied(pdf, resources.pdf_dict_gets("XObject"))
    name = f"{OVERLAY_TAG}{forms.pdf_dict_len()}"
    forms.pdf_dict_puts(name, patcher.new_form(overlay.patch))
    resources.pdf_dict_puts("XObject", forms)
    page.pdf_dict_puts("Resources", resources)
    append_content(pdf, page, f"/{OVERLAY_TAG} BMC /{name} Do EMC")


def notice_text(removal: Removal) -> list[str]:
    pages = f"Pages {removal.first} to {removal.last} of the original document have"
    if removal.first == removal.last:
        pages = f"Page {removal.first} of the original document has"
    return [
        f"{removal.what or 'Pages'} removed",
        f"{pages} been removed.",
        f"Reason: {removal.reason}",
    ]


def _replace_by_notice(document: pymupdf.Document, removal: Removal) -> None:
    """The range's first page stays as an object, so that links into the range have a target."""
    pdf = pdf_of(document)
    mupdf.pdf_delete_page_range(pdf, removal.first, removal.last)
    owner = page_object(document, removal.first)
    owner.pdf_dict_dels("Annots")
    owner.pdf_dict_dels("Contents")
    owner.pdf_dict_puts("Resources", mupdf.pdf_new_dict(pdf, 2))
    page = document[removal.first - 1]
    page.set_rotation(0)
    heading, *paragraphs = map(html.escape, notice_text(removal))
    body = f"<h2>{heading}</h2>" + "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs)
    width, height = page.rect.width, page.rect.height
    box = pymupdf.Rect(0.12 * width, 0.3 * height, 0.88 * width, 0.9 * height)
    if body.isascii():  # the standard fonts add nothing to the file's size
        page.insert_textbox(box, "\n\n".join(notice_text(removal)), fontname="helv", fontsize=12)
    else:
        page.insert_htmlbox(box, body, css="* {font-family: sans-serif}")
