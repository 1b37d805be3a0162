"""Checks all that is not a page's content."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import pdfplumber
from pdfminer.pdftypes import PDFObjRef, PDFStream
from pdfminer.psparser import PSLiteral
from pdfminer.utils import decode_text

from service.errors import VerificationError
from service.pdf.verify.pages import opened
from service.runtime.processes import Beat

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
_BINARY = frozenset(["ID", "Lookup", "CharSet", "Panose", "Widths", "W", "CharProcs"])
_SHOWN_STRING = re.compile(rb"\((?:[^()\\]|\\.)*\)|<[0-9A-Fa-f]+>")


def verify_structure(
    written: Path, pages: int, identifying: Callable[[str], bool], beat: Beat
) -> None:
    if (count := len(opened(written))) != pages:
        raise VerificationError(f"it has {count} pages instead of {pages}")
    with pdfplumber.open(written) as pdf:
        table, *earlier = pdf.doc.xrefs
        if earlier:
            raise VerificationError("it holds an earlier revision")
        objects = [table.get_trailer(), *map(pdf.doc.getobj, table.get_objids())]
        if identifying("\n\n".join({string for value in objects for string in _strings(value)})):
            raise VerificationError(
                "a direct identifier is still in its bookmarks, links or other structure"
            )


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, PDFStream):
        if getattr(value.attrs.get("Subtype"), "name", None) == "Form":  # it may be drawn nowhere
            yield from map(_shown_text, _SHOWN_STRING.findall(value.get_data()))
        value = value.attrs
    if isinstance(value, dict):
        kind = getattr(value.get("Subtype"), "name", None)
        if "Rect" in value and kind not in (None, "Link"):
            raise VerificationError("it still has a comment or a form field")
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


def _shown_text(string: bytes) -> str:
    if string.startswith(b"<"):
        string = b"(%s)" % bytes.fromhex(string[1:-1].decode() + "0" * (len(string) % 2))
    return string[1:-1].decode("latin-1")
