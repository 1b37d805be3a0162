"""Which terms can no longer be read in a redacted PDF.

A term is located in the original and checked line by line, since a cell may stand beside it. Text
can also move, so it is lost only as often as the whole document has it less.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from ctypes import c_double
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from pathlib import Path

import pypdfium2
import pypdfium2.raw as pdfium

from benchmarks.accuracy.records import Term
from benchmarks.accuracy.words import Words, letters_of, split

_SAME_BASELINE = 0.3
_WORD_GAP = 1.0


@dataclass(frozen=True, slots=True)
class _Glyph:
    text: str
    left: float
    right: float
    baseline: float


class _Page:
    def __init__(self, page: pypdfium2.PdfPage) -> None:
        self._glyphs = list(_glyphs(page))
        self._lines: dict[float, Words] = {}
        placed = [
            (word, baseline)
            for baseline, run in groupby(self._glyphs, lambda glyph: glyph.baseline)
            for word in _words(run)
        ]
        self._stream = Words.joining(word for word, _ in placed)
        self._starts = list(accumulate((len(word) for word, _ in placed), initial=0))
        self._placed = placed

    def locate(self, text: str) -> Iterator[list[tuple[float, str]]]:
        """Each occurrence, as the baseline and the letters of each of its lines."""
        for span in self._stream.find(letters_of(text)):
            words = self._placed[self._starts.index(span.start) : self._starts.index(span.stop)]
            lines = groupby(words, lambda pair: pair[1])
            yield [(baseline, "".join(word for word, _ in line)) for baseline, line in lines]

    def line(self, baseline: float) -> Words:
        if baseline not in self._lines:
            on_it = [g for g in self._glyphs if abs(g.baseline - baseline) < _SAME_BASELINE]
            self._lines[baseline] = Words.joining(_words(sorted(on_it, key=lambda g: g.left)))
        return self._lines[baseline]


def checkable_terms(original: Path, terms: Iterable[Term]) -> tuple[Term, ...]:
    """Leaves out the occurrences that a page break cuts in two."""
    with pypdfium2.PdfDocument(original) as pdf:
        counted = [
            replace(term, times=min(term.times, len(list(page.locate(term.text)))))
            for number, on_page in _by_page(terms)
            for page in [_Page(pdf[number - 1])]
            for term in on_page
        ]
    return tuple(term for term in counted if term.times)


def lost_terms(original: Path, redacted: Path, terms: Iterable[Term]) -> tuple[Term, ...]:
    lost = []
    with pypdfium2.PdfDocument(original) as old, pypdfium2.PdfDocument(redacted) as new:
        before, after = ([_Page(page) for page in pdf] for pdf in (old, new))
    fewer: dict[str, int] = {}
    for term in terms:
        if times := min(term.times, _losses(term, before[term.page - 1], after[term.page - 1])):
            if term.text not in fewer:
                fewer[term.text] = _count(term, before) - _count(term, after)
            times = max(0, min(times, fewer[term.text]))
            fewer[term.text] -= times
            lost += [replace(term, times=times)] * bool(times)
    return tuple(lost)


def _count(term: Term, pages: Iterable[_Page]) -> int:
    return sum(1 for page in pages for _ in page.locate(term.text))


def _losses(term: Term, before: _Page, after: _Page) -> int:
    return sum(
        any(after.line(y).count(letters) < before.line(y).count(letters) for y, letters in lines)
        for lines in before.locate(term.text)
    )


def _by_page(terms: Iterable[Term]) -> Iterable[tuple[int, Sequence[Term]]]:
    pages = defaultdict(list)
    for term in terms:
        pages[term.page].append(term)
    return pages.items()


def _glyphs(page: pypdfium2.PdfPage) -> Iterator[_Glyph]:
    text = page.get_textpage()
    x, y = c_double(), c_double()
    for index in range(text.count_chars()):
        character = chr(pdfium.FPDFText_GetUnicode(text, index))
        if not character.isspace():
            pdfium.FPDFText_GetCharOrigin(text, index, x, y)
            right = text.get_charbox(index, loose=True)[2]
            yield _Glyph(character, x.value, right, round(y.value, 1))


def _words(glyphs: Iterable[_Glyph]) -> list[str]:
    text, last = [], None
    for glyph in glyphs:
        if last and not last.left <= glyph.left <= last.right + _WORD_GAP:
            text.append(" ")
        text.append(glyph.text)
        last = glyph
    return split("".join(text))
