"""Single pages for a reviewer, from a document that is only in memory."""

from collections.abc import Iterable, Sequence

import pymupdf
import regex

from nlp_models.text import Box, Line, Span
from service.model.documents import Scan
from service.model.geometry import to_frame
from service.pdf.edit.anchoring import Anchors
from service.pdf.edit.applying import apply_result
from service.pdf.edit.fonts import Fonts
from service.pdf.edit.lettering import Lettering
from service.pdf.edit.pages import PageOrder, lettering_of, span_boxes
from service.pdf.edit.pieces import Palette
from service.pdf.edit.rebuilding import new_page
from service.pdf.edit.streams import Patcher

_LONG_SIDE = 1500  # pixels


class Previews:
    def __init__(self, data: bytes, password: str | None) -> None:
        self._data, self._password = data, password
        self._document = self._open()
        self._latest: tuple[int, Lettering] | None = None

    def original(self, page: int) -> bytes:
        return _png(self._document[page - 1])

    def redacted(self, order: PageOrder, palette: Palette) -> bytes:
        """By the code that writes the released file, on a copy that is then dropped."""
        with self._open() as copy:
            lettering = self._lettering(order.document, order.page)
            result = new_page(copy, Fonts(copy), order, palette, lettering)
            apply_result(copy, Patcher(copy), result)
            return _png(copy[order.page - 1])

    def boxes(self, order: PageOrder) -> list[Box]:
        lettering = self._lettering(order.document, order.page)
        return span_boxes(order, lettering, Anchors(lettering, lettering.lines))

    def anchored(self, document: int, page: int, stored: Iterable[Span]) -> list[Span]:
        lettering = self._lettering(document, page)
        anchors = Anchors(lettering, lettering.lines)
        return [own for span in stored if span.line.page == page for own in anchors.spans(span)]

    def words(
        self, document: int, page: int, scan: Scan | None, scanned: Sequence[Line]
    ) -> list[tuple[Span, Box]]:
        """Each visible word, with its box in user space."""
        lettering = self._lettering(document, page)
        shown = [
            line
            for line in lettering.lines
            if lettering.is_visible(line) and line.number not in lettering.covered
        ]
        spans = [
            Span(line, *word.span())
            for line in [*shown, *scanned]
            for word in regex.finditer(r"\S+", line.text)
        ]
        boxes = self.boxes(PageOrder(document, page, spans=spans, scan=scan))
        return [
            (span, to_frame(span.line.angle).box(box))
            for span, box in zip(spans, boxes, strict=True)
        ]

    def _lettering(self, document: int, page: int) -> Lettering:
        """A page's boxes and its picture are asked for one after the other."""
        if self._latest is None or self._latest[0] != page:
            self._latest = page, lettering_of(self._document, document, page)
        return self._latest[1]

    def _open(self) -> pymupdf.Document:
        document = pymupdf.open("pdf", self._data)
        if document.is_encrypted:
            document.authenticate(self._password or "")
        return document


def _png(page: pymupdf.Page) -> bytes:
    scale = _LONG_SIDE / max(page.rect.width, page.rect.height, 1)
    return bytes(page.get_pixmap(matrix=pymupdf.Matrix(scale, scale)).tobytes("png"))
