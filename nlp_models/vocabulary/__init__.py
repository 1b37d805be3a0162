"""Word lists and a matcher for them.

The TOML files were written for this project. `lists/` is made from public sources by `training`.
"""

import gzip
import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import compress, count
from typing import Any, Generic, TypeVar

T = TypeVar("T")
_WORD = re.compile(r"[^\W_]+")
_JOINS = frozenset([" ", "-", "'", "\n", "/", "–", "_", "' ", ". ", "."])


@cache
def load(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def terms(text: str) -> list[str]:
    """The lists are written as comma-separated text, which keeps them short to read."""
    return [" ".join(term.split()) for term in text.split(",") if term.strip()]


@cache
def listed(name: str) -> frozenset[str]:
    """One of `lists/`, together with what words.toml has under the same name."""
    file = files(__name__).joinpath("lists", f"{name}.txt.gz")
    if not file.is_file():
        return frozenset(terms(load("words")[name]))
    made = gzip.decompress(file.read_bytes()).decode().split("\n")
    return frozenset([*made, *terms(load("words").get(name, ""))])


@lru_cache(maxsize=64)  # one list after another is looked for in the same passage
def lower_words(text: str) -> tuple[str, ...]:
    return tuple(map(str.lower, _WORD.findall(text)))


@lru_cache(maxsize=4)
def _placed_words(text: str) -> list[re.Match[str]]:
    return list(_WORD.finditer(text))


class Terms(Generic[T]):
    """Finds the longest listed term at each word, whatever joins its words.

    A term written in capitals matches only capitals, so "AIDS" is not found in "hearing aids".
    """

    def __init__(self, entries: Iterable[tuple[str, T]]) -> None:
        self._entries: dict[tuple[str, ...], tuple[T, bool, str]] = {}
        self._longest: dict[str, int] = {}
        for term, value in entries:
            if words := lower_words(term):
                self._entries.setdefault(words, (value, term.isupper(), term))
                self._longest[words[0]] = max(len(words), self._longest.get(words[0], 0))

    def find(self, text: str) -> Iterator[tuple[int, int, T]]:
        longest, done = self._longest, 0
        words = lower_words(text) if longest else ()
        for first in compress(count(), map(longest.__contains__, words)):
            for last in range(min(len(words), first + longest[words[first]]), first, -1):
                entry = self._entries.get(words[first:last])
                if entry is None or first < done:
                    continue
                found = _placed_words(text)
                start, end = found[first].start(), found[last - 1].end()
                gaps = (text[found[n].end() : found[n + 1].start()] for n in range(first, last - 1))
                joined = all(gap in _JOINS or (gap.strip() or gap) in entry[2] for gap in gaps)
                if joined and (not entry[1] or text[start:end].isupper()):
                    yield start, end, entry[0]
                    done = last
                    break

    def whole(self, text: str) -> T | None:
        entry = self._entries.get(lower_words(text))
        return entry[0] if entry else None
