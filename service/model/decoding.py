"""Text files as people save them. What cannot be told for sure is refused, never guessed."""

import codecs
import re

from service.errors import BadInputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# A name of two or three characters is valid in several of these, so none is chosen unasked.
_OTHERS = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "gbk": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_JAPANESE_ESCAPE = b"\x1b$B"

# The accented letters that one word can have, by language. Those of Icelandic, and the Italian
# ones inside a word, are left out: they are what Turkish and Czech look like in the wrong page.
_ALPHABETS = [
    frozenset(letters)
    for letters in ("àâçéèêëîïôùûüœ", "äöüßé", "áéíñóúüï", "áàâãçéêíóôõú", "åäöé", "æøåé", "šž")
]
_WORD = re.compile(r"[^\W\d_µªº²³¹¼½¾]+")
_WORDS_OF_ONE_LETTER = frozenset("àÀáéÉèÈåö")
_ACCENTED = "À-ÖØ-öø-ÿŒœŠšŽž"
_SIGN = re.compile(
    rf"""[\xa0–—…•]
    | (?<![^\s(\[/:=,;"'–—‘“-]) (?: [‘“„«] | [¿¡] (?=[A-Z]) )
    | [’”»“‘] (?![^\s)\]/.,;:!?"'–—…’”-])
    | [’´] (?=(?:[sStdm]|ll|re|ve)\b) | (?:(?<=\b\w)|(?<=qu|\d\d)) [’´] (?=[A-Za-z{_ACCENTED}])
    | (?<![^\x00-\x7f\xa0]) (?:
        [°º] (?=[CF]\b|[\W\d]|$) | µ (?=[A-Za-z\s]) | (?<=[\dA-Za-z]) [²³¹ª®™©†‡] (?![A-Za-z])
        | (?<![A-Za-z]) [±÷·≤≥§©¼½¾‰†‡®] | [×£€] (?![A-Za-z]) | (?<=[a-zL]) · (?=[a-zL])
    ) (?![^\x00-\x7f\xa0])""",
    re.VERBOSE,
)
# Letters of a Mac that are the usual look of other Windows code pages.
_UNLIKELY_ON_A_MAC = re.compile("[ÆØæøÀÃÕŒœÿŸÂÊÁËÈÍÎÏÌÓÔÒÚÛÙ]")
# Japanese kana, and four bytes in a row of any other script.
_FOREIGN_RUN = re.compile(rb"(?:[\x81-\x83].){2}|[\xa1-\xfe]{4}")


def decode(data: bytes, name: str = "The file", encoding: str | None = None) -> str:
    """By its byte-order mark, else as UTF-8, else in the encoding given or a Western code page."""
    marked = _marked(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(marked or "utf-8", "replace")
    line = len(f"{before}.".splitlines())
    if marked or (encoding is None and _is_mostly_utf_8(data)):
        kind = (marked or "utf-8").removesuffix("-sig").upper()
        raise _refusal(f"{name} is {kind}, but line {line} has a byte that is not.")
    if encoding is not None:
        if (text := _strictly(data, encoding)) is None:
            raise _refusal(f"{name} is neither UTF-8 nor {encoding}.")
        return text
    if (text := _western(data)) is not None:
        return text
    fitting = [f"{page} ({script})" for page, script in _OTHERS.items() if _strictly(data, page)]
    raise _refusal(
        f"{name} is not UTF-8 (see line {line}), and does not read as Western European text."
        + (f" Its encoding may be {' or '.join(fitting)}." if fitting else "")
    )


def decode_accepted(data: bytes) -> str:
    """An earlier release took in files that would now be refused, and they have to open."""
    try:
        return decode(data)
    except BadInputError:
        return data.decode(_marked(data) or "cp1252", "replace")


def is_binary(data: bytes) -> bool:
    """Such a file is refused for what it is, and not for its encoding."""
    return data.startswith((b"%PDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or (
        b"\0" in data and _marked(data) is None
    )


def _refusal(cause: str) -> BadInputError:
    return BadInputError("unknown-encoding", cause, "Save it as UTF-8.")


def _marked(data: bytes) -> str | None:
    if encoding := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return encoding
    if data[:400].count(0) > len(data[:400]) / 3:
        return "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    return "iso-2022-jp" if _JAPANESE_ESCAPE in data and data.isascii() else None


def _strictly(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _is_mostly_utf_8(data: bytes) -> bool:
    others = re.findall(r"[^\x00-\x7f]", data.decode("utf-8", "replace"))
    return others.count("\ufffd") * 2 <= len(others)


def _western(data: bytes) -> str | None:
    """In the code page of Windows or of a Mac. Each reads the other's bytes without complaint."""
    if _FOREIGN_RUN.search(data):
        return None
    windows, mac = (
        text if (text := _strictly(data, page)) and _is_western(text) else None
        for page in ("cp1252", "mac-roman")
    )
    if b"\r" in data and b"\n" not in data:
        return mac or windows
    if windows and mac and re.search(r"\w[šž]", windows):  # a Mac's ö and û
        return None
    return windows or (None if _UNLIKELY_ON_A_MAC.search(mac or "") else mac)


def _is_western(text: str) -> bool:
    """Whether every character beyond ASCII stands where a Western language would put it."""
    lines = (line for line in text.splitlines() if not line.isascii())
    return all(
        _WORD.sub(lambda word: "" if _is_word(word[0]) else word[0], _SIGN.sub(" ", line)).isascii()
        for line in lines
    )


def _is_word(word: str) -> bool:
    if word.isascii() or word in _WORDS_OF_ONE_LETTER:
        return True
    cased = re.sub(r"^.*[a-z](?=[A-Z][a-z]|[A-Z].[a-z])", "", word).replace("ß", "")  # McBrién
    accented = re.sub(r"[a-z]|(?<=[a-z]{2})[ìò]$", "", word.lower())
    return (
        (cased.isupper() or cased[1:] == cased[1:].lower())
        and re.search(r"[A-Za-z]", word) is not None
        and re.search(r"[^A-Za-z]{3}|^[ÊËÌÏÕÙÛ]|œ[^udist]", word) is None
        and any(letters.issuperset(accented) for letters in _ALPHABETS)
    )
