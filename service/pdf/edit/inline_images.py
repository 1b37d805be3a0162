"""Makes an image object of an image that is written within a content stream."""

import re
from typing import Any

from pymupdf import mupdf

from service.pdf.objects import array_of, items, parsed

_PARTS = re.compile(rb"\bBI(?P<entries>.*?)(?<![/A-Za-z])ID(?:\r\n|\s)?(?P<data>.*)EI\Z", re.DOTALL)
_KEYS = {
    "BPC": "BitsPerComponent",
    "CS": "ColorSpace",
    "D": "Decode",
    "DP": "DecodeParms",
    "F": "Filter",
    "H": "Height",
    "I": "Interpolate",
    "IM": "ImageMask",
    "W": "Width",
}
_NAMES = {
    "G": "DeviceGray",
    "RGB": "DeviceRGB",
    "CMYK": "DeviceCMYK",
    "I": "Indexed",
    "AHx": "ASCIIHexDecode",
    "A85": "ASCII85Decode",
    "LZW": "LZWDecode",
    "Fl": "FlateDecode",
    "RL": "RunLengthDecode",
    "CCF": "CCITTFaxDecode",
    "DCT": "DCTDecode",
}


def image_object(pdf: Any, source: bytes, resources: Any) -> Any:
    """`source` runs from BI to EI. Raises ValueError if it is cut short."""
    parts = _PARTS.search(source)
    if not parts:
        raise ValueError("an inline image has no end")
    buffer = mupdf.fz_new_buffer_from_copied_data(parts["entries"] + b">>")
    lexer = mupdf.PdfLexbuf(mupdf.PDF_LEXBUF_SMALL)
    entries = mupdf.pdf_parse_dict(pdf, mupdf.fz_open_buffer(buffer), lexer)

    def in_full(value: Any) -> Any:
        if value.pdf_is_array():
            return array_of(pdf, [in_full(item) for item in items(value)])
        if (name := value.pdf_to_name()) in _NAMES:
            return mupdf.pdf_new_name(_NAMES[name])
        named = resources.pdf_dict_gets("ColorSpace").pdf_dict_gets(name)
        return named if named.m_internal else value

    image = parsed(pdf, "<</Type/XObject/Subtype/Image>>")
    for short, key in _KEYS.items():
        if (value := entries.pdf_dict_getsa(short, key)).m_internal:
            image.pdf_dict_puts(key, in_full(value))
    data = mupdf.fz_new_buffer_from_copied_data(parts["data"])
    return mupdf.pdf_add_stream(pdf, data, image, 1)
