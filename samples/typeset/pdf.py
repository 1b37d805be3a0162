"""Paint laid-out pages with ReportLab."""

from collections.abc import Sequence
from pathlib import Path

from reportlab.pdfgen.canvas import Canvas

from samples.document import Document, Heading
from samples.text import plain
from samples.typeset.pages import Page
from samples.typeset.strips import Rule, Run, Shade, Shape

_RULE_WIDTH = 0.5


def write_pdf(path: Path, document: Document, pages: Sequence[Page]) -> None:
    # `invariant` fixes the timestamps and the file ID, which would differ on every run.
    canvas = Canvas(str(path), invariant=True, pageCompression=True)
    canvas.setTitle(f"{document.title} {document.protocol}")
    canvas.setAuthor(document.sponsor)
    canvas.setSubject(document.notice)
    for page in pages:
        _paint_page(canvas, page)
    canvas.showOutline()
    canvas.save()


def _paint_page(canvas: Canvas, page: Page) -> None:
    canvas.setPageSize((page.width, page.height))
    canvas.setLineWidth(_RULE_WIDTH)
    for depth, strip in page.strips:
        top = page.height - depth
        if strip.heading:
            _bookmark(canvas, strip.heading, top)
        for shape in strip.shapes:
            _paint(canvas, shape, page.margin, top)
    canvas.showPage()


def _bookmark(canvas: Canvas, heading: Heading, top: float) -> None:
    key = f"{canvas.getPageNumber()}:{top}"
    canvas.bookmarkPage(key, fit="XYZ", left=0, top=top)
    title = f"{heading.number} {plain(heading.text)}".strip()
    canvas.addOutlineEntry(title, key, level=heading.level)


def _paint(canvas: Canvas, shape: Shape, left: float, top: float) -> None:
    match shape:
        case Run(x, y, text, font) if text:
            canvas.setFillColor(font.colour)
            canvas.setFont(font.name, font.size)
            canvas.drawString(left + x, top - y, text, wordSpace=shape.word_space or None)
        case Rule(x0, y0, x1, y1, colour):
            canvas.setStrokeColor(colour)
            canvas.line(left + x0, top - y0, left + x1, top - y1)
        case Shade(x, width, height, colour):
            canvas.setFillColor(colour)
            canvas.rect(left + x, top - height, width, height, stroke=0, fill=1)
