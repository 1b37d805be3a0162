"""Finds the sections that a regulator does not publish.

A page that is removed by mistake is lost to the reader, while one that stays is still anonymised.
So a number alone opens no section: a protocol or an old report has a 16.2 of its own.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import regex

from nlp_models.layout import Part, read_parts
from nlp_models.passages import Passage, Shape, Table
from nlp_models.text import Box, Line
from service.model.documents import Outline, Reading
from service.model.geometry import to_frame
from service.model.marks import Area, Removal
from service.policy.schema import ScopeSettings
from service.policy.sections import RELEASED, SECTIONS
from service.stages.find.headings import Heading, headings

_APPENDIX = ("appendix", "annex", "attachment")
_E3_NUMBER = regex.compile(r"1[4-9](?:\.\d+)+")
_SENTENCE = regex.compile(r"\p{Ll}{2,} \p{Ll}+ \p{L}+\.(?:\s|$)|^\p{Ll}.*\.$")
_LISTINGS = ("14.3.4", "16.2", "16.4")
_SUBJECT = regex.compile(r"(?i)(?:subject|patient|participant)\D{0,12}\d{3}")
_APPENDICES = regex.compile(r"append|annex|attach|supplement|listing|data$")
_PAGES_OF_A_CHAPTER = 5
_BLANK = regex.compile(r"(?i)xx|ddmmm?yy")
_PAGES_OF_A_SAMPLE = 10
_PAGES_AROUND = 2  # that show which lines are running headers
_CELLS_OF_A_ROW = 3
_TOP_OF_PAGE = 0.22


class _Stretch(NamedTuple):
    number: str  # in ICH E3
    opening: Heading
    closing: Heading | None = None


def out_of_scope(
    scope: ScopeSettings, document: int, outline: Outline, reading: Reading
) -> tuple[list[Removal], list[Area]]:
    """Their whole pages, and their parts of the pages that they share with other text."""
    if scope.action == "keep" or not scope.excluded or not reading.views:
        return [], []
    found, pages = headings(outline, reading.lines), _Pages(reading.lines)
    removals, areas = [], []
    for number, opening, closing in _stretches(found, scope.excluded):
        first, last = opening.page, closing.page - 1 if closing else outline.pages
        if number in _LISTINGS and not pages.list_subjects(first, max(first, last)):
            continue
        shared = []
        if first > last or pages.has_text_above(opening, found):
            shared.append(pages.between(first, opening, closing))
            first += 1
        if closing and closing.page > opening.page:
            rest = pages.between(closing.page, None, closing)
            shared += [rest] * _has_rows(rest)
        areas += [_area(lines, scope.reason) for lines in shared if _has_rows(lines)]
        if first <= last:
            what = f"Section {number}" if opening.is_within(number) else ""
            removals.append(Removal(document, first, last, what, scope.reason))
    return removals, areas


def _stretches(found: Sequence[Heading], excluded: Sequence[str]) -> Iterator[_Stretch]:
    current, spared, in_protocol = None, "", False
    for heading in _without_other_chapters(found):
        released = regex.fullmatch(RELEASED, heading.title) is not None
        if current and (released or _ends(current, heading)):
            yield current._replace(closing=heading)
            current = None
        if released and not heading.listed:
            spared = heading.label or spared
            in_protocol |= heading.label.startswith("16.1.") or heading.page == 1
        # Narratives that are filed under 16.2 may have its title over every page.
        related = spared and (heading.is_within(spared) or spared.startswith(f"{heading.label}."))
        if not (current or released or related or heading.listed):
            is_cover = heading is found[0] and heading.page == 1
            opened = (own for own in excluded if _opens(own, heading, is_cover, in_protocol))
            current = _Stretch(number, heading) if (number := next(opened, None)) else None
    if current:
        yield current


def _without_other_chapters(found: Sequence[Heading]) -> Iterator[Heading]:
    """Under a chapter such as "16 Data Handling", 16.3 is not the appendix of that number."""
    until = 0
    for heading in found:
        if heading.label == "16" and not heading.word and not heading.listed:
            until = 0 if _APPENDICES.search(heading.title) else heading.page + _PAGES_OF_A_CHAPTER
        if heading.word or heading.page > until or not heading.label.startswith("16."):
            yield heading


def _opens(number: str, heading: Heading, is_cover: bool, in_protocol: bool) -> bool:
    hint, own, cover = SECTIONS[number]
    if heading.is_within(number):
        is_part = number == "16.2" and heading.word and heading.label != number
        return bool(
            heading.title and (is_part or regex.search(hint, f"{heading.word} {heading.title}"))
        )
    title = cover if is_cover and cover else own
    if heading.label.startswith("14.") or not regex.fullmatch(title, heading.title):
        return False
    if number in _LISTINGS:
        return heading.word in _APPENDIX or is_cover or _stands_out(heading)
    # A protocol has appendices of its own.
    return is_cover or (heading.word in _APPENDIX and not in_protocol)


def _ends(current: _Stretch, heading: Heading) -> bool:
    number, opening, _ = current
    if number.startswith("14.") and heading.word in ("table", "figure"):
        return "listing" not in heading.title
    if heading.label == number and opening.label != number:
        return True  # what came before may have been the shells of a statistical plan
    is_own = heading.is_within(number) or (opening.label and heading.is_within(opening.label))
    if not heading.label or is_own or number.startswith(f"{heading.label}."):
        return False
    if heading.word in _APPENDIX or _E3_NUMBER.fullmatch(heading.label):
        return heading.word != "listing" or opening.is_within(number) or heading.is_within("14")
    if not opening.is_within(number):
        return heading.word != "listing"
    # The tables and chapters of a reprinted paper or of a form do not end its appendix.
    return number in _LISTINGS and not heading.word and _stands_out(heading)


def _stands_out(heading: Heading) -> bool:
    return heading.line is None or heading.line.bold or heading.line.depth < _TOP_OF_PAGE


class _Pages:
    def __init__(self, lines: Sequence[Line]) -> None:
        self._lines = {page: list(own) for page, own in groupby(lines, lambda line: line.page)}

    def list_subjects(self, first: int, last: int) -> bool:
        """Not so a summary, or a statistical plan's shells, which have "xx" for their values."""
        end = min(last, first + _PAGES_OF_A_SAMPLE)
        sample = self._on(first, end)
        rows = [
            " ".join(cell.text for cell in record.values())
            for part in self._parts_around(first, end)
            if isinstance(part, Table)
            for record in part.records
            if any(first <= cell.first_line.page <= end for cell in record.values())
        ]
        blank = sum(1 for row in rows if _BLANK.search(row))
        filled = sum(1 for row in rows if any(map(str.isdigit, row))) - blank
        unread = any(page not in self._lines for page in range(first, last + 1))
        return filled > blank or unread or any(_SUBJECT.match(line.text) for line in sample)

    def between(self, page: int, upper: Heading | None, lower: Heading | None) -> list[Line]:
        """The page's body below one heading and above another, where those stand on it."""
        if lower and lower.page == page and not lower.line:
            return []
        top = upper.line if upper else None
        bottom = lower.line if lower and lower.page == page else None
        body = self._body(page)
        angle = next((line.angle for line in (top, bottom, *body) if line), 0)
        return [
            line
            for line in body
            if line.angle == angle
            and (top is None or line.baseline > top.baseline + 1)
            and (bottom is None or line.baseline < bottom.baseline - 1)
        ]

    def has_text_above(self, opening: Heading, found: Sequence[Heading]) -> bool:
        """A few words, such as the study's number or "16 Appendices", are part of the title."""
        above = self.between(opening.page, None, opening)
        others = [h for h in found if h.line in above and not opening.is_within(h.label)]
        is_cover = opening.page == 1 and not others
        return (
            bool(others)
            or (_has_rows(above) and not is_cover)
            or any(_SENTENCE.search(x.text) for x in above)
        )

    def _on(self, first: int, last: int) -> list[Line]:
        return [line for page in range(first, last + 1) for line in self._lines.get(page, ())]

    def _parts_around(self, first: int, last: int) -> Iterator[Part]:
        lines = self._on(max(1, first - _PAGES_AROUND), last + _PAGES_AROUND)
        return (part for parts in read_parts(lines) for part in parts)

    def _body(self, page: int) -> list[Line]:
        running = {
            span.line
            for part in self._parts_around(page, page)
            if isinstance(part, Passage) and part.shape is Shape.APART
            for span in part.spans(0, len(part.text))
        }
        return [line for line in self._on(page, page) if line not in running]


def _has_rows(lines: Sequence[Line]) -> bool:
    cells = Counter(round(line.baseline) for line in lines)
    return any(count >= _CELLS_OF_A_ROW for count in cells.values())


def _area(lines: Sequence[Line], reason: str) -> Area:
    box = Box(
        min(line.left for line in lines) - 1,
        min(line.baseline - 0.8 * line.size for line in lines),
        max(line.right for line in lines) + 1,
        max(line.baseline + 0.25 * line.size for line in lines),
    )
    first = lines[0]
    return Area(first.document, first.page, to_frame(first.angle).box(box), False, reason)
