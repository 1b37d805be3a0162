"""Comments are not published. What one of them hid must not come to light when it goes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pymupdf
from PIL import Image, ImageFilter
from pymupdf import mupdf

from nlp_models.text import Box
from service.model.geometry import Matrix, area, grown, overlap, union
from service.pdf.frames import unrotated
from service.pdf.objects import (
    append_content,
    copied,
    items,
    name_at,
    numbers,
    pdf_of,
    rect_of,
    set_annotations,
)

# Left on a page of the prepared copy, for the writer to report.
LOST_MARK = "CsrLostComment"

_HIDDEN = 2 | 32  # the annotation flags Hidden and NoView
_ICONS = frozenset(["Text", "FileAttachment", "Sound"])
_LARGEST_ICON = 40 * 40
_EMPHASIS = frozenset(["Highlight", "Underline", "Squiggly", "Link"])  # they change no meaning
_SCALE, _MOST_PIXELS = 2, 8_000_000
_ILLEGIBLE = 64  # the grey levels that are left between black and white
_FLAT = 12  # grey levels
_THINNEST_COVER = 4.5  # points; anything thinner is a line or a letter
_THICKEST_RULE = 2
_SOLID = 0.7  # of an area
_MORE_THAN_A_LINE, _MOST_INK = 0.4, 0.6  # of a character


class Sight(NamedTuple):
    """A part of a page in pixels, which `to_pixels` leads to from the unrotated page."""

    opaque: np.ndarray  # where annotations let nothing be seen
    beneath: np.ndarray  # the page without them
    to_pixels: Matrix


def is_shown(annotation: Any) -> bool:
    return not annotation.pdf_dict_gets("F").pdf_to_int() & _HIDDEN


def settle_comments(document: pymupdf.Document, number: int, owner: Any, shown: list[Any]) -> bool:
    """Put a black box in the content wherever one of them hides something. True if any does.

    The reader then finds words and pixels under an earlier box, and has them removed.
    """
    pdf = pdf_of(document)
    marked = [box for own in shown if name_at(own, "Subtype") == "Redact" for box in _areas(own)]
    painting = list(filter(_paints, shown))
    if not marked and not painting:
        return False
    if any(name_at(own, "Subtype") not in _EMPHASIS for own in painting):
        owner.pdf_dict_puts(LOST_MARK, mupdf.pdf_new_int(1))
    before = items(owner.pdf_dict_gets("Annots"))
    set_annotations(pdf, owner, [_drawable(pdf, own) for own in painting])
    page = document[number - 1]
    with unrotated(page) as to_user:
        to_page = to_user.inverse()
        boxes = [to_page.box(box) for box in marked]
        if painting and (sight := _look(page, union(to_page.box(rect_of(a)) for a in painting))):
            # Words come first, so that the reader finds each of them whole in one box.
            boxes += [*_hidden_words(page, sight), *_hidden_areas(sight)]
        _erase_art(page, boxes)
    set_annotations(pdf, owner, before)
    if boxes:
        rectangles = ((x, y, r - x, t - y) for x, y, r, t in map(to_user.box, boxes))
        append_content(pdf, owner, " ".join(f"0 g {numbers(own)} re f" for own in rectangles))
    return bool(boxes)


def _paints(annotation: Any) -> bool:
    kind = name_at(annotation, "Subtype")
    if kind == "Link":
        return bool(annotation.pdf_dict_getp("AP/N").pdf_is_stream())
    if kind in _ICONS:  # a reader sees that it is a note, and moves it aside
        return area(Matrix().box(rect_of(annotation))) > _LARGEST_ICON
    return bool(annotation.pdf_is_dict()) and kind not in ("Widget", "Popup", "Redact")


def _drawable(pdf: Any, annotation: Any) -> Any:
    """MuPDF draws no link, and no annotation that is not an object of its own."""
    copy = copied(pdf, annotation)
    if name_at(copy, "Subtype") == "Link":
        copy.pdf_dict_puts("Subtype", mupdf.pdf_new_name("Stamp"))
    return mupdf.pdf_add_object(pdf, copy)


def _areas(annotation: Any) -> list[Box]:
    points = [value.pdf_to_real() for value in items(annotation.pdf_dict_gets("QuadPoints"))]
    quads = (points[at : at + 8] for at in range(0, len(points) - 7, 8))
    boxes = [Box(min(q[::2]), min(q[1::2]), max(q[::2]), max(q[1::2])) for q in quads]
    return boxes or [Matrix().box(rect_of(annotation))]


def _look(page: pymupdf.Page, around: Box) -> Sight | None:
    """An annotation hides the places where it looks the same on black as on white."""
    clip = pymupdf.Rect(grown(around, 12)) & page.rect
    if clip.is_empty:
        return None
    scale = min(_SCALE, (_MOST_PIXELS / abs(clip)) ** 0.5)
    zoom = mupdf.FzMatrix(scale, 0, 0, scale, 0, 0)
    frame = (clip * scale).irect

    def grey(run: Any, background: int) -> np.ndarray:
        pixmap = pymupdf.Pixmap(pymupdf.csRGB, frame, False)
        pixmap.clear_with(background)
        device = mupdf.fz_new_draw_device(mupdf.FzMatrix(), pixmap.this)
        run(page.this, device, zoom, mupdf.FzCookie())
        mupdf.fz_close_device(device)
        image = Image.frombytes("RGB", (pixmap.w, pixmap.h), pixmap.samples)
        return np.asarray(image.convert("L"), np.int16)

    on_white, on_black = (grey(mupdf.fz_run_page_annots, shade) for shade in (255, 0))
    opaque = abs(on_white - on_black) < _ILLEGIBLE
    if not opaque.any():
        return None
    to_pixels = Matrix(scale, 0, 0, scale, -frame.x0, -frame.y0)
    return Sight(opaque, grey(mupdf.fz_run_page_contents, 255), to_pixels)


def _hidden_words(page: pymupdf.Page, sight: Sight) -> Iterator[Box]:
    """On each line, the runs of characters that have lost most of their ink."""
    content = pymupdf.TextPage(page.get_displaylist(annots=False).get_textpage(0))
    for line in (own for block in content.extractRAWDICT()["blocks"] for own in block["lines"]):
        run: list[Box] = []
        for character in (own for span in line["spans"] for own in span["chars"]):
            box = _body(Box(*character["bbox"]), line["dir"])
            hidden = None if character["c"].isspace() else _is_hidden(sight, box)
            if hidden:
                run.append(box)
            elif run and hidden is not None:
                yield grown(union(run), 0.3)
                run = []
        if run:
            yield grown(union(run), 0.3)


def _body(box: Box, direction: tuple[float, float]) -> Box:
    """Without the room above and below, which may reach into the next line."""
    across, along = (0.15 * abs(own) for own in direction)
    x, y = along * (box.right - box.left), across * (box.bottom - box.top)
    return Box(box.left + x, box.top + y, box.right - x, box.bottom - y)


def _is_hidden(sight: Sight, box: Box) -> bool | None:
    """None for a character without ink."""
    left, top, right, bottom = (max(0, round(own)) for own in sight.to_pixels.box(box))
    window = np.s_[top:bottom, left:right]
    if not sight.opaque[window].size or sight.opaque[window].mean() < _MORE_THAN_A_LINE:
        return False
    ink = _ink(sight.beneath[window])
    return bool(sight.opaque[window][ink].mean() > _MOST_INK) if ink.any() else None


def _ink(shades: np.ndarray) -> np.ndarray:
    return np.asarray(abs(shades - np.median(shades)) > _FLAT)


def _hidden_areas(sight: Sight) -> Iterator[Box]:
    """Solid parts of the annotations with something beneath, such as a scan or a drawing."""
    scale = sight.to_pixels.a
    blur = ImageFilter.BoxBlur(max(1, round(_THINNEST_COVER * scale) // 2))

    def share(mask: np.ndarray) -> np.ndarray:
        return np.asarray(Image.fromarray(mask.astype(np.uint8) * 255).filter(blur)) / 255

    solid = (share(share(sight.opaque) > _SOLID) > 0) & sight.opaque
    showing = _ink(sight.beneath) & ~sight.opaque
    least = round(_THINNEST_COVER * scale) + 1
    for left, top, right, bottom in _rectangles(solid, showing, least):
        ink = _ink(sight.beneath[top:bottom, left:right])
        if min(ink.any(axis=0).sum(), ink.any(axis=1).sum()) > _THICKEST_RULE * scale:
            box = left, top, max(right, left + least), max(bottom, top + least)
            yield sight.to_pixels.inverse().box(box)


def _rectangles(
    solid: np.ndarray, showing: np.ndarray, least: int
) -> Iterator[tuple[int, int, int, int]]:
    """Few that hold all that is solid, and nothing that shows unless they are small."""
    waiting = [(0, 0, solid.shape[1], solid.shape[0])]
    while waiting:
        left, top, right, bottom = waiting.pop()
        rows, columns = (np.flatnonzero(solid[top:bottom, left:right].any(axis=n)) for n in (1, 0))
        if not rows.size:
            continue
        left, right = left + int(columns[0]), left + int(columns[-1]) + 1
        top, bottom = top + int(rows[0]), top + int(rows[-1]) + 1
        part = solid[top:bottom, left:right]
        if max(part.shape) <= 2 * least or (
            part.mean() > _SOLID and not showing[top:bottom, left:right].any()
        ):
            yield left, top, right, bottom
            continue
        (down, y), (across, x) = _sharpest_step(part, least), _sharpest_step(part.T, least)
        if down >= across:
            waiting += [(left, top, right, top + y), (left, top + y, right, bottom)]
        else:
            waiting += [(left, top, left + x, bottom), (left + x, top, right, bottom)]


def _sharpest_step(mask: np.ndarray, least: int) -> tuple[int, int]:
    """How much changes between two rows, and the second of them. It leaves no sliver."""
    if len(mask) <= 2 * least:
        return -1, 0
    steps = (mask[least:-least] ^ mask[least - 1 : -least - 1]).sum(axis=1)
    return int(steps.max()), least + int(steps.argmax())


def _erase_art(page: pymupdf.Page, boxes: list[Box]) -> None:
    """The reader looks under a box for words and for parts of pictures, but not for these."""
    if not boxes:
        return
    set_annotations(pdf_of(page.parent), mupdf.pdf_page_from_fz_page(page.this).obj(), [])
    mupdf.pdf_sync_annots(mupdf.pdf_page_from_fz_page(page.this))
    lost = {
        "im" in kind
        for kind, place in page.get_bboxlog()
        if "text" not in kind
        and any(overlap(box, Box(*place)) and area(box) > 0.8 * area(Box(*place)) for box in boxes)
    }
    if lost:
        for box in boxes:
            page.add_redact_annot(pymupdf.Rect(box), fill=(), cross_out=False)
        page.apply_redactions(
            images=mupdf.PDF_REDACT_IMAGE_PIXELS if True in lost else mupdf.PDF_REDACT_IMAGE_NONE,
            graphics=mupdf.PDF_REDACT_LINE_ART_REMOVE_IF_COVERED,
            text=mupdf.PDF_REDACT_TEXT_NONE,
        )
