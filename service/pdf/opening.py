"""Opens a PDF, or says why it cannot be used."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import pymupdf

from service.errors import BadInputError

_HEAD, _TAIL = 1024, 4096

# MuPDF would print its complaints, and they can quote the file.
pymupdf.TOOLS.mupdf_display_errors(False)
pymupdf.TOOLS.mupdf_display_warnings(False)


@dataclass(frozen=True)
class Source:
    path: Path
    name: str  # as the user knows it
    password: str | None = field(default=None, repr=False)


def open_pdf(source: Source) -> pymupdf.Document:
    check_envelope(source)
    try:
        document = pymupdf.open(source.path, filetype="pdf")
        locked = document.needs_pass and not document.authenticate(source.password or "")
        pages = 0 if locked else document.page_count
    except (RuntimeError, ValueError, pymupdf.mupdf.FzErrorBase):
        raise damaged(source) from None
    if locked and source.password:
        raise BadInputError(
            "wrong-password", f"The password does not open {source.name}.", "Check the password."
        )
    if locked:
        raise BadInputError(
            "password-required",
            f"{source.name} needs a password.",
            "Give the password, or save a copy without one.",
        )
    if not pages:
        raise damaged(source)
    return document


def damaged(source: Source, page: int | None = None) -> BadInputError:
    what = f"page {page} cannot be read" if page else "no page of it can be read"
    return BadInputError(
        "damaged-pdf", f"{source.name} is damaged: {what}.", "Export the report to PDF again."
    )


def check_envelope(source: Source) -> None:
    """What the first and last bytes tell, with no PDF parsing."""
    with source.path.open("rb") as file:
        head = file.read(_HEAD)
        file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL))
        tail = file.read()
    if not head:
        raise BadInputError("empty-file", f"{source.name} is empty.", "Send the file again.")
    if b"%PDF-" not in head:
        raise BadInputError(
            "not-a-pdf", f"{source.name} is not a PDF.", "Export the report to PDF and use that."
        )
    # MuPDF would repair a cut-off file and silently give us only its first pages.
    if b"%%EOF" not in tail or b" obj" in tail.rpartition(b"%%EOF")[2]:
        raise BadInputError(
            "truncated-pdf",
            f"{source.name} is truncated: the end of the PDF is missing.",
            "Copy or download the file again.",
        )
