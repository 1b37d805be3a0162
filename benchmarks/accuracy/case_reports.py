"""The public case reports, typeset one from each new page, with their truth."""

import json
import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from benchmarks.accuracy.legibility import checkable_terms
from benchmarks.accuracy.records import BenchmarkError, Label, Term, Truth, Values
from samples.document import Document, Heading, Paragraph
from samples.text import Kind, as_text
from samples.typeset.pages import Page, set_blocks
from samples.typeset.pdf import write_pdf
from samples.typeset.strips import Run
from samples.typeset.style import Style

NAME = "case reports"
# The corpus does not say of which kind a phrase is. Those that are no ID or date give an origin.
_ORIGIN = Kind.RACE
_BLANK = Document("Case reports", "", "", (), "", (), Heading(0, "", ()), ())


@dataclass(frozen=True)
class _Case:
    text: str
    gone: list[str]
    kept: list[str]
    subjects: dict[str, Values]


def case_report_truth(corpus: Path, folder: Path) -> Truth:
    study_size, cases = _read(corpus)
    pages: list[Page] = []
    labels: list[Label] = []
    terms: Counter[tuple[int, str]] = Counter()
    for case in cases:
        paragraphs = (Paragraph(as_text(_printable(p))) for p in case.text.split("\n\n"))
        own = set_blocks(paragraphs, Style())
        labels += _labels(case, own, len(pages) + 1)
        for phrase in case.kept:
            terms.update(_occurrences([phrase], own, len(pages) + 1))
        pages += own
    folder.mkdir(parents=True, exist_ok=True)
    report = folder / "case-reports.pdf"
    write_pdf(report, _BLANK, pages)
    subjects = {key: values for case in cases for key, values in case.subjects.items()}
    kept = checkable_terms(report, (Term(*key, times) for key, times in terms.items()))
    return Truth(NAME, report, study_size, subjects, tuple(labels), kept, complete=False)


def _read(corpus: Path) -> tuple[int, list[_Case]]:
    try:
        data = json.loads(corpus.read_text(encoding="utf-8"))
        cases = [_Case(s["text"], s["gone"], s["kept"], s["subjects"]) for s in data["section"]]
        return data["study_size"], cases
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise BenchmarkError(f"cannot read {corpus}: {error!r}") from None


def _printable(text: str) -> str:
    """The standard fonts lack compatibility signs such as "℃", and zero-width spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").split())


def _labels(case: _Case, pages: Sequence[Page], first: int) -> Iterator[Label]:
    only = next(iter(case.subjects)) if len(case.subjects) == 1 else None
    for page, text in _occurrences(case.gone, pages, first):
        if text in case.subjects:
            yield Label(page, Kind.SUBJECT_ID, text, text)
        else:
            yield Label(page, Kind.DATE if re.search(r"\d", text) else _ORIGIN, text, only)


def _occurrences(
    phrases: Sequence[str], pages: Sequence[Page], first: int
) -> Iterator[tuple[int, str]]:
    """The longest phrase wins, so "2005" is not counted again inside "April 2005"."""
    if not phrases:
        return
    texts = [
        "".join(
            f"{s.text} " for _, strip in page.strips for s in strip.shapes if isinstance(s, Run)
        )
        for page in pages
    ]
    ends = list(accumulate(map(len, texts)))
    choice = "|".join(map(re.escape, sorted(map(_printable, phrases), key=len, reverse=True)))
    for found in re.finditer(rf"(?<!\w)(?:{choice})(?!\w)", "".join(texts)):
        yield first + bisect_right(ends, found.start()), found[0]
