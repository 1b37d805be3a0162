"""A document's fonts: reading their strings, and writing new text in them or in a metric twin."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import pymupdf
from pymupdf import mupdf

from service.pdf.lines import Style

_SANS = re.compile(r"(?i)arial|helvet|calibri|carlito|verdana|tahoma|segoe|sans|gothic|univers")
_MONO = re.compile(r"(?i)courier|mono|consol|console")
_SERIF = re.compile(r"(?i)times|serif|roman|cambria|georgia|garamond|palatino|book|minion")
_TWINS = {
    "mono": ("Courier", "Courier-Bold", "Courier-Oblique", "Courier-BoldOblique"),
    "sans": ("Helvetica", "Helvetica-Bold", "Helvetica-Oblique", "Helvetica-BoldOblique"),
    "serif": ("Times-Roman", "Times-Bold", "Times-Italic", "Times-BoldItalic"),
}
_ASCII = range(32, 127)


class Code(NamedTuple):
    code: bytes
    width: float  # in ems
    blank: bool


class Face:
    """One font dictionary, read by the same MuPDF code that draws and extracts the page."""

    def __init__(self, pdf: Any, dictionary: Any) -> None:
        self.dictionary = dictionary
        self._font = mupdf.ll_pdf_load_font(pdf.m_internal, None, dictionary.m_internal)
        self._subtype = dictionary.pdf_dict_gets("Subtype").pdf_to_name()
        self._codes: dict[bytes, Code] = {}

    def __del__(self) -> None:
        if hasattr(self, "_font"):
            mupdf.ll_pdf_drop_font(self._font)

    def decode(self, string: bytes) -> Iterator[Code]:
        at = 0
        while at < len(string):
            length = self._code_length(string, at)
            code = string[at : at + length]
            yield self._codes.get(code) or self._load(code)
            at += length

    def encode(self, text: str) -> list[Code] | None:
        """None unless the font has every glyph; a subset seldom has them all."""
        try:
            return [self._by_character[character] for character in text]
        except KeyError:
            return None

    def _code_length(self, string: bytes, at: int) -> int:
        if self._subtype != "Type0":
            return 1
        one_byte = mupdf.ll_pdf_lookup_cmap(self._font.encoding, string[at]) >= 0
        return 1 if one_byte and not self._two_bytes_only else 2

    @cached_property
    def _two_bytes_only(self) -> bool:
        name = self._font.encoding.cmap_name
        mixed = self._font.encoding.codespace_len > 1 and "UTF16" not in name
        return "Identity" in name or not mixed

    def _cid(self, code: bytes) -> int:
        return int(mupdf.ll_pdf_lookup_cmap(self._font.encoding, int.from_bytes(code)))

    def _load(self, code: bytes) -> Code:
        cid = max(0, self._cid(code))
        width = mupdf.ll_pdf_lookup_hmtx(self._font, cid).w / 1000
        self._codes[code] = Code(code, width, self._is_blank(cid))
        return self._codes[code]

    def _is_blank(self, cid: int) -> bool:
        glyph, identity = mupdf.ll_pdf_font_cid_to_gid(self._font, cid), mupdf.FzMatrix()
        outline = mupdf.ll_fz_bound_glyph(self._font.font, glyph, identity.internal())
        return bool(outline.x1 - outline.x0 < 0.01)

    @cached_property
    def _by_character(self) -> dict[str, Code]:
        found: dict[str, Code] = {}
        for character, code in self._candidates():
            entry = self._load(code)
            present = character == " " or mupdf.ll_pdf_font_cid_to_gid(self._font, self._cid(code))
            if present and entry.width > 0 and entry.blank == (character == " "):
                found.setdefault(character, entry)
        return found

    def _candidates(self) -> Iterator[tuple[str, bytes]]:
        composite = self._subtype == "Type0"
        if self._font.to_unicode:
            for value in range(4096 if composite else 256):
                code = value.to_bytes(2 if composite else 1)
                character = mupdf.ll_pdf_lookup_cmap(self._font.to_unicode, self._cid(code))
                if character in _ASCII:
                    yield chr(character), code
        elif not composite:
            encoding = self.dictionary.pdf_dict_gets("Encoding").pdf_to_name()
            if encoding in ("WinAnsiEncoding", "MacRomanEncoding"):
                last = 256 if encoding == "WinAnsiEncoding" else 127
                values = (value for value in range(32, last) if not 126 < value < 161)
                yield from ((chr(value), bytes([value])) for value in values)


class Fonts:
    def __init__(self, document: pymupdf.Document) -> None:
        self._document = document
        self._pdf = mupdf.pdf_specifics(document.this)
        self._faces: dict[int | str, Face] = {}

    def face(self, dictionary: Any) -> Face:
        key = dictionary.pdf_to_num() or dictionary.m_internal_value()
        if key not in self._faces:
            self._faces[key] = Face(self._pdf, dictionary)
        return self._faces[key]

    def standard(self, name: str) -> Face:
        """One of the fonts that every reader has, so nothing is embedded."""
        if name not in self._faces:
            xref = self._document.get_new_xref()
            source = f"<</Type/Font/Subtype/Type1/BaseFont/{name}/Encoding/WinAnsiEncoding>>"
            self._document.update_object(xref, source)
            self._faces[name] = self.face(mupdf.pdf_new_indirect(self._pdf, xref, 0))
        return self._faces[name]

    def twin(self, style: Style) -> Face:
        if _MONO.search(style.font) or style.flags & pymupdf.TEXT_FONT_MONOSPACED:
            family = "mono"
        elif _SANS.search(style.font):
            family = "sans"
        else:
            serif = _SERIF.search(style.font) or style.flags & pymupdf.TEXT_FONT_SERIFED
            family = "serif" if serif else "sans"
        italic = bool(style.flags & pymupdf.TEXT_FONT_ITALIC)
        return self.standard(_TWINS[family][style.bold + 2 * italic])
