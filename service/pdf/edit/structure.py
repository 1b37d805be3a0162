"""Every dictionary keeps only what is allowed for its kind. Saving then drops what is cut off."""

import re
from collections.abc import Callable
from itertools import chain, repeat
from typing import Any

import pymupdf
from pymupdf import mupdf

from service.pdf.edit.allowed import (
    ALLOWED,
    ANY_KEY,
    COLOUR_SPACES,
    OBJECTS,
    PLAIN,
    STRINGS,
    TEXT,
)
from service.pdf.objects import (
    catalog,
    delete_keys,
    entries,
    identity,
    items,
    name_at,
    pdf_of,
    source_of,
)

# The encryption is needed to read the file, and is not written.
_TRAILER = frozenset(["Root", "Size", "Encrypt"])
_MORE_THAN_PLAIN = re.compile(r"[(<]|\d R")
_DEEPEST_ARRAY = 16


def keep_only_allowed(document: pymupdf.Document, identifying: Callable[[str], bool]) -> None:
    trailer = mupdf.pdf_trailer(pdf_of(document))
    delete_keys(trailer, {key for key, _ in entries(trailer)} - _TRAILER)
    _Sieve(identifying).run(catalog(document))


class _Sieve:
    """An object that serves as two kinds keeps what either needs, so nothing goes until the end."""

    def __init__(self, identifying: Callable[[str], bool]) -> None:
        self._identifying = identifying
        self._waiting: list[tuple[Any, int, str]] = []
        self._seen: set[tuple[int, str]] = set()
        self._unwanted: dict[int, tuple[Any, set[str]]] = {}

    def run(self, root: Any) -> None:
        self._admits(root, "catalog")
        while self._waiting:
            dictionary, own, kind = self._waiting.pop()
            allowed = ALLOWED[kind]
            other = allowed.get(ANY_KEY)
            unwanted = {
                key
                for key, value in entries(dictionary)
                if not ((wanted := allowed.get(key, other)) and self._admits(value, wanted))
            }
            if own in self._unwanted:
                unwanted &= self._unwanted[own][1]
            self._unwanted[own] = dictionary if unwanted else None, unwanted
        for dictionary, unwanted in self._unwanted.values():
            if unwanted:
                delete_keys(dictionary, unwanted)

    def _admits(self, value: Any, kind: str, depth: int = 0) -> bool:
        if value.pdf_is_dict():
            return self._admits_dictionary(value, kind)
        if value.pdf_is_array():
            return depth < _DEEPEST_ARRAY and self._admits_array(value, kind, depth)
        if value.pdf_is_string():
            return kind in STRINGS or (
                kind == TEXT and not self._identifying(value.pdf_to_text_string())
            )
        return True

    def _admits_dictionary(self, value: Any, kind: str) -> bool:
        if kind == "object":
            kind = OBJECTS.get(name_at(value, "Subtype"), "")
        if kind not in ALLOWED or (value.pdf_is_stream() and "Length" not in ALLOWED[kind]):
            return False
        if (own := identity(value), kind) not in self._seen:
            self._seen.add((own, kind))
            self._waiting.append((value, own, kind))
        return True

    def _admits_array(self, array: Any, kind: str, depth: int) -> bool:
        if array.pdf_is_indirect():
            if (identity(array), kind) in self._seen:
                return True
            self._seen.add((identity(array), kind))
        # One look at its source is far quicker than one at each of a font's widths.
        if kind == PLAIN and not _MORE_THAN_PLAIN.search(source_of(array.pdf_resolve_indirect())):
            return True
        kinds = [kind] * array.pdf_array_len()
        if kind == "colour space":
            kinds = [PLAIN, *COLOUR_SPACES.get(array.pdf_array_get(0).pdf_to_name(), ())]
        padded = chain(kinds, repeat(PLAIN))
        for position, (item, own) in enumerate(zip(items(array), padded, strict=False)):
            if not self._admits(item, own, depth + 1):
                array.pdf_array_put(position, mupdf.PdfObj())
        return True
