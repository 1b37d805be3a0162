"""Checks each page's text and pixels against what was planned."""

import ctypes
import hashlib
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pypdfium2
import regex

from nlp_models.text import Box
from service.errors import VerificationError
from service.model.documents import Source
from service.pdf import OVERLAY_TAG
from service.runtime.processes import Beat, until_batch_ends

T = TypeVar("T")

_NOT_LETTERS = regex.compile(r"[^\p{Lu}\p{Ll}\p{Lo}\p{Nd}]+")
_NOT_ASCII_LETTERS = bytes(code for code in range(128) if not chr(code).isalnum())
_FLAT = 40  # grey levels


class Expected(NamedTuple):
    """What one page of the written file has to be."""

    page: int
    original: int | None  # None if the page is rebuilt, so that it cannot be compared as a whole
    changes: Sequence[tuple[str, str]] = ()  # each edited line, before and after
    present: Sequence[str] = ()  # on a rebuilt page, the lines that have to be there
    absent: Sequence[str] = ()  # and those that must not
    erased: Sequence[Box] = ()  # areas, in user space, with nothing left under the overlay
    prepared: bool = False  # compare it with the prepared copy, not with the user's own file
    fingerprint: str | None = None  # from an earlier verification
    in_turn: Sequence[str] = ()  # rows that were moved here


@until_batch_ends
@lru_cache(maxsize=3)
def opened(path: Path, password: str | None = None) -> pypdfium2.PdfDocument:
    for attempt in dict.fromkeys([password, None]):  # a package may have locked and open files
        with suppress(pypdfium2.PdfiumError):
            return pypdfium2.PdfDocument(path, attempt)
    raise VerificationError("a second PDF library cannot open it")


def verify_pages(
    original: Source | None,
    prepared: Path | None,
    written: Path,
    pages: Sequence[Expected],
    inspect: Callable[[str], T],
    beat: Beat,
) -> list[tuple[str, T]]:
    """Each page's fingerprint, which checks it without its original, and what `inspect` saw."""
    results = []
    for expected in pages:
        beat(expected.page)
        if expected.page > len(opened(written)):
            raise VerificationError(f"page {expected.page} is missing")
        text = _text(opened(written), expected.page)
        found = letters(text)
        if original and prepared and expected.original is not None:
            old = Source(prepared, original.name) if expected.prepared else original
            before = _text(opened(old.path, old.password), expected.original)
            _compare(expected, letters(before), found)
        _check_lines(expected, found)
        _check_pixels(opened(written), expected)
        fingerprint = hashlib.sha256("".join(sorted(found)).encode()).hexdigest()[:16]
        results.append((fingerprint, inspect(text)))
        if expected.fingerprint not in (None, fingerprint) and not results[-1][1]:
            raise VerificationError(f"the text of page {expected.page} is not what was released")
    return results


def letters(text: str) -> str:
    """Readers disagree on spaces, hyphens and ligatures, but not on letters and digits."""
    if text.isascii():
        return text.encode().translate(None, _NOT_ASCII_LETTERS).decode()
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKD", text))


def _text(document: pypdfium2.PdfDocument, number: int) -> str:
    with closing(document[number - 1]) as page, closing(page.get_textpage()) as text:
        return str(text.get_text_range())


def _compare(expected: Expected, old: str, new: str) -> None:
    if not expected.changes and old == new:
        return
    before, after = ("".join(texts) for texts in zip(("", ""), *expected.changes, strict=True))
    wanted, found = Counter(old + letters(after)), Counter(new + letters(before))
    if found - wanted:
        raise VerificationError(f"text that should be gone is still on page {expected.page}")
    if wanted - found:
        raise VerificationError(f"text that should stay is missing from page {expected.page}")
    for was, now in expected.changes:
        if letters(now) not in new and letters(was) in old:
            raise VerificationError(
                f"an edited line on page {expected.page} does not read as planned"
            )


def _check_lines(expected: Expected, found: str) -> None:
    if expected.present and Counter(letters("".join(expected.present))) - Counter(found):
        raise VerificationError(f"text that should stay is missing from page {expected.page}")
    at = 0
    for row in map(letters, expected.in_turn):
        if (at := found.find(row, at)) < 0:
            raise VerificationError(
                f"the rows on page {expected.page} are not in the planned order"
            )
        at += len(row)
    if any(letters(text) in found for text in expected.absent):
        raise VerificationError(f"text that should be gone is still on page {expected.page}")


def _check_pixels(document: pypdfium2.PdfDocument, expected: Expected) -> None:
    """With our own boxes switched off, no picture or outline may show in an erased area."""
    if not expected.erased:
        return
    with closing(document[expected.page - 1]) as page:
        for item in page.get_objects():
            # Boxes and rules are judged by no one, and live text is checked as text.
            if (
                item.type == pypdfium2.raw.FPDF_PAGEOBJ_TEXT
                or _is_overlay(item)
                or _is_plain_shape(item)
            ):
                pypdfium2.raw.FPDFPageObj_SetIsActive(item, False)
        bitmap = page.render(
            scale=min(3, 4000 / max(page.get_size())), grayscale=True, may_draw_forms=False
        )
        image, to_bitmap = bitmap.to_pil(), bitmap.get_posconv(page).to_bitmap
        for box in expected.erased:
            (x0, y0), (x1, y1) = to_bitmap(box.left, box.top), to_bitmap(box.right, box.bottom)
            left, top, right, bottom = (
                max(0, min(x0, x1)) + 3,
                max(0, min(y0, y1)) + 3,
                min(image.width, max(x0, x1)) - 3,
                min(image.height, max(y0, y1)) - 3,
            )
            if left < right and top < bottom:
                darkest, lightest = image.crop((left, top, right, bottom)).getextrema()
                if lightest - darkest > _FLAT:
                    raise VerificationError(
                        f"pixels that should be erased are still on page {expected.page}"
                    )


def _is_overlay(item: Any) -> bool:
    raw = pypdfium2.raw
    for index in range(raw.FPDFPageObj_CountMarks(item)):
        name, size = ctypes.create_string_buffer(64), ctypes.c_ulong()
        buffer = ctypes.cast(name, ctypes.POINTER(raw.FPDF_WCHAR))
        raw.FPDFPageObjMark_GetName(raw.FPDFPageObj_GetMark(item, index), buffer, 64, size)
        if name.raw.decode("utf-16-le", "ignore").rstrip("\0") == OVERLAY_TAG:
            return True
    return False


def _is_plain_shape(item: Any) -> bool:
    raw = pypdfium2.raw
    return bool(item.type == raw.FPDF_PAGEOBJ_PATH and raw.FPDFPath_CountSegments(item) <= 5)
