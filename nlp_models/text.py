"""Printed lines, and the passages that are read from them."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import regex

from nlp_models.prebuilt import prebuilt
from nlp_models.prefilter import earliest_start

# A regex that runs this long raises TimeoutError and fails the job; it never skips a match.
REGEX_SECONDS = 60
_SHORT = 2000  # characters; watching the clock costs more than such a search
Pattern = regex.Pattern[str]
Match = regex.Match[str]


@prebuilt
def compiled(source: str, flags: int = 0) -> Pattern:
    """For our own patterns. One from a user or a document would be held for ever."""
    return regex.compile(source, flags)


def matches(pattern: Pattern, text: str) -> Iterator[Match]:
    """For our own patterns, which cannot run long on a short text."""
    if (start := earliest_start(pattern, text)) is None:
        return iter(())
    timeout = REGEX_SECONDS if len(text) > _SHORT else None
    return pattern.finditer(text, start, timeout=timeout)


def occurs(pattern: Pattern, text: str) -> bool:
    return next(matches(pattern, text), None) is not None


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Line(NamedTuple):
    """Text on one baseline with no column gap in it.

    Positions are in the line's reading frame: x runs along the text and y down the page, however
    the text is turned (`angle`, in degrees).
    """

    document: int
    page: int  # from 1; 0 for text that stands on no page, such as a bookmark
    number: int  # within its page
    text: str
    left: float = 0
    right: float = 0
    baseline: float = 0
    size: float = 10
    bold: bool = False
    angle: int = 0
    depth: float = 0.5  # 0 at the top edge of the page, 1 at the bottom
    cell: Box | None = None  # the ruled table cell that holds it
    scanned: bool = False  # read by OCR


class Span(NamedTuple):
    line: Line
    start: int
    end: int

    @classmethod
    def whole(cls, line: Line) -> "Span":
        return cls(line, 0, len(line.text))

    @property
    def text(self) -> str:
        return self.line.text[self.start : self.end]


class Shape(Enum):
    PARAGRAPH = auto()
    HEADING = auto()
    CAPTION = auto()
    ROW = auto()  # cells joined by tabs: a key-value block, or a table that is no listing
    CELL = auto()  # one cell of a listing
    APART = auto()  # a running header or footer, a listing's header, a bookmark


class Record(NamedTuple):
    """The listing record that a cell is part of."""

    subject: str | None  # the ID as printed
    anonymous: int | None  # a number that tells records with no ID apart
    fatal: bool = False


@dataclass(slots=True)
class Passage:
    """Normalised text in which every offset leads back to its printed characters.

    A wrapped line is joined with a space, a line that ends early with a newline.
    """

    shape: Shape
    text: str = ""
    fields: tuple[str, ...] = ()  # what the column's header says that the cell holds
    record: Record | None = None
    clinical: bool = False  # a cell in a column of medicines or conditions
    _offsets: list[int] = field(default_factory=list)
    _pieces: list[tuple[Span, int]] = field(default_factory=list)

    @classmethod
    def of(cls, shape: Shape, spans: Iterable[Span], separator: str = " ") -> "Passage":
        passage = cls(shape)
        for span in spans:
            passage.append(span, separator)
        return passage

    @property
    def first_line(self) -> Line:
        return self._pieces[0][0].line

    def append(self, span: Span, separator: str) -> None:
        if self.text:
            self.text += separator
        source, at = span.text, 0
        if source.isascii() and "  " not in source and "\t" not in source:
            if source:
                self._offsets.append(len(self.text))
                self._pieces.append((span, len(source)))
                self.text += source
            return
        for odd in _IRREGULAR.finditer(source):
            self._add(span, at, odd.start(), source[at : odd.start()].translate(_PLAIN))
            self._add(span, odd.start(), odd.end(), _regular(odd[0]))
            at = odd.end()
        self._add(span, at, len(source), source[at:].translate(_PLAIN))

    def absorb_hyphen(self) -> None:
        """Take a final hyphen out of the text; it stays part of the letter before it."""
        span, length = self._pieces.pop()
        self._offsets.pop()
        text, self.text = self.text[-length:], self.text[:-length]
        if length < 2:
            return
        self._add(span, 0, length - 2, text[:-2])
        self._add(span, length - 2, length, text[-2])

    def spans(self, start: int, end: int) -> tuple[Span, ...]:
        """The printed characters behind text[start:end], one span to a line."""
        found: list[Span] = []
        for number in range(max(0, bisect_right(self._offsets, start) - 1), len(self._offsets)):
            offset, (span, length) = self._offsets[number], self._pieces[number]
            if offset >= end:
                break
            first, last = max(start, offset) - offset, min(end, offset + length) - offset
            if first >= last:
                continue
            if length == span.end - span.start:
                span = Span(span.line, span.start + first, span.start + last)
            if found and found[-1].line == span.line:
                span = Span(span.line, found.pop().start, span.end)
            found.append(span)
        return tuple(found)

    def _add(self, span: Span, start: int, end: int, text: str) -> None:
        if text:
            self._offsets.append(len(self.text))
            self._pieces.append((Span(span.line, span.start + start, span.start + end), len(text)))
            self.text += text


_PLAIN = str.maketrans("‐‑‒−\xad’‘ʼ′“”", "-----''''\"\"")
_IRREGULAR = compiled(r"\s{2,}|[^\S ]|[ﬀ-ﬆ]|\p{L}\p{M}+|[\u200b-\u200d\u2060\ufeff]|\xad(?!$)")


def _regular(text: str) -> str:
    if text.isspace():
        return " "
    return "" if unicodedata.category(text[0]) == "Cf" else unicodedata.normalize("NFKC", text)


_SENTENCE_END = compiled(
    r"""(?<!\b(?:Dr|Prof|Mrs?|Ms|St|[Nn]os?|[Nn]r|med|Pat|Pt|Subj|Vol|Ht|Wt|Inj|Tab|Mob|Tel|Smt|Mfr|Jan|Feb|Mar|Apr|Ju[nl]|Aug|Sept?|Oct|Nov|Dec|vs|Fig|approx|al|e\.g|i\.e|(?<![/°])\p{Lu}))
        [.!?]["')\]]*\s+(?=["(\[]?[\p{Lu}\d])(?<!\b\p{Lu}\p{L}{1,5}\.\s(?=N[or]\.))
        | \n(?=\p{Lu})(?<![,-]\n)
        | \s(?=[•▪◦]\s)""",
    regex.VERBOSE,
)


def sentences(text: str) -> list[tuple[int, int]]:
    starts = [0, *(end.end() for end in matches(_SENTENCE_END, text))]
    return list(zip(starts, [*starts[1:], len(text)], strict=True))
