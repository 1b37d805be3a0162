"""Checks all that is not a page's content."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import pdfplumber
from pdfminer.pdftypes import PDFObjRef, PDFStream
from pdfminer.psparser import PSLiteral
from pdfminer.utils import decode_text

from service.errors import VerificationError
from service.model.addresses import decoded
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
        "PieceInfo",
        "OCProperties",
        "Encrypt",
        "Info",
    ]
)
# What these hold is no text, or comes from a font's maker, and may look like an ID by chance.
_NOT_TEXT = frozenset(
    ["ID", "Lookup", "CharSet", "Panose", "Widths", "W", "Differences", "CIDSystemInfo"]
) | {"BaseFont", "FontName", "CMapName"}
# The keys in these are names of the producer's choosing: a glyph may well be called "AA".
_LISTS = frozenset(
    ["Font", "XObject", "ExtGState", "ColorSpace", "Pattern", "Shading", "CharProcs", "Colorants"]
) | {"Dests"}
_ACTIONS = frozenset(["GoTo", "GoToR", "Launch", "URI", "Named"])
_STRING = rb"\((?:[^()\\]|\\.)*+\)|<[0-9A-Fa-f]++>"
_SHOWN = re.compile(rb"(?:(?:%s)[-+.\d\s]*+)++" % _STRING)
_KERNED = re.compile(rb"(%s)\s*+([-+.\d]*+)" % _STRING)
_SPACE = re.compile(rb"-0*[1-9]\d\d")  # a tenth of an em or more


def verify_structure(
    written: Path, pages: int, identifying: Callable[[str], bool], beat: Beat
) -> None:
    if (count := len(opened(written))) != pages:
        raise VerificationError(f"it has {count} pages instead of {pages}")
    with pdfplumber.open(written) as pdf:
        table, *earlier = pdf.doc.xrefs
        if earlier:
            raise VerificationError("it holds an earlier revision")
        objects: dict[int, object] = {0: table.get_trailer()}
        for position, number in enumerate(table.get_objids()):
            if not position % 5000:
                beat(0)
            objects[number] = pdf.doc.getobj(number)
        if identifying("\n\n".join(set(_all_strings(objects)))):
            raise VerificationError(
                "a direct identifier is still in its bookmarks, links or other structure"
            )


def _all_strings(objects: dict[int, object]) -> Iterator[str]:
    """Each object is read as what its key makes it. Those that nothing leads to are read last."""
    waiting: list[tuple[object, str]] = []
    for first in list(objects):
        waiting.append((objects.pop(first, None), ""))
        while waiting:
            value, key = waiting.pop()
            if isinstance(value, PDFObjRef):
                value = objects.pop(value.objid, None)
            if isinstance(value, PDFStream):
                if _name(value.attrs.get("Subtype")) == "Form":  # it may be drawn nowhere
                    yield from map(_shown_text, _SHOWN.findall(value.get_data()))
                value, key = value.attrs, ""
            if isinstance(value, dict):
                yield from value if key == "Dests" else ()
                waiting += _entries(value, key)
            elif isinstance(value, list):
                palette = bool(value) and _name(value[0]) in ("Indexed", "I")
                inner = "Lookup" if palette else key if key in _NOT_TEXT else ""
                waiting += ((own, inner) for own in value if not isinstance(own, int | float))
            elif isinstance(value, bytes) and key not in _NOT_TEXT:
                yield decode_text(value)
                yield decoded(decode_text(value)) if key in ("URI", "F", "UF") else ""
            elif isinstance(value, PSLiteral) and key not in _NOT_TEXT:
                yield str(value.name)


def _entries(dictionary: dict[str, object], key: str) -> list[tuple[object, str]]:
    if key in _LISTS:
        return [(value, "") for value in dictionary.values()]
    if "Rect" in dictionary and _name(dictionary.get("Subtype")) not in (None, "Link"):
        raise VerificationError("it still has a comment or a form field")
    if key in ("A", "OpenAction") and _name(dictionary.get("S")) not in _ACTIONS:
        raise VerificationError("it still has an action that is not a link")
    if forbidden := _FORBIDDEN.intersection(dictionary):
        raise VerificationError(f"it still has a /{min(forbidden)} entry")
    return [
        (value, key if key in _NOT_TEXT else own)
        for own, value in dictionary.items()
        if not isinstance(value, int | float)
    ]


def _name(value: object) -> object:
    return getattr(value, "name", None)


def _shown_text(strings: bytes) -> str:
    """Kerning parts a word into several strings."""
    text = b""
    for string, shift in _KERNED.findall(strings):
        inner = string[1:-1]
        if string.startswith(b"<"):
            inner = bytes.fromhex(inner.decode() + "0" * (len(inner) % 2))
        text += inner + (b" " if _SPACE.match(shift) else b"")
    return text.decode("latin-1")
