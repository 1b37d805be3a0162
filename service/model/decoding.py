"""Text files as people save them."""

import codecs
from itertools import pairwise

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode(data: bytes) -> str:
    """By its byte-order mark, else as UTF-8, else as the Western code page of Windows or a Mac."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > len(data[:400]) / 3:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    if encoding is not None:
        return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return max(
            (data.decode(name, "replace") for name in ("cp1252", "mac-roman")), key=_plausibility
        )


def _plausibility(text: str) -> int:
    """The right code page puts small letters after letters, and usual punctuation elsewhere."""

    def is_likely(before: str, character: str) -> bool:
        if before.isalpha() and character.isalpha():
            return character.islower() and character not in "ªºµƒ"
        return character.isalpha() or character in "‘’“”–—°±²³×•…®™\xa0≤≥"

    return sum(is_likely(*pair) for pair in pairwise(f" {text}") if not pair[1].isascii())
