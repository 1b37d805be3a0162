"""Makes a page again as a picture, which needs no understanding of how it was drawn.

Edited words are erased from the pixels. A plain line is set again whole, in a standard font. A
line with anything else in it keeps its other words where they are, so that its meaning holds.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

import pymupdf
import regex

from nlp_models.text import Box, Line
from service.model.documents import Source
from service.model.edits import Edit, Look, edited_text
from service.model.geometry import contains, grown, line_box, overlap, to_frame
from service.pdf.edit.flowing import set_row
from service.pdf.edit.fonts import Fonts
from service.pdf.edit.lettering import Characters, Lettering
from service.pdf.edit.moving import Lifted
from service.pdf.edit.overlay import Drawer, Word
from service.pdf.edit.pages import (
    PageOrder,
    PageResult,
    anchored,
    edit_page,
    lettering_of,
    links_of,
)
from service.pdf.edit.pictures import BLANK, picture_of
from service.pdf.edit.pieces import Letterer, Palette
from service.pdf.edit.room import PageRoom, Room
from service.pdf.edit.slots import THIN, is_level_with
from service.pdf.edit.streams import Loans
from service.pdf.frames import view_of
from service.pdf.objects import page_object
from service.pdf.opening import shared_pdf
from service.runtime.processes import Beat, until_batch_ends

_ABOVE, _BELOW, _BESIDE = 0.92, 0.26, 0.1  # in ems: the ink of a word, accents and tails included


def edit_pages(
    source: Source, palette: Palette, orders: Sequence[PageOrder], beat: Beat
) -> list[PageResult]:
    """It changes no document, so any process can do it."""
    results = []
    for order in orders:
        beat(order.page)
        results.append(new_page(shared_pdf(source), _fonts(source), order, palette))
    return results


@until_batch_ends
@lru_cache(maxsize=1)
def _fonts(source: Source) -> Fonts:
    return Fonts(shared_pdf(source))


def new_page(
    document: pymupdf.Document,
    fonts: Fonts,
    order: PageOrder,
    palette: Palette,
    lettering: Lettering | None = None,
) -> PageResult:
    view = view_of(document[order.page - 1]) if order.covers else None
    if view and any(contains(grown(cover.box, 0.5), view.box) for cover in order.covers):
        return _covered_page(document, fonts, order, palette)
    lettering = lettering or lettering_of(document, order.document, order.page)
    if not order.as_picture:
        # Whatever the editor trips over, the picture does not depend on it.
        with suppress(Exception):
            return edit_page(document, fonts, lettering, order, palette)
    return _rebuilt_page(document, fonts, lettering, order, palette)


def _covered_page(
    document: pymupdf.Document, fonts: Fonts, order: PageOrder, palette: Palette
) -> PageResult:
    """Nothing of it is needed, so it is not even read."""
    drawer = Drawer(Letterer(fonts, palette), Loans(), view_of(document[order.page - 1]))
    overlay = drawer.overlay(order.covers, None, [], {}, False)
    boxes = [line_box(span.line) for span in order.spans]
    links: dict[int, Box | None] = dict.fromkeys(links_of(page_object(document, order.page)))
    return PageResult(order.page, None, overlay, {}, boxes, links, [], picture=BLANK)


def _rebuilt_page(
    document: pymupdf.Document,
    fonts: Fonts,
    lettering: Lettering,
    order: PageOrder,
    palette: Palette,
) -> PageResult:
    printed, edits, boxes = anchored(order, lettering)
    shown = [n for n in printed if lettering.is_visible(n) and n.number not in lettering.covered]
    letterer, loans = Letterer(fonts, palette), Loans()
    drawer = Drawer(letterer, loans, lettering.view)
    rooms = PageRoom(shown, {line.number for line in edits}, lettering.view.box, lettering.shapes)
    taken, waiting = [], list(order.lifts)
    for line in shown:
        chars, own = lettering.characters(line), edits.get(line, [])
        lift = next((lift for lift in order.lifts if lift.takes(line)), None)
        if not lift and not (own and _is_plain(line, own, shown, lettering)):
            drawer.in_place(line, _words(line, chars), own, order.covers)
            continue
        room = rooms.room(line) if own else Room.as_it_stands(line)
        in_twin = letterer.in_twin_font(line, chars, line.baseline)
        [new] = set_row(line, list(in_twin.pieces(own, letterer, (), room.justified)), room)
        rooms.occupy(line, new.right)
        drawing = drawer.set(new.pieces, line.size, new.place)
        drawer.add(line.angle, "" if lift else drawing, [_ink(line, chars, 0, len(line.text))])
        if lift:
            taken.append(Lifted(line, lift.record_of(line), drawing))
        if lift in waiting:
            drawer.add(line.angle, f"/{lift.name} Do")
            waiting.remove(lift)
    scan = order.scan._replace(whole_page=True) if order.scan else None
    overlay = drawer.overlay(order.covers, scan, order.scanned_lines, edits, False)
    erased = overlay.erased if overlay else []
    if overlay:
        wanted = tuple(lift.name for lift in order.lifts if lift not in waiting)
        overlay = overlay._replace(patch=overlay.patch._replace(wanted=wanted))
    links = links_of(page_object(document, order.page)).items()
    lost: dict[int, Box | None] = {
        n: None for n, rect in links if any(overlap(grown(rect, -2), box) for box in erased)
    }
    borrowed = loans.used_in(" ".join(own.drawing for own in taken).encode())
    kept = [line.text for line in shown if line not in edits and not (order.covers or order.lifts)]
    done = PageResult(order.page, None, overlay, edits, boxes, lost, kept, taken, borrowed)
    return done._replace(picture=picture_of(document[order.page - 1], erased))


def _is_plain(
    line: Line, edits: Sequence[Edit], lines: Sequence[Line], lettering: Lettering
) -> bool:
    """Only words that a standard font has, and nothing across them."""
    box, text = line_box(line), edited_text(line.text, edits)
    if line.angle % 90 or any(edit.look is Look.GAP for edit in edits) or not is_western(text):
        return False
    for mark, _ in lettering.shapes.near(line.angle, grown(box, line.size / 2)):
        if is_level_with(line, mark) and line.left - 1 < mark.left < mark.right - THIN:
            return False
    core = to_frame(line.angle).box(grown(box, -0.25 * line.size))
    level = (own for own in lines if own != line and own.angle % 90 == 0)
    return not any(overlap(core, to_frame(own.angle).box(line_box(own))) for own in level)


def is_western(text: str) -> bool:
    """The standard fonts have all its characters."""
    return text.isprintable() and len(text.encode("cp1252", "ignore")) == len(text)


def _words(line: Line, chars: Characters) -> Iterator[Word]:
    for word in regex.finditer(r"[^ ]+", line.text):
        yield *word.span(), _ink(line, chars, *word.span())


def _ink(line: Line, chars: Characters, start: int, end: int) -> Box:
    size, baselines = (
        max(style.size for style in chars.styles[start:end]),
        chars.baselines[start:end],
    )
    return Box(
        min(chars.lefts[start:end]) - _BESIDE * size,
        min(baselines) - _ABOVE * size,
        max(chars.rights[start:end]) + _BESIDE * size,
        max(baselines) + _BELOW * size,
    )
