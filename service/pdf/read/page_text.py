"""A page's lines of live text. Reading and writing both call this, and get the same lines."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pymupdf

from nlp_models.text import Box, Line
from nlp_models.vocabulary import listed
from service.model.documents import View
from service.model.geometry import Matrix, area, grown, overlap, to_frame, union
from service.pdf.frames import unrotated
from service.pdf.read.lines import PrintedLine, Runs, Word, as_lines, character_extents, read_runs
from service.pdf.read.ruled_cells import ruled_cells

_UNMAPPED = re.compile("[\0-\x08\x0e-\x1f\ufffd\ue000-\uf8ff]")
_ENGLISH = re.compile(r"(?i)\b(?:the|and|of|was|with|for|total|date|day|page|table|subject)\b")
_LETTERS_TO_JUDGE = 120
_DARK = 0.2
_FLAT = 12  # grey levels
_MOST_PIXELS = 200_000_000


class PageText(NamedTuple):
    lines: list[PrintedLine]
    garbled: list[Box]  # text in fonts whose characters are wrong, in user space
    covers: list[Box]  # dark boxes, in user space
    view: View
    to_user: Matrix
    drawings: list[dict[str, Any]]
    painted: list[tuple[str, tuple[float, float, float, float]]]  # all that is drawn, in order
    blanks: Sequence[Box] = ()  # in user space: tick boxes, which OCR would take for letters


def page_text(page: pymupdf.Page, document: int) -> PageText:
    angle = -page.rotation % 360
    with unrotated(page) as to_user:
        view = View(to_user.box(tuple(page.rect)), angle)
        runs = read_runs(page, to_user)
        painted = page.get_bboxlog()
        drawings = page.get_cdrawings() if any("path" in kind for kind, _ in painted) else []
        covers = list(_covers(drawings, painted))
        if covers:
            _mark_covered(page, runs, [to_user.box(box) for box, _ in covers], to_user)
    garbled = _take_garbled(runs)
    lines: list[PrintedLine] = []
    for angle, group in runs.items():
        cells = (
            ruled_cells(drawings, to_user.then(to_frame(angle)))
            if drawings and len(group) > 2
            else []
        )
        lines += as_lines(
            group, cells, view, Line(document, page.number + 1, len(lines), "", angle=angle)
        )
    dark = [to_user.box(box) for box, is_dark in covers if is_dark]
    return PageText(lines, garbled, dark, view, to_user, drawings, painted)


def _covers(drawings: list[dict[str, Any]], painted: list[Any]) -> Iterator[tuple[Box, bool]]:
    """Filled boxes that may hide text: dark ones, and any that is painted over text."""
    texts = [(order, Box(*box)) for order, (kind, box) in enumerate(painted) if "text" in kind]
    for drawing in drawings:
        box = Box(*drawing["rect"])
        if (
            "f" not in drawing["type"]
            or drawing.get("fill_opacity", 1) < 0.9
            or not drawing.get("fill")
        ):
            continue
        if min(box.right - box.left, box.bottom - box.top) < 4 or any(
            i[0] == "c" for i in drawing["items"][:3]
        ):
            continue
        dark = max(drawing["fill"]) < _DARK
        inner = Box(box.left + 2, box.top + 2, box.right - 2, box.bottom - 2)
        if dark or any(order < drawing["seqno"] and overlap(inner, text) for order, text in texts):
            yield box, dark


def _mark_covered(page: pymupdf.Page, runs: Runs, covers: list[Box], to_user: Matrix) -> None:
    """A word is covered if it lies in such a box and the page shows nothing there."""
    to_page = to_user.inverse()
    clip = to_page.box(grown(union(covers), 2))
    scale = min(2, (_MOST_PIXELS / max(1, min(area(clip), abs(page.rect)))) ** 0.5)
    zoom = Matrix(scale, 0, 0, scale)
    to_pixels = to_page.then(zoom)

    @cache
    def drawn() -> tuple[np.ndarray, int, int]:
        """Once for the page: a shaded table has hundreds of words in boxes."""
        pixmap = page.get_pixmap(
            matrix=pymupdf.Matrix(*zoom), colorspace=pymupdf.csGRAY, clip=pymupdf.Rect(clip)
        )
        pixels = np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.h, pixmap.w)
        return pixels, pixmap.x, pixmap.y

    def shows_nothing(box: Box) -> bool:
        (pixels, x, y), (left, top, right, bottom) = drawn(), to_pixels.box(box)
        shades = pixels[_whole_pixels(top - y, bottom - y), _whole_pixels(left - x, right - x)]
        return bool(shades.size and shades.max() - shades.min() < _FLAT)

    for angle, group in runs.items():
        frame = to_frame(angle)
        boxes = [frame.box(cover) for cover in covers]
        for run in group:
            middles = [word.baseline - 0.3 * word.style.size for word in run]
            top, bottom = min(middles), max(middles)
            left, right = min(word.left for word in run), max(word.right for word in run)
            across = [
                b
                for b in boxes
                if b.top < bottom and top < b.bottom and b.left < right and left < b.right
            ]
            if across:
                run[:] = [
                    part._replace(covered=True)
                    if inside and part.style.visible and shows_nothing(frame.box(inside))
                    else part
                    for word in run
                    for part, inside in _split_at_cover(word, across, angle)
                ]


def _whole_pixels(low: float, high: float) -> slice:
    """Rounded outwards, with MuPDF's tolerance."""
    return slice(max(0, math.floor(low + 0.001)), max(0, math.ceil(high - 0.001)))


def _split_at_cover(word: Word, boxes: list[Box], angle: int) -> Iterator[tuple[Word, Box | None]]:
    """The word in parts, each with the band of it that lies in a box."""
    middle = word.baseline - 0.3 * word.style.size
    box = next(
        (
            b
            for b in boxes
            if b.top < middle < b.bottom and b.left < word.right and word.left < b.right
        ),
        None,
    )
    if box is None:
        yield word, None
        return
    lettered = any(map(str.isalnum, word.text))  # punctuation may leave no ink in the band anyway
    if box.left < word.left and word.right < box.right:
        yield word, _band(word, box) if lettered else None
        return
    lefts, rights, _ = character_extents([word], angle).tolist()
    middles = ((left + right) / 2 for left, right in zip(lefts, rights, strict=True))
    inside = [n for n, x in enumerate(middles) if box.left < x < box.right]
    first, last = (inside[0], inside[-1] + 1) if inside else (0, 0)
    for start, end in ((0, first), (first, last), (last, len(lefts))):
        if start < end:
            left, right = lefts[start], rights[end - 1]
            part = word._replace(
                text=word.text[start:end], left=left, right=right, raw=word.raw[start:end]
            )
            yield part, _band(part, box) if lettered and (start, end) == (first, last) else None


def _band(word: Word, box: Box) -> Box:
    size = word.style.size
    return Box(
        max(word.left, box.left + 1),
        max(word.baseline - 0.6 * size, box.top + 1),
        min(word.right, box.right - 1),
        min(word.baseline + 0.1 * size, box.bottom - 1),
    )


def _take_garbled(runs: Runs) -> list[Box]:
    """Take out the words of fonts whose characters cannot be trusted, and say where they were."""
    texts = defaultdict(list)
    for run in (run for group in runs.values() for run in group):
        for word in run:
            texts[word.style.font].append(word.text)
    broken = {font for font, words in texts.items() if _is_garbled(words)}
    odd = {w for words in texts.values() if not _is_mapped(words) for w in words if _is_unread(w)}

    def is_taken(word: Word) -> bool:
        return word.style.visible and (word.style.font in broken or word.text in odd)

    boxes = []
    for angle, group in runs.items() if broken or odd else ():
        boxes += [to_frame(angle).box(word.box) for run in group for word in run if is_taken(word)]
        kept = ([word for word in run if not is_taken(word)] for run in group)
        group[:] = [run for run in kept if run]
    return boxes


def _is_mapped(words: list[str]) -> bool:
    text = "".join(words)
    return text.isprintable() and "\ufffd" not in text


def _is_unread(word: str) -> bool:
    """A sign stands alone, and a leader repeats itself.

    U+FFFD may be any glyph, but two of them are a bullet and its space.
    """
    unmapped = _UNMAPPED.findall(word)
    varied = len(set(unmapped)) > 1 or unmapped.count("\ufffd") > 2
    return varied and len(unmapped) >= max(2, len(word) / 2)


def _is_garbled(words: list[str]) -> bool:
    text = " ".join(words)
    # Bullets and check boxes are unmapped too, but they stand alone.
    if not _is_mapped(words):
        unmapped = sum(len(_UNMAPPED.findall(word)) for word in words if len(word) > 2)
        if (unmapped > max(5, 0.08 * len(text)) and len(set(text)) > 3) or unmapped > 0.8 * len(
            text
        ) > 5:
            return True
    if len(text) < _LETTERS_TO_JUDGE or _ENGLISH.search(text):
        return False
    runs = re.findall(r"[A-Za-z]+", text)
    letters = sum(map(len, runs))
    if letters < max(_LETTERS_TO_JUDGE, 0.5 * len(text)) or len(set(runs)) < 12:
        return False
    return (
        sum(len(run) for run in runs if len(run) > 3 and run.lower() in listed("english"))
        < 0.03 * letters
    )
