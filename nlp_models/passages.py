"""The passages and tables that are read from printed lines."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

import regex

from nlp_models.text import Line, Span
from nlp_models.vocabulary import listed

_PLAIN = str.maketrans("‐‑‒−\xad’‘ʼ′“”", "-----''''\"\"")
_IRREGULAR = regex.compile(r"\s{2,}|[^\S ]|[ﬀ-ﬆ]|\p{L}\p{M}+|[\u200b-\u200d\u2060\ufeff]|\xad(?!$)")
_SENTENCE_END = regex.compile(
    r"""[.!?] (?<! \b (?: \L<shortened> | (?<![/°]) \p{Lu} ) \. )
          ["')\]]* \s+ (?= ["(\[]? [\p{Lu}\d] ) (?! N[or]\. )
      | \n (?= \p{Lu} ) (?<! [,-] \n )
      | \s (?= [•▪◦] \s )""",
    regex.VERBOSE,
    shortened=listed("shortened"),
)


class Shape(Enum):
    PARAGRAPH = auto()
    HEADING = auto()
    CAPTION = auto()
    LABEL = auto()  # the header of a table's column
    CELL = auto()
    SUMMARY = auto()  # a whole row of a summary table, its cells joined by tabs
    APART = auto()  # a running header or footer, or a bookmark


class Passage:
    """Normalised text in which every offset leads back to its printed characters.

    A wrapped line is joined with a space, a line that ends early with a newline.
    """

    __slots__ = ("_offsets", "_pieces", "shape", "text")

    def __init__(self, shape: Shape, lines: Iterable[tuple[str | None, Span]]) -> None:
        """Each span comes with what joins it to the one before. None takes that one's hyphen."""
        pieces: list[tuple[str, Span, str]] = []
        for joint, span in lines:
            if joint is None:
                pieces[-1:] = _without_hyphen(*pieces[-1])
            for part, text in _normalised(span):
                pieces.append((joint or "" if pieces else "", part, text))
                joint = ""
        self.shape, self.text = shape, "".join([joint + text for joint, _, text in pieces])
        self._pieces = [(span, len(text)) for _, span, text in pieces]
        self._offsets, at = [], 0
        for joint, _, text in pieces:
            self._offsets.append(at + len(joint))
            at += len(joint) + len(text)

    @property
    def first_line(self) -> Line:
        return self._pieces[0][0].line

    def line_starts(self) -> Iterator[tuple[Line, int]]:
        """Each line that begins here, with the offset at which it does."""
        for (span, _), offset in zip(self._pieces, self._offsets, strict=True):
            if span.start == 0:
                yield span.line, offset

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


@dataclass(frozen=True)
class Table:
    """A form has no header: its labels are among its cells."""

    header: dict[int, Passage]  # by column
    records: list[dict[int, Passage]]
    is_form: bool = False
    resumed: bool = False  # its header is that of an earlier table


def sentences(text: str) -> list[tuple[int, int]]:
    starts = [0, *(end.end() for end in _SENTENCE_END.finditer(text))]
    return list(zip(starts, [*starts[1:], len(text)], strict=True))


def _normalised(span: Span) -> list[tuple[Span, str]]:
    source = span.text
    if source.isascii() and "  " not in source and "\t" not in source:
        return [(span, source)]
    parts, at = [], 0
    for odd in _IRREGULAR.finditer(source):
        parts.append((at, odd.start(), source[at : odd.start()].translate(_PLAIN)))
        parts.append((*odd.span(), _regular(odd[0])))
        at = odd.end()
    parts.append((at, len(source), source[at:].translate(_PLAIN)))
    return [(Span(span.line, span.start + a, span.start + b), text) for a, b, text in parts if text]


def _regular(text: str) -> str:
    if text.isspace():
        return " "
    return "" if unicodedata.category(text[0]) == "Cf" else unicodedata.normalize("NFKC", text)


def _without_hyphen(joint: str, span: Span, text: str) -> list[tuple[str, Span, str]]:
    """It stays part of the letter before it, so that it goes when the word does."""
    if len(text) < 3:
        return [(joint, span, text[:-1])]
    return [
        (joint, span._replace(end=span.end - 2), text[:-2]),
        ("", span._replace(start=span.end - 2), text[-2]),
    ]
