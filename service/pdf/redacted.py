"""Writes the redacted copy."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import pymupdf

from nlp_models.text import Box
from service.errors import VerificationError
from service.pdf.erasing import Eraser, Sieve, Slot
from service.pdf.fonts import Fonts
from service.pdf.frames import page_box
from service.pdf.lines import PrintedLine, printed_lines
from service.pdf.opening import Source, open_pdf
from service.pdf.room import PageRoom
from service.pdf.streams import Stream
from service.pdf.structure import IsIdentifying, empty_undrawn, scrub
from service.pdf.typeset import Palette, Typesetter
from service.rewrite.edits import LineEdits, edited_text


def by_page(edits: LineEdits) -> dict[int, LineEdits]:
    pages: dict[int, LineEdits] = defaultdict(dict)
    for line, changes in edits.items():
        pages[line.page][line] = changes
    return dict(pages)


def write_redacted(
    source: Source,
    target: Path,
    edits: LineEdits,
    palette: Palette,
    identifying: IsIdentifying,
    on_page: Callable[[int], None],
) -> None:
    pages = by_page(edits)
    titles = {
        line.index: edited_text(line.text, changes, "[{}]")
        for line, changes in pages.pop(0, {}).items()
    }
    with open_pdf(source) as document:
        fonts = Fonts(document)
        superseded: set[int] = set()
        for number, changes in sorted(pages.items()):
            on_page(number)
            edit_page(document[number - 1], changes, fonts, palette, superseded)
        empty_undrawn(document, superseded)
        scrub(document, titles, identifying)
        document.save(
            target, garbage=2, deflate=True, use_objstms=True, encryption=pymupdf.PDF_ENCRYPT_NONE
        )


def edit_page(
    page: pymupdf.Page, edits: LineEdits, fonts: Fonts, palette: Palette, superseded: set[int]
) -> None:
    printed = printed_lines(page, next(iter(edits)).document)
    rooms = PageRoom([line for line, _ in printed], {line.index for line in edits}, page_box(page))
    edited = [item for item in printed if item.line in edits]
    slots = [_slot(item, rooms) for item in edited]
    stream = Eraser(Stream.of_page(page, superseded), slots, fonts, Sieve()).run()
    if len(edited) < len(edits) or not all(slot.glyphs for slot in slots):
        raise VerificationError(f"text on page {page.number + 1} could not be removed")
    typesetter = Typesetter(fonts, palette)
    for item, slot in sorted(zip(edited, slots, strict=True), key=lambda pair: pair[0].line.left):
        line = item.line
        rooms.occupy(line, typesetter.set_line(item, edits[line], slot, rooms.room(line)))
    stream.save()


def _slot(printed: PrintedLine, rooms: PageRoom) -> Slot:
    line, chars = printed
    before, after = rooms.neighbours(line)
    margins = (
        max((other.right - 0.1 for other in before), default=float("-inf")),
        min((other.left - 0.1 for other in after), default=float("inf")),
    )
    box = Box(line.left, line.baseline - line.size, line.right, line.baseline + 0.3 * line.size)
    return Slot(line.angle, box, frozenset(round(char.baseline, 2) for char in chars), margins)
