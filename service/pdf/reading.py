"""The read stage: a PDF's lines, and the pages that a person has to look at."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import pymupdf

from nlp_models.text import Line
from service.pdf.lines import printed_lines
from service.pdf.opening import Source, damaged, open_pdf
from service.pdf.structure import bookmarks, title_of
from service.review import Concern, Note

_LARGE_PICTURE = 0.04  # of the page
_SCAN = 0.6
_FEW_CHARACTERS = 200
_MANY_SHAPES = 60


@dataclass
class Reading:
    pages: int
    lines: list[Line] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    bookmark_pages: list[int] = field(default_factory=list)


def read(source: Source, number: int, on_page: Callable[[int], None]) -> Reading:
    with open_pdf(source) as document:
        reading = Reading(document.page_count)
        for index, bookmark in enumerate(bookmarks(document)):
            reading.lines.append(Line(number, 0, index, title_of(bookmark)))
        reading.bookmark_pages = [max(1, entry[2]) for entry in document.get_toc()]
        for page in range(1, document.page_count + 1):
            on_page(page)
            try:
                printed = printed_lines(document[page - 1], number)
                concern = _concern(
                    document[page - 1], [p.line.text for p in printed if p.chars[0].style.visible]
                )
            except (RuntimeError, ValueError, pymupdf.mupdf.FzErrorBase):
                raise damaged(source, page) from None
            reading.lines += [line for line, _ in printed]
            if concern:
                reading.notes.append(Note(concern, number, page))
        return reading


def _concern(page: pymupdf.Page, texts: list[str]) -> Concern | None:
    text = "".join(texts)
    if text.count("\ufffd") > max(8, 0.1 * len(text)):
        return Concern.UNREADABLE
    drawn = page.get_bboxlog()
    area = abs(page.rect)
    pictures = [abs(pymupdf.Rect(box)) / area for kind, box in drawn if "im" in kind]
    shapes = Counter(kind for kind, _ in drawn)["fill-path"]
    if not text and drawn and not page.get_pixmap(dpi=36).is_unicolor:
        return Concern.UNREADABLE
    if sum(pictures) > _SCAN or (len(text) < _FEW_CHARACTERS and shapes > _MANY_SHAPES):
        return Concern.UNREADABLE
    return Concern.PICTURE if sum(pictures) > _LARGE_PICTURE else None
