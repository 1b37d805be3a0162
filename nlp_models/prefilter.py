"""Tells where a regex cannot match, many times sooner than trying it does.

Our patterns need a backtracking engine. RE2 runs a looser copy of each, and the original is tried
only from where that matches. The copy is derived, so no change to a pattern can cost a match.
"""

from collections.abc import Callable, Collection
from functools import lru_cache
from threading import Lock
from typing import Any

import re2
import regex

from nlp_models.loosening import as_ascii, loosened

_BATCH = 12  # more patterns in one automaton make it slow to build
_MOST_BYTES, _MOST_BYTES_IN_BATCH = 4 << 20, 12 << 20  # for each automaton


class _Batch:
    """Patterns that are first used one after another, and so are asked about the same texts."""

    def __init__(self) -> None:
        self.searches: list[Callable[[bytes], Any]] = []
        self._set: Any = re2.Set.SearchSet(_options(_MOST_BYTES_IN_BATCH))
        self._is_compiled = False

    def add(self, source: bytes) -> None:
        self.searches.append(re2.compile(source, _options(_MOST_BYTES)).search)
        self._set.Add(source)
        if len(self.searches) == _BATCH:
            self._set.Add(rb"\A")  # a set that fails finds nothing, not even this
            self._set.Compile()
            self._is_compiled = True

    def candidates(self, text: bytes) -> Collection[int]:
        return (self._is_compiled and self._set.Match(text)) or range(_BATCH)


_places: dict[regex.Pattern[str], tuple[_Batch, int]] = {}
_placing = Lock()


def earliest_start(pattern: regex.Pattern[str], text: str) -> int | None:
    """No match begins before this offset. None if there is no match."""
    batch, number = _places.get(pattern) or _place(pattern)
    plain, candidates = _readings(text)
    if batch not in candidates:
        candidates[batch] = batch.candidates(plain)
    found = batch.searches[number](plain) if number in candidates[batch] else None
    return None if found is None else int(found.start())


def _place(pattern: regex.Pattern[str]) -> tuple[_Batch, int]:
    with _placing:
        if pattern not in _places:
            batch = next(reversed(_places.values()))[0] if len(_places) % _BATCH else _Batch()
            batch.add(loosened(pattern))
            _places[pattern] = batch, len(batch.searches) - 1
    return _places[pattern]


@lru_cache(maxsize=2048)  # a batch of passages, and their sentences
def _readings(text: str) -> tuple[bytes, dict[_Batch, Collection[int]]]:
    return as_ascii(text), {}


def _options(most_bytes: int) -> Any:
    options = re2.Options()
    options.encoding, options.log_errors = re2.Options.Encoding.LATIN1, False
    options.max_mem = most_bytes
    return options
