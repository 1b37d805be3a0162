"""Word lists, kept as TOML files beside this one, and a matcher for them."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import compress, count
from typing import Any, Generic, TypeVar

import regex

T = TypeVar("T")
_WORD = regex.compile(r"[^\W_]+")
_ASCII_WORD = re.compile(r"[A-Za-z0-9]+")  # the same words, several times as fast
_JOINS = frozenset([" ", "-", "'", "\n", "/", "–", "' ", ". ", "."])


@cache
def load(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def terms(text: str) -> list[str]:
    """The lists are written as comma-separated text, which keeps them short to read."""
    return [" ".join(term.split()) for term in text.split(",") if term.strip()]


def any_of(text: str) -> str:
    """A regex group for a list of terms, longest first."""
    ordered = sorted(terms(text), key=len, reverse=True)
    return "(?:" + "|".join(regex.escape(t, literal_spaces=True) for t in ordered) + ")"


# One list after another is looked for in the same batch of passages.
@lru_cache(maxsize=512)
def _lower_words(text: str) -> tuple[str, ...]:
    return tuple(map(str.lower, _words(text)))


@lru_cache(maxsize=512)
def _placed_words(text: str) -> list[re.Match[str]] | list[regex.Match[str]]:
    return list(_ASCII_WORD.finditer(text)) if text.isascii() else list(_WORD.finditer(text))


def _words(text: str) -> list[str]:
    return (_ASCII_WORD if text.isascii() else _WORD).findall(text)


class Terms(Generic[T]):
    """Finds the longest listed term at each word, whatever joins its words.

    A term written in capitals matches only capitals, so "AIDS" is not found in "hearing aids".
    """

    def __init__(self, entries: Iterable[tuple[str, T]]) -> None:
        self._entries: dict[tuple[str, ...], tuple[T, bool]] = {}
        self._longest: dict[str, int] = {}
        for term, value in entries:
            words = tuple(_words(term.lower()))
            if words:
                self._entries.setdefault(words, (value, term.isupper()))
                self._longest[words[0]] = max(len(words), self._longest.get(words[0], 0))

    def find(self, text: str) -> Iterator[tuple[int, int, T]]:
        words = _lower_words(text)
        longest, done = self._longest, 0
        if longest.keys().isdisjoint(words):
            return
        for first in compress(count(), map(longest.__contains__, words)):
            for last in range(min(len(words), first + longest[words[first]]), first, -1):
                entry = self._entries.get(words[first:last])
                if entry is None or first < done:
                    continue
                found = _placed_words(text)
                start, end = found[first].start(), found[last - 1].end()
                gaps = (text[found[n].end() : found[n + 1].start()] for n in range(first, last - 1))
                if _JOINS.issuperset(gaps) and (not entry[1] or text[start:end].isupper()):
                    yield start, end, entry[0]
                    done = last
                    break

    def whole(self, text: str) -> T | None:
        entry = self._entries.get(tuple(_words(text.lower())))
        return entry[0] if entry else None
