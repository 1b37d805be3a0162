"""PDFs made object by object, and the writer run on them without the stages before it."""

import pymupdf

from service.model.documents import Source
from service.model.identifiers import DirectIdentifiers
from service.pdf.edit.redacted import Surroundings, write_redacted
from service.pdf.verify.structure import verify_structure

ID = "5120-0031"
IDENTIFIERS = DirectIdentifiers(
    [("subject_id", ID), ("name", "Ilse Verhaegen"), ("cci", "Quillfeather")]
)


def blank(pages=1):
    document = pymupdf.open()
    for _ in range(pages):
        document.new_page(width=300, height=300)
    return document


def added(document, source, data=None):
    xref = document.get_new_xref()
    document.update_object(xref, source)
    if data is not None:
        document.update_stream(xref, data if isinstance(data, bytes) else data.encode())
    return f"{xref} 0 R"


def in_catalog(document, key, source):
    document.xref_set_key(document.pdf_catalog(), key, source)


def rewritten(document, path, removals=(), siblings=None, sibling_removals=None):
    """The public file, verified, and the pages that are reported."""
    document.save(path)
    public = path.with_suffix(".redacted.pdf")
    around = Surroundings({}, removals, IDENTIFIERS, siblings or {}, sibling_removals or {})
    saved = write_redacted(Source(path, path.name), public, [], {}, around, lambda page: None)
    pages = document.page_count - sum(own.last - own.first for own in removals)
    verify_structure(public, pages, IDENTIFIERS.occur_in, lambda page: None)
    return public, saved.dropped
