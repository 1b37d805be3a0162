"""Opens a PDF, or says why it cannot be used."""

from functools import lru_cache

import pymupdf

from service.errors import BadInputError
from service.model.documents import Source, check_file
from service.runtime.limits import exceeded, limits
from service.runtime.processes import until_batch_ends

# What PyMuPDF raises for a file that it cannot make sense of.
PDF_ERRORS = (RuntimeError, ValueError, pymupdf.mupdf.FzErrorBase)

# MuPDF would print its complaints, and they can quote the file.
pymupdf.TOOLS.mupdf_display_errors(False)
pymupdf.TOOLS.mupdf_display_warnings(False)


def open_pdf(source: Source) -> pymupdf.Document:
    check_file(source)
    try:
        document = pymupdf.open(source.path, filetype="pdf")
        locked = document.is_encrypted and not document.authenticate(source.password or "")
        pages = 0 if locked else document.page_count
    except PDF_ERRORS:
        raise damaged(source) from None
    if locked and source.password:
        raise BadInputError(
            "wrong-password", f"The password does not open {source.name}.", "Check the password."
        )
    if locked:
        raise BadInputError(
            "password-required",
            f"{source.name} needs a password.",
            "Give it with --password or the form field `password`, or save a copy without one.",
        )
    if not pages:
        raise damaged(source)
    if pages > limits().max_pages:
        raise exceeded(
            "max_pages", f"{source.name} has {pages:,} pages", "Split it into several files"
        )
    return document


def damaged(source: Source, page: int | None = None) -> BadInputError:
    what = f"page {page} cannot be read" if page else "no page of it can be read"
    return BadInputError(
        "damaged-pdf", f"{source.name} is damaged: {what}.", "Export the report to PDF again."
    )


@until_batch_ends
@lru_cache(maxsize=1)
def shared_pdf(source: Source) -> pymupdf.Document:
    """One open copy for all the page ranges that a process takes on. It is never saved."""
    return open_pdf(source)
