"""Brings a document to the state in which it is redacted: all that shows is page content."""

import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import pymupdf
from pymupdf import mupdf

from service.model.documents import Bookmark, Outline, Source
from service.pdf.edit.annotations import is_shown, settle_comments
from service.pdf.edit.erasing import Unwanted, erase
from service.pdf.edit.fonts import Fonts
from service.pdf.edit.navigation import bookmarks, title_of
from service.pdf.edit.pictures import picture_of, put_picture, thumbnail
from service.pdf.edit.streams import Loans, Patcher, Stream
from service.pdf.likeness import differences
from service.pdf.objects import (
    catalog,
    items,
    name_at,
    page_objects,
    pdf_of,
    set_annotations,
)
from service.pdf.opening import PDF_ERRORS, damaged, open_pdf
from service.runtime.processes import Beat

# A tag that carries text, or that points to properties which may.
_TAG_TEXT = re.compile(rb"/(?:ActualText|Alt|E|T)\s*[(<]|/[^\s/<>]+\s*/[^\s/<>]+\s*(?:BDC|DP)")


def prepare_pdf(
    source: Source, copy: Path, as_pictures: Collection[int], beat: Beat
) -> tuple[Source, Outline]:
    """The source itself if it needs nothing, else a prepared copy."""
    with open_pdf(source) as document:
        try:
            signed = _signed_pages(document)
            stripped, drawn_on = _flatten_annotations(document, beat)
            sifted = _sift_content(document, as_pictures, beat)
            rebuilt = tuple(sorted(drawn_on | sifted))
            beat(0)
            outline = Outline(
                document.page_count, _bookmarks(document), document.is_repaired, signed, rebuilt
            )
        except PDF_ERRORS:
            raise damaged(source) from None
        # Not `needs_pass`: asking for it makes MuPDF forget the password, and save empty pages.
        if not (stripped or rebuilt or outline.repaired or source.password):
            return source, outline
        document.save(copy, encryption=pymupdf.PDF_ENCRYPT_NONE)
    return Source(copy, source.name), outline


def _bookmarks(document: pymupdf.Document) -> list[Bookmark]:
    titles, contents = [title_of(item) for item in bookmarks(document)], document.get_toc()
    contents += [[1, "", 1]] * len(titles)
    return [
        Bookmark(entry[0], title, max(1, entry[2]))
        for title, entry in zip(titles, contents, strict=False)
    ]


def _signed_pages(document: pymupdf.Document) -> tuple[int, ...]:
    return tuple(
        number
        for number, page in enumerate(page_objects(document), 1)
        if any(
            name_at(a, "FT") == "Sig" and a.pdf_dict_gets("V").m_internal
            for a in items(page.pdf_dict_gets("Annots"))
        )
    )


def _flatten_annotations(document: pymupdf.Document, beat: Beat) -> tuple[bool, set[int]]:
    """Form fields become page content, links stay, and comments go but for a box on what they hid.

    Returns whether anything went, and the pages whose content has changed.
    """
    pdf, stripped, with_fields, boxed = pdf_of(document), False, set(), set()
    for number, page in enumerate(page_objects(document), 1):
        if not (annotations := items(page.pdf_dict_gets("Annots"))):
            continue
        beat(number)
        shown = list(filter(is_shown, annotations))
        kept = [a for a in shown if name_at(a, "Subtype") in ("Link", "Widget")]
        if any(name_at(annotation, "Subtype") == "Widget" for annotation in kept):
            with_fields.add(number)
        if settle_comments(document, number, page, shown):
            boxed.add(number)
        if len(kept) < len(annotations):
            set_annotations(pdf, page, kept)
            stripped = True
    # Such a form leaves it to the reader to draw its values.
    if catalog(document).pdf_dict_getp("AcroForm/NeedAppearances").pdf_to_bool():
        for number in with_fields:
            loaded = document[number - 1]
            for widget in loaded.widgets(
                [mupdf.PDF_WIDGET_TYPE_TEXT, mupdf.PDF_WIDGET_TYPE_COMBOBOX]
            ):
                widget.update()
    if with_fields:
        document.bake(annots=False, widgets=True)
    return stripped, with_fields | boxed


def _sift_content(document: pymupdf.Document, as_pictures: Collection[int], beat: Beat) -> set[int]:
    """Drop hidden layers, and tags that hold text. Returns the pages that were rewritten.

    One that would then look different becomes a picture, and is read as a scan is.
    """
    pdf, fonts, patcher = pdf_of(document), Fonts(document), Patcher(document)
    layered = bool(catalog(document).pdf_dict_gets("OCProperties").m_internal)

    def is_hidden(layer: Any) -> bool:
        return layered and bool(
            mupdf.ll_pdf_is_ocg_hidden(pdf.m_internal, None, "View", layer.m_internal)
        )

    def sift(stream: Stream, number: int) -> bool:
        before, loans = thumbnail(document[number - 1]), Loans()
        with suppress(*PDF_ERRORS):
            unwanted = Unwanted(hidden_layer=is_hidden, tags=True)
            patcher.apply(erase(stream, unwanted, fonts, loans).patch(loans))
            return not differences(before, thumbnail(document[number - 1])).any()
        return False

    changed = set()
    for number, page in enumerate(page_objects(document), 1):
        beat(number)
        stream = Stream.of_page(document, page)
        tagged = (b"BDC" in text and _TAG_TEXT.search(text) for _, text in stream.walk(set()))
        if number in as_pictures or layered or any(tagged):
            old = {key: page.pdf_dict_gets(key) for key in ("Contents", "Resources")}
            if number in as_pictures or not sift(stream, number):
                for key, value in old.items():
                    page.pdf_dict_puts(key, value)
                put_picture(document, page, picture_of(document[number - 1]))
            changed.add(number)
    catalog(document).pdf_dict_dels("OCProperties")
    return changed
