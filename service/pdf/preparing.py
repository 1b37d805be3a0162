"""Brings a document to the state in which it is redacted: all that shows is page content."""

from pathlib import Path

import pymupdf

from service.pdf.opening import Source, open_pdf
from service.pdf.structure import is_link, items, page_objects, set_annotations


def prepare(source: Source, copy: Path) -> Source:
    """The source itself if it needs nothing, else a prepared copy."""
    with open_pdf(source) as document:
        if not _flatten_annotations(document):
            return source
        document.save(copy, encryption=pymupdf.PDF_ENCRYPT_NONE)
    return Source(copy, source.name)


def _flatten_annotations(document: pymupdf.Document) -> bool:
    """Form fields become page content, links stay, and comments go."""
    changed = has_fields = False
    for page in page_objects(document):
        annotations = items(page.pdf_dict_gets("Annots"))
        fields = [a for a in annotations if a.pdf_dict_gets("Subtype").pdf_to_name() == "Widget"]
        kept = [annotation for annotation in annotations if is_link(annotation)] + fields
        has_fields |= bool(fields)
        if len(kept) < len(annotations):
            set_annotations(document, page, kept)
            changed = True
    if has_fields:
        document.bake(annots=False, widgets=True)
    return changed or has_fields
