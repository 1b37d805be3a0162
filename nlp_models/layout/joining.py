"""Joins the lines of a paragraph or a cell, and mends the words that a line's end has broken."""

from collections.abc import Iterable

import regex

from nlp_models.layout.cells import Look, look_of
from nlp_models.passages import Passage, Shape
from nlp_models.text import Span
from nlp_models.vocabulary import listed

_RUNS_ON = regex.compile(r"(?r)\w[-/\xad‐]$")
_BROKEN = regex.compile(r"(?r)(\p{L}+)([-\xad‐]?)$")
_REST = regex.compile(r"\p{Ll}+|\p{Lu}+\b")
_PREFIXES = ("year", "month", "non", "self")


class Joiner:
    def __init__(self, words: frozenset[str]) -> None:
        """`words` are the package's own, in lower case."""
        self._words = words

    def passage(self, shape: Shape, lines: Iterable[tuple[str, Span]]) -> Passage:
        """Each line comes with the white space that would stand before it."""
        joined: list[tuple[str | None, Span]] = []
        for space, span in lines:
            at_break = joined and space != "\t" and joined[-1][1].line != span.line
            joint = self._joint(shape, joined[-1][1].text, span.text, space) if at_break else space
            joined.append((joint, span))
        return Passage(shape, joined)

    def _joint(self, shape: Shape, above: str, below: str, space: str) -> str | None:
        broken, rest = _BROKEN.search(above), _REST.match(below)
        first, second = (broken[1].lower(), rest[0].lower()) if broken and rest else ("", "")
        if _RUNS_ON.search(above):
            hyphenated = broken and broken[2] and rest and rest[0].islower()
            return None if hyphenated and not self._is_compound(first, second) else ""
        if shape is Shape.PARAGRAPH:
            return space
        if first and broken and rest and (rest[0].islower() or broken[1].isupper()):
            return "" if self._is_one_word(first, second) else space
        split_date = look_of(above + below) is Look.DATE and " " not in above + below
        return "" if split_date and len(below) < 4 and above[-1].isalnum() else space

    def _is_compound(self, first: str, second: str) -> bool:
        if self._is_word(first + second):
            return False
        return first in _PREFIXES or (self._is_word(first) and self._is_word(second))

    def _is_one_word(self, first: str, second: str) -> bool:
        """A narrow column breaks a word anywhere, with no hyphen."""
        whole = first + second
        known = self._is_word(whole) or whole in self._words or whole in listed("proper")
        return known and (len(second) < 3 or not (self._is_word(first) and self._is_word(second)))

    @staticmethod
    def _is_word(word: str) -> bool:
        return any(word in listed(name) for name in ("english", "clinical", "medicines"))
