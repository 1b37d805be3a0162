"""Checks a written file with libraries that had no part in writing it: PDFium and pdfminer."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import pdfplumber
import pypdfium2
import regex
from pdfminer.pdftypes import PDFObjRef, PDFStream
from pdfminer.psparser import PSLiteral
from pdfminer.utils import decode_text

from service.errors import VerificationError
from service.pdf.opening import Source
from service.pdf.redacted import by_page
from service.pdf.structure import IsIdentifying
from service.rewrite.edits import LineEdits, edited_text

_FORBIDDEN = frozenset(
    [
        "Metadata",
        "EmbeddedFiles",
        "EF",
        "JS",
        "AA",
        "Thumb",
        "StructTreeRoot",
        "AcroForm",
        "Dests",
        "PieceInfo",
        "OCProperties",
        "Encrypt",
        "Info",
    ]
)
_BINARY = frozenset(["ID", "Lookup", "CharSet", "Panose", "Widths", "W"])


def verify(
    source: Source,
    written: Path,
    edits: LineEdits,
    identifying: IsIdentifying,
    on_page: Callable[[int], None],
) -> None:
    """Raises VerificationError unless the file differs from its source by exactly the edits."""
    pages = by_page(edits)
    with (
        closing(pypdfium2.PdfDocument(source.path, source.password)) as old,
        closing(pypdfium2.PdfDocument(written)) as new,
    ):
        if len(old) != len(new):
            raise VerificationError(f"it has {len(new)} pages instead of {len(old)}")
        for number in range(1, len(new) + 1):
            on_page(number)
            text = _text(new, number)
            _check_page(number, _text(old, number), text, pages.get(number, {}))
            if identifying(text):
                raise VerificationError(f"a direct identifier is still on page {number}")
    check_structure(written, identifying)


def check_structure(written: Path, identifying: IsIdentifying) -> None:
    with pdfplumber.open(written) as pdf:
        if len(pdf.doc.xrefs) > 1:
            raise VerificationError("it holds an earlier revision")
        objects = [
            pdf.doc.xrefs[0].get_trailer(),
            *map(pdf.doc.getobj, pdf.doc.xrefs[0].get_objids()),
        ]
        if identifying("\n\n".join({string for value in objects for string in _strings(value)})):
            raise VerificationError(
                "a direct identifier is still in its bookmarks, links or other structure"
            )


def _text(document: pypdfium2.PdfDocument, number: int) -> str:
    with closing(document[number - 1]) as page, closing(page.get_textpage()) as text:
        return str(text.get_text_range())


def _letters(text: str) -> str:
    """Readers disagree on spaces, hyphens and ligatures, but not on letters and digits."""
    return regex.sub(r"[^\p{Lu}\p{Ll}\p{Lo}\p{Nd}]+", "", unicodedata.normalize("NFKD", text))


def _check_page(number: int, old: str, new: str, edits: LineEdits) -> None:
    if not edits and old == new:
        return
    expected, found = Counter(_letters(old)), _letters(new)
    for line, changes in edits.items():
        expected.subtract(_letters(line.text))
        expected.update(_letters(edited_text(line.text, changes)))
    if Counter(found) - expected:
        raise VerificationError(f"text that should be gone is still on page {number}")
    if expected - Counter(found):
        raise VerificationError(f"text that should stay is missing from page {number}")
    for line, changes in edits.items():
        wanted = _letters(edited_text(line.text, changes))
        if wanted not in found and _letters(line.text) in _letters(old):
            raise VerificationError(f"an edited line on page {number} does not read as planned")


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, PDFStream):
        value = value.attrs
    if isinstance(value, dict):
        for key, item in value.items():
            if key in _FORBIDDEN:
                raise VerificationError(f"it still has a /{key} entry")
            if key not in _BINARY:
                yield from _strings(item)
    elif isinstance(value, list):
        for item in value:
            if not isinstance(item, int | float | PDFObjRef):
                yield from _strings(item)
    elif isinstance(value, bytes):
        yield decode_text(value)
    elif isinstance(value, PSLiteral):
        yield str(value.name)
