"""Brings a document to the state in which it is redacted: all that shows is page content."""

import re
from pathlib import Path
from typing import Any

import pymupdf
from pymupdf import mupdf

from service.model.documents import Bookmark, Outline, Source
from service.model.geometry import Matrix
from service.pdf.edit.erasing import AlsoErased, Eraser
from service.pdf.edit.fonts import Fonts
from service.pdf.edit.streams import Patcher, Stream
from service.pdf.edit.structure import bookmarks, title_of
from service.pdf.objects import (
    append_content,
    catalog,
    items,
    name_at,
    numbers,
    page_objects,
    pdf_of,
    rect_of,
    set_annotations,
)
from service.pdf.opening import PDF_ERRORS, damaged, open_pdf
from service.runtime.processes import Beat

# A tag that carries text, or that points to properties which may.
_TAG_TEXT = re.compile(rb"/(?:ActualText|Alt|E|T)\s*[(<]|/[^\s/<>]+\s*/[^\s/<>]+\s*(?:BDC|DP)")
_DARK = 0.2
_HIDDEN = 2 | 32  # the annotation flags Hidden and NoView


def prepare_pdf(source: Source, copy: Path, beat: Beat) -> tuple[Source, Outline]:
    """The source itself if it needs nothing, else a prepared copy."""
    with open_pdf(source) as document:
        try:
            signed = _signed_pages(document)
            stripped, drawn_on = _flatten_annotations(document)
            sifted = _sift_content(document, beat)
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


def _flatten_annotations(document: pymupdf.Document) -> tuple[bool, set[int]]:
    """Form fields and black boxes become page content, links stay, and comments go.

    Returns whether anything went, and the pages whose text has changed.
    """
    pdf, stripped, with_fields = pdf_of(document), False, set()
    for number, page in enumerate(page_objects(document), 1):
        annotations = items(page.pdf_dict_gets("Annots"))
        shown = [a for a in annotations if not a.pdf_dict_gets("F").pdf_to_int() & _HIDDEN]
        kept = [a for a in shown if name_at(a, "Subtype") in ("Link", "Widget")]
        if any(name_at(annotation, "Subtype") == "Widget" for annotation in kept):
            with_fields.add(number)
        if boxes := [box for annotation in shown for box in _black_boxes(annotation)]:
            append_content(
                pdf,
                page,
                " ".join(f"0 g {numbers((x, y, r - x, t - y))} re f" for x, y, r, t in boxes),
            )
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
    return stripped, with_fields


def _black_boxes(annotation: Any) -> list[tuple[float, float, float, float]]:
    """What someone meant to hide with an annotation; dropping it would uncover the text."""
    kind = name_at(annotation, "Subtype")
    colour = [
        c.pdf_to_real() for c in items(annotation.pdf_dict_gets("IC" if kind == "Square" else "C"))
    ]
    dark = bool(colour) and (colour[3] > 1 - _DARK if len(colour) == 4 else max(colour) < _DARK)
    if not (kind == "Redact" or (dark and kind in ("Square", "Highlight"))):
        return []
    points = [value.pdf_to_real() for value in items(annotation.pdf_dict_gets("QuadPoints"))]
    quads = (points[at : at + 8] for at in range(0, len(points) - 7, 8))
    boxes = [(min(q[::2]), min(q[1::2]), max(q[::2]), max(q[1::2])) for q in quads]
    return boxes or [Matrix().box(rect_of(annotation))]


def _sift_content(document: pymupdf.Document, beat: Beat) -> set[int]:
    """Drop hidden layers, and tags that hold text. Returns the pages that were rewritten."""
    pdf, fonts, patcher = pdf_of(document), Fonts(document), Patcher(document)
    layered = bool(catalog(document).pdf_dict_gets("OCProperties").m_internal)

    def is_hidden(layer: Any) -> bool:
        return layered and bool(
            mupdf.ll_pdf_is_ocg_hidden(pdf.m_internal, None, "View", layer.m_internal)
        )

    changed = set()
    for number, page in enumerate(page_objects(document), 1):
        beat(number)
        stream = Stream.of_page(document, page)
        tagged = (b"BDC" in text and _TAG_TEXT.search(text) for _, text in stream.walk(set()))
        if layered or any(tagged):
            patcher.apply(Eraser(stream, [], fonts, AlsoErased(is_hidden, tags=True)).run().patch())
            changed.add(number)
    catalog(document).pdf_dict_dels("OCProperties")
    return changed
