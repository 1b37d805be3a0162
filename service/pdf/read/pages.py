"""A PDF's lines, by OCR where need be, and what a person has to look at."""

from collections.abc import Iterator

import pymupdf

from nlp_models.text import Box, Line
from nlp_models.vocabulary import listed
from service.model.concerns import Concern, Note
from service.model.documents import Picture, Reading, Scan, Source
from service.model.geometry import area, grown, line_box, overlap, to_frame, union
from service.model.marks import Area
from service.pdf.frames import view_of
from service.pdf.opening import PDF_ERRORS, damaged, shared_pdf
from service.pdf.read.lines import PrintedLine
from service.pdf.read.ocr import Recognised, ink_box, recognise
from service.pdf.read.page_text import PageText, page_text
from service.pdf.read.questions import drawn_questions, without_writing
from service.pdf.read.short_words import unread_pairs
from service.pdf.read.signatures import may_be_signed, signatures
from service.pdf.read.tick_boxes import tick_boxes
from service.runtime.limits import exceeded, limits
from service.runtime.processes import Beat

_LARGE_PICTURE, _SCAN = 0.04, 0.7  # of the page
_SMALLEST_TEXT = 6  # points
_OUTLINE_STROKES = 40
_FEW_CHARACTERS = 200
_FEW_WORDS = 14  # ems
_SIGNATURE, _UNMAPPED = "A signature", "A word whose font gives no characters"


def read_pages(source: Source, document: int, pages: range, beat: Beat) -> Reading:
    reading, pdf = Reading(), shared_pdf(source)
    for number in pages:
        beat(number)
        try:
            _check_pixels(pdf[number - 1], source)
            _read_page(pdf[number - 1], document, reading)
        except PDF_ERRORS:
            raise damaged(source, number) from None
    return reading


def withheld_page(source: Source, document: int, page: int, beat: Beat) -> Reading:
    """For one that cannot be read at all."""
    beat(page)
    view = view_of(shared_pdf(source)[page - 1])
    covered = Area(document, page, view.box, False, "A page that could not be read")
    note = Note(Concern.UNREADABLE, document, page)
    return Reading(views={page: view}, notes=[note], areas=[covered])


def _check_pixels(page: pymupdf.Page, source: Source) -> None:
    """Before any image is decoded. Pages may share a list of images, so the largest is judged."""
    pixels = max((image[2] * image[3] for image in page.get_images()), default=0)
    if pixels > limits().max_page_pixels:
        what = f"Page {page.number + 1} of {source.name} has an image of {pixels:,} pixels"
        raise exceeded("max_page_pixels", what, "Export the report with a lower resolution")


def _read_page(page: pymupdf.Page, document: int, reading: Reading) -> None:
    text, number = page_text(page, document), page.number + 1
    pictures = [
        _within(text.to_user.box(box), text.view.box) for kind, box in text.painted if "im" in kind
    ]
    pictures = [box for box in pictures if box.right > box.left and box.bottom > box.top]
    live = [own for own in text.lines if own.words[0].style.visible and not own.words[0].covered]
    shown, garbled = [line for line, _ in live], sum(map(_ems, text.garbled)) > _FEW_WORDS
    share = sum(map(area, pictures)) / max(1, area(text.view.box))
    outlines = list(_outlines(text))
    blank = not shown and (not text.painted or page.get_pixmap(dpi=36).is_unicolor)
    sparse = sum(len(line.text) for line in shown) < _FEW_CHARACTERS
    whole = not blank and (not shown or (sparse and (share > _SCAN or garbled)))
    regions = [text.view.box] if whole else _regions([*pictures, *outlines, *text.garbled])
    scanned, any_legible, any_labels = _recognised(page, text, [] if blank else regions, document)
    ticks = tick_boxes(page, text, [*live, *scanned], pictures)
    if scanned and (blanks := without_writing(ticks, [*live, *scanned])):
        bare = text._replace(blanks=blanks)
        scanned, any_legible, any_labels = _recognised(page, bare, regions, document)
    reading.questions += drawn_questions(ticks, [*live, *scanned])
    hidden = [line for line, words in text.lines if not words[0].style.visible]
    old_layer = any(overlap(_on_page(line), picture) for line in hidden for picture in pictures)
    if scanned or old_layer:
        boxes = {line.number: [ink_box(word) for word in words] for line, words in scanned}
        reading.scans[number] = Scan(boxes, whole_page=whole or old_layer)
    kept_hidden = [] if number in reading.scans and reading.scans[number].whole_page else hidden
    reading.lines += sorted([*shown, *kept_hidden, *(line for line, _ in scanned)])
    covered = [line for line, words in text.lines if words[0].covered]
    reading.covered += covered
    if under := [
        box
        for box in text.covers
        if any(_lies_on(box, picture) for picture in pictures) and _is_over_picture(text, box)
    ]:
        reading.covered_pixels[number] = under
    reading.views[number] = text.view
    reading.small_pictures += [Picture(number, box) for box in pictures if _could_hold_text(box)]
    signed = signatures(page, text, [*live, *scanned], pictures)
    withheld = [] if garbled else [box for box in text.garbled if not _is_read(box, scanned)]
    withheld += unread_pairs(page, text, live)
    reading.areas += [Area(document, number, box, False, _SIGNATURE) for box in signed]
    reading.areas += [Area(document, number, box, False, _UNMAPPED) for box in withheld]
    concerns = {
        Concern.UNREADABLE: (whole or garbled) and not any_legible,
        Concern.OCR: (any_legible or any_labels)
        and (whole or bool(text.garbled) or share > _LARGE_PICTURE or len(scanned) > 1),
        Concern.PICTURE: not whole
        and (share > _LARGE_PICTURE or (not signed and may_be_signed(text, live, pictures))),
        Concern.SIGNATURE: bool(signed),
        Concern.DOUBTFUL: bool(withheld),
        Concern.COVERED: bool(covered or under),
    }
    reading.notes += [
        Note(concern, document, number) for concern, found in concerns.items() if found
    ]


def _recognised(
    page: pymupdf.Page, text: PageText, regions: list[Box], document: int
) -> Recognised:
    lines: list[PrintedLine] = []
    legible = has_labels = False
    for region in regions:
        first = Line(document, page.number + 1, len(text.lines) + len(lines), "")
        found = recognise(page, text, region, first)
        lines += found.lines
        legible |= found.legible
        has_labels |= found.has_labels
    return Recognised(lines, legible, has_labels)


def _within(box: Box, page: Box) -> Box:
    return Box(
        max(box.left, page.left),
        max(box.top, page.top),
        min(box.right, page.right),
        min(box.bottom, page.bottom),
    )


def _on_page(line: Line) -> Box:
    return to_frame(line.angle).box(line_box(line))


def _could_hold_text(box: Box) -> bool:
    sides = box.right - box.left, box.bottom - box.top
    return min(sides) >= _SMALLEST_TEXT and max(sides) >= 4 * _SMALLEST_TEXT


def _lies_on(box: Box, picture: Box) -> bool:
    return overlap(box, picture) and area(box) < 0.9 * area(picture)


def _is_over_picture(text: PageText, cover: Box) -> bool:
    """Painted after a picture that it overlaps, and so not that picture's background."""
    seen = False
    for kind, box in text.painted:
        place = text.to_user.box(box)
        if (
            seen
            and "path" in kind
            and abs(area(place) - area(cover)) < 0.2 * area(cover)
            and overlap(place, cover)
        ):
            return True
        seen |= "im" in kind and overlap(place, cover)
    return False


def _outlines(text: PageText) -> Iterator[Box]:
    """Where filled shapes of many strokes stand together, as letters drawn as outlines do."""
    shapes = [
        (text.to_user.box(drawing["rect"]), len(drawing["items"]))
        for drawing in text.drawings
        if ("f" in drawing["type"] and any(item[0] == "c" for item in drawing["items"]))
        or (len(drawing["items"]) > 7 and drawing["type"] == "f" and drawing["items"][0][0] == "l")
    ]
    if sum(strokes for _, strokes in shapes) >= _OUTLINE_STROKES:
        yield union(box for box, _ in shapes)


def _regions(boxes: list[Box]) -> list[Box]:
    """Boxes that touch become one, since a scan is often stored in strips."""
    if len(boxes) > 200:
        return [grown(union(boxes), 4)]
    regions: list[Box] = []
    for box in boxes:
        while near := [region for region in regions if overlap(grown(region, 12), box)]:
            regions = [region for region in regions if region not in near]
            box = union([box, *near])
        regions.append(box)
    return [grown(region, 4) for region in regions if _could_hold_text(region)]


def _ems(word: Box) -> float:
    short, long = sorted([word.right - word.left, word.bottom - word.top])
    return long / max(1, short)


def _is_read(box: Box, scanned: list[PrintedLine]) -> bool:
    """As an everyday word. Any other could be a name, and OCR's lines lack its sentence."""
    words = [
        word.text.strip(".,:;()").lower()
        for line, own in scanned
        for word in own
        if overlap(to_frame(line.angle).box(word.box), grown(box, -2))
    ]
    return bool(words) and all(word in listed("common") for word in words)
