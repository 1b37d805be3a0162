"""Checks each page's text and pixels against what was planned."""

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pypdfium2
import regex

from nlp_models.text import Box
from service.errors import VerificationError
from service.model.documents import Source
from service.pdf.verify.pixels import Region, annotated, check_erased, check_looks
from service.runtime.processes import until_batch_ends

_NOT_LETTERS = regex.compile(r"[^\p{Lu}\p{Ll}\p{Lo}\p{Nd}]+")
_NOT_ASCII_LETTERS = bytes(code for code in range(128) if not chr(code).isalnum())
_LIGATURES = regex.compile("[ﬀ-ﬄ]")


class Expected(NamedTuple):
    """What one page of the written file has to be."""

    page: int
    original: int | None  # None if it cannot be compared with one
    changes: Sequence[tuple[str, str]] = ()  # each edited line, before and after
    present: Sequence[str] = ()  # on a page that is a picture, the lines that have to be there
    absent: Sequence[str] = ()  # and those that must not
    erased: Sequence[Box] = ()  # areas, in user space, with nothing left under the overlay
    prepared: bool = False  # compare its text with the prepared copy, not with the user's own file
    fingerprint: str | None = None  # from an earlier verification
    in_turn: Sequence[str] = ()  # rows that were moved here
    echoes: Sequence[tuple[str, str]] = ()  # those changes that are of a line printed twice
    turned: Collection[str] = ()  # old lines that are not level, whose parts PDFium sorts wrongly
    same_letters: bool = True  # False if its old text is no guide
    may_change: Sequence[Region] | None = None  # with these, its looks are compared too
    underlaid: Sequence[Box] = ()  # removed words that may also be there as shapes
    is_picture: bool = False


@until_batch_ends
@lru_cache(maxsize=4)
def opened(path: Path, password: str | None = None) -> pypdfium2.PdfDocument:
    for attempt in dict.fromkeys([password, None]):  # a package may have locked and open files
        with suppress(pypdfium2.PdfiumError):
            return pypdfium2.PdfDocument(path, attempt)
    raise VerificationError("a second PDF library cannot open it")


class Before(NamedTuple):
    """The documents that a written one is compared with."""

    original: Source
    prepared: Source


def verify_page(written: Path, expected: Expected, before: Before | None = None) -> tuple[str, str]:
    """Its fingerprint, which checks it without its original, and its text."""
    if expected.page > len(opened(written)):
        raise VerificationError(f"page {expected.page} is missing")
    with closing(opened(written)[expected.page - 1]) as page:
        text = _text(page)
        found = letters(text)
        _check_lines(expected, found)
        if before and expected.original is not None:
            with _page_of(
                before.prepared if expected.prepared else before.original, expected
            ) as old:
                if expected.same_letters:
                    _compare(expected, letters(_text(old)), found)
                if expected.may_change is not None and not expected.prepared:
                    check_looks(old, page, expected.page, expected.may_change, expected.underlaid)
            if expected.may_change is not None and expected.prepared:
                with _page_of(before.original, expected) as old:
                    may_change = [*expected.may_change, *annotated(old)]
                    check_looks(old, page, expected.page, may_change, expected.underlaid)
        check_erased(page, expected.page, expected.erased)
    return hashlib.sha256("".join(sorted(found)).encode()).hexdigest()[:16], text


def _page_of(source: Source, expected: Expected) -> closing[pypdfium2.PdfPage]:
    assert expected.original is not None
    return closing(opened(source.path, source.password)[expected.original - 1])


def letters(text: str) -> str:
    """Readers disagree on spaces, hyphens and ligatures, but not on letters and digits."""
    if text.isascii():
        return text.encode().translate(None, _NOT_ASCII_LETTERS).decode()
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKD", text))


def _text(page: pypdfium2.PdfPage) -> str:
    with closing(page.get_textpage()) as text:
        return str(text.get_text_range())


def _compare(expected: Expected, old: str, new: str) -> None:
    if not expected.changes and old == new:
        return
    before, after = ("".join(texts) for texts in zip(("", ""), *expected.changes, strict=True))
    wanted, found = Counter(old + letters(after)), Counter(new + letters(before))
    # PDFium may read a line that is printed twice only once, and a ligature as no letters.
    unsure = Counter(letters("".join(map("".join, expected.echoes))))
    unsure.update(letters("".join(_LIGATURES.findall(before))))
    again = (was for was, now in expected.echoes if letters(was) not in letters(now))
    if found - wanted - unsure or any(letters(was) in new for was in again):
        raise VerificationError(f"text that should be gone is still on page {expected.page}")
    if wanted - found - unsure:
        raise VerificationError(f"text that should stay is missing from page {expected.page}")
    for was, now in expected.changes:
        if letters(now) not in new and letters(was) in old and was not in expected.turned:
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
