"""A document's fonts: reading their strings, and writing new text in them or in a metric twin."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import pymupdf
from pymupdf import mupdf

from service.pdf.objects import parsed, pdf_of, source_of
from service.pdf.read.lines import Style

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
    width: float  # in ems, along the writing direction
    blank: bool


class Face:
    """One font dictionary, read by the same MuPDF code that draws and extracts the page."""

    def __init__(self, pdf: Any, dictionary: Any, source: str) -> None:
        self.dictionary = dictionary
        self.source = source  # PDF source that refers to it, or defines it
        # MuPDF follows this pointer for a Type 3 font that has no resources of its own.
        self._resources = mupdf.pdf_resource_stack()
        self._font = mupdf.ll_pdf_load_font(pdf.m_internal, self._resources, dictionary.m_internal)
        self.is_vertical = bool(self._font.wmode)
        self._subtype = dictionary.pdf_dict_gets("Subtype").pdf_to_name()
        self._codes: dict[bytes, Code] = {}
        self._by_byte: dict[int, Code] = {}

    def __del__(self) -> None:
        if hasattr(self, "_font"):
            mupdf.ll_pdf_drop_font(self._font)

    def decode(self, string: bytes) -> list[Code]:
        if self._fixed_length == 1:
            try:
                return list(map(self._by_byte.__getitem__, string))
            except KeyError:
                self._by_byte |= {value: self._load(bytes([value])) for value in set(string)}
                return self.decode(string)
        codes, at = [], 0
        while at < len(string):
            code = string[at : at + (self._fixed_length or self._code_length(string[at]))]
            codes.append(self._codes.get(code) or self._load(code))
            at += len(code)
        return codes

    def encode(self, text: str) -> list[Code] | None:
        """None unless the font has every glyph; a subset seldom has them all."""
        try:
            return [self._by_character[character] for character in text]
        except KeyError:
            return None

    def _code_length(self, first_byte: int) -> int:
        return 1 if mupdf.ll_pdf_lookup_cmap(self._font.encoding, first_byte) >= 0 else 2

    @cached_property
    def _fixed_length(self) -> int | None:
        """Bytes to a code; None for the East Asian encodings that mix one and two."""
        if self._subtype != "Type0":
            return 1
        name = self._font.encoding.cmap_name
        mixed = self._font.encoding.codespace_len > 1 and "UTF16" not in name
        return 2 if "Identity" in name or not mixed else None

    def _cid(self, code: bytes) -> int:
        return int(mupdf.ll_pdf_lookup_cmap(self._font.encoding, int.from_bytes(code)))

    def _load(self, code: bytes) -> Code:
        cid = max(0, self._cid(code))
        metrics = mupdf.ll_pdf_lookup_vmtx if self.is_vertical else mupdf.ll_pdf_lookup_hmtx
        width = metrics(self._font, cid).w / 1000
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
                codes = (bytes([value]) for value in range(32, last))
                characters = ((code.decode("cp1252", "ignore"), code) for code in codes)
                yield from (own for own in characters if own[0] and own[0].isprintable())


class Fonts:
    def __init__(self, document: pymupdf.Document) -> None:
        self._pdf = pdf_of(document)
        self._faces: dict[str, Face] = {}

    def face(self, dictionary: Any) -> Face:
        if not dictionary.m_internal:  # MuPDF draws a missing font in Times
            return self.standard("Times-Roman")
        return self._face(source_of(dictionary), dictionary)

    def _face(self, source: str, dictionary: Any = None) -> Face:
        if source not in self._faces:
            dictionary = dictionary or mupdf.pdf_add_object(self._pdf, parsed(self._pdf, source))
            self._faces[source] = Face(self._pdf, dictionary, source)
        return self._faces[source]

    def standard(self, name: str) -> Face:
        """One of the fonts that every reader has, so nothing is embedded."""
        return self._face(f"<</Type/Font/Subtype/Type1/BaseFont/{name}/Encoding/WinAnsiEncoding>>")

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
