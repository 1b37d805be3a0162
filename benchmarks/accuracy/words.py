"""Text compared word by word, whatever its line breaks, hyphens and punctuation."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate

_WORD = re.compile(r"[^\W\d_]+|\d+")


@dataclass(frozen=True)
class Words:
    """The words run together, with the offsets at which they meet."""

    letters: str
    edges: frozenset[int]

    @classmethod
    def of(cls, text: str) -> "Words":
        return cls.joining(split(text))

    @classmethod
    def joining(cls, words: Iterable[str]) -> "Words":
        words = list(words)
        return cls("".join(words), frozenset(accumulate(map(len, words), initial=0)))

    def find(self, letters: str) -> Iterator[range]:
        """Whole words only: "male" is not in "female", nor "58" in "158"."""
        start = self.letters.find(letters) if letters else -1
        while start >= 0:
            end = start + len(letters)
            whole = start in self.edges and end in self.edges
            if whole:
                yield range(start, end)
            start = self.letters.find(letters, end if whole else start + 1)

    def count(self, letters: str) -> int:
        return sum(1 for _ in self.find(letters))

    def overlaps(self, other: "Words") -> bool:
        """One holds the other, or begins with the words that the other ends with."""
        return any(
            a.count(b.letters) or any(a._ends_with(b.letters[:edge]) for edge in b.edges if edge)
            for a, b in ((self, other), (other, self))
        )

    def _ends_with(self, letters: str) -> bool:
        return self.letters.endswith(letters) and len(self.letters) - len(letters) in self.edges


def split(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", text))


def letters_of(text: str) -> str:
    return "".join(split(text))
