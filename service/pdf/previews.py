"""Single pages for a reviewer, from a document that is only in memory."""

from collections.abc import Sequence

import pymupdf
import regex

from nlp_models.text import Box, Line, Span
from service.documents import Scan
from service.geometry import to_frame
from service.pdf.editing import PageOrder, edit_page, span_boxes
from service.pdf.fonts import Fonts
from service.pdf.page_text import page_text
from service.pdf.redacted import apply_result
from service.pdf.streams import Patcher
from service.pdf.typeset import Palette

_LONG_SIDE = 1500  # pixels


class Previews:
    def __init__(self, data: bytes, password: str | None) -> None:
        self._data, self._password = data, password
        self._document = self._open()

    def original(self, page: int) -> bytes:
        return _png(self._document[page - 1])

    def redacted(self, order: PageOrder, palette: Palette) -> bytes:
        """By the code that writes the released file, on a copy that is then dropped."""
        with self._open() as copy:
            apply_result(copy, Patcher(copy), edit_page(copy, Fonts(copy), order, palette))
            return _png(copy[order.page - 1])

    def boxes(self, order: PageOrder) -> list[Box]:
        lines = page_text(self._document[order.page - 1], order.document).lines
        return span_boxes(order, {printed.line: printed.chars() for printed in lines})

    def words(
        self, document: int, page: int, scan: Scan | None, scanned: Sequence[Line]
    ) -> list[tuple[Span, Box]]:
        """Each visible word, with its box in user space."""
        printed = [
            p
            for p in page_text(self._document[page - 1], document).lines
            if p.words[0].style.visible and not p.words[0].covered
        ]
        chars = {p.line: p.chars() for p in printed}
        spans = [
            Span(line, *word.span())
            for line in [*chars, *scanned]
            for word in regex.finditer(r"\S+", line.text)
        ]
        boxes = span_boxes(PageOrder(document, page, spans=spans, scan=scan), chars)
        return [
            (span, to_frame(span.line.angle).box(box))
            for span, box in zip(spans, boxes, strict=True)
        ]

    def _open(self) -> pymupdf.Document:
        document = pymupdf.open("pdf", self._data)
        if document.is_encrypted:
            document.authenticate(self._password or "")
        return document


def _png(page: pymupdf.Page) -> bytes:
    scale = _LONG_SIDE / max(page.rect.width, page.rect.height, 1)
    return bytes(page.get_pixmap(matrix=pymupdf.Matrix(scale, scale)).tobytes("png"))
