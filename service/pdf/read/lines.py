"""Gathers a page's words into lines. Offset i of a line's text is its character i."""

import re
import struct
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cache
from itertools import pairwise
from operator import itemgetter, sub
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np
import pymupdf

from nlp_models.text import Box, Line
from service.model.documents import View
from service.model.geometry import MIRROR, Matrix, angle_of, to_frame
from service.pdf.read.spelling import MARKS, closed_up, may_be_misspelt, may_be_spaced, respelt

# Text outside the page or its clip is read too, and glyphs count, not what a tag says of them.
_FLAGS = (
    pymupdf.TEXT_PRESERVE_WHITESPACE
    | pymupdf.TEXT_PRESERVE_LIGATURES
    | pymupdf.TEXT_IGNORE_ACTUALTEXT
)
_PAINTED = pymupdf.mupdf.FZ_STEXT_FILLED | pymupdf.mupdf.FZ_STEXT_STROKED
_CLIPPING = pymupdf.mupdf.FZ_STEXT_CLIPPED
_WORD = re.compile(r"[\S\x1c-\x1f]+")  # Python takes these codes for white space
_COLUMN_GAP = 0.9  # in ems; two monospaced spaces are wider, three proportional ones are not
_WORD_GAP, _TOUCHING = 0.15, 0.08
_LEANING = 0.06  # in ems, by which a letter's box reaches over the next
_UNEVEN = 0.07  # in ems; a browser rounds the places of its words
_MADE_UP = 0.4  # the share of spaces that MuPDF may have added, where a producer types its own
_WRAPPED_WORDS = 8
_CHARACTER = itemgetter("c")


class Style(NamedTuple):
    font: str
    flags: int
    size: float
    colour: int
    visible: bool
    bold: bool


class Word(NamedTuple):
    """Characters in one style with no space among them, in the frame of their angle."""

    text: str
    left: float
    right: float
    baseline: float
    style: Style
    raw: Sequence[Any] = ()  # MuPDF's characters; making ours is slow, and few lines need them
    covered: bool = False
    before: Any = None  # MuPDF's character before it on its line
    spacing: float = 0  # between its letters, where they stand apart
    confidence: float = 100  # of OCR

    @property
    def box(self) -> Box:
        size = self.style.size
        return Box(self.left, self.baseline - 0.82 * size, self.right, self.baseline + 0.22 * size)


Runs = dict[int, list[list[Word]]]  # MuPDF's own lines, by angle


class PrintedLine(NamedTuple):
    line: Line
    words: list[Word]


def read_runs(page: pymupdf.Page, to_user: Matrix) -> Runs:
    mirrored = pymupdf.Matrix(*to_user.then(MIRROR))
    text = page.get_textpage(pymupdf.INFINITE_RECT(), _FLAGS, mirrored).extractRAWDICT()
    runs: Runs = defaultdict(list)
    styles: dict[tuple[Any, ...], Style] = {}
    for line in (line for block in text["blocks"] for line in block.get("lines", ())):
        angle = angle_of(line["dir"][0], -line["dir"][1])
        frame = _from_mirrored(angle)
        words, before = [], None
        for style, chars in _in_styles(line["spans"], styles):
            letters, spacing = "".join(map(_CHARACTER, chars)), 0.0
            if len(chars) > 1 and _overhang(chars[0], chars[1], frame) > _LEANING * style.size:
                chars = _upright(chars, style.size, frame, line["dir"])
            if may_be_misspelt(letters):
                chars = respelt(chars, style.size)
                letters = "".join(map(_CHARACTER, chars))
            if style.size and may_be_spaced(letters):
                chars, spacing = closed_up(chars, style.size, line["dir"])
                letters = "".join(map(_CHARACTER, chars))
            for word in _WORD.finditer(letters):
                raw = chars[word.start() : word.end()]
                last = raw[-2] if raw[-1]["c"] in MARKS and len(raw) > 1 else raw[-1]
                left, right, baseline = _extent(raw[0], last, frame)
                before = chars[word.start() - 1] if word.start() else before
                words.append(
                    Word(word[0], left, right, baseline, style, raw, False, before, spacing)
                )
            before = chars[-1] if chars else before
        if words:
            runs[angle].append(words)
    return runs


def _overhang(char: Any, following: Any, frame: Matrix) -> float:
    return _extent(char, char, frame)[1] - _extent(following, following, frame)[0]


def _upright(
    chars: list[Any], size: float, frame: Matrix, direction: tuple[float, float]
) -> list[Any]:
    """Italics that are made by slanting have boxes so wide that they would close each space."""
    overhang = median_low(
        _overhang(a, b, frame) for a, b in pairwise(chars) if not a["synthetic"] or a is chars[0]
    )
    if overhang < _LEANING * size:
        return chars
    x, y = (overhang * step for step in direction)
    cut = min(x, 0), min(y, 0), max(x, 0), max(y, 0)
    return [own | {"bbox": tuple(map(sub, own["bbox"], cut))} for own in chars]


def _in_styles(
    spans: list[dict[str, Any]], styles: dict[tuple[Any, ...], Style]
) -> list[tuple[Style, list[Any]]]:
    """MuPDF also ends a span at a wide space that it made up, which changes no style."""
    found: list[tuple[Style, list[Any]]] = []
    for span in spans:
        flags = span["char_flags"]  # text that is filled with a pattern is drawn as a clip
        visible = bool((flags & _PAINTED and span["alpha"]) or flags & _CLIPPING)
        key = span["font"], span["flags"], span["size"], span["color"], visible
        if key not in styles:
            bold = bool(key[1] & pymupdf.TEXT_FONT_BOLD) or "bold" in key[0].lower()
            styles[key] = Style(*key, bold)
        if found and found[-1][0] is styles[key]:
            found[-1][1].extend(span["chars"])
        else:
            found.append((styles[key], span["chars"]))
    return found


def character_extents(words: Sequence[Word], angle: int) -> np.ndarray:
    """Three rows, of left, right and baseline, with a column for each character of the words."""
    figures: list[float] = []
    if angle == 0:  # one number of each box will do
        for word in words:
            for character in word.raw:
                figures += character["origin"]
                figures.append(character["bbox"][2])
        return _rows_of(figures, 3)[[0, 2, 1]]
    for word in words:
        for character in word.raw:
            figures += character["origin"]
            figures += character["bbox"]
    rows = _rows_of(figures, 6)
    columns = {"origin": rows[:2], "bbox": rows[2:]}
    return np.array(_extent(columns, columns, _from_mirrored(angle)))


def _rows_of(figures: list[float], rows: int) -> np.ndarray:
    """Packing is quicker than NumPy's own conversion."""
    return np.frombuffer(struct.pack(f"{len(figures)}d", *figures)).reshape(-1, rows).T


@cache
def _from_mirrored(angle: int) -> Matrix:
    return MIRROR.then(to_frame(angle))


def _extent(first: Any, last: Any, frame: Matrix) -> tuple[float, float, float]:
    """Left, right and baseline."""
    x, y = first["origin"]
    if frame.a == 1:
        return x, last["bbox"][2], y
    x0, y0, x1, y1 = last["bbox"]
    middle = ((x0 + x1) * frame.a + (y0 + y1) * frame.c) / 2
    start = last["origin"][0] * frame.a + last["origin"][1] * frame.c
    return x * frame.a + y * frame.c, 2 * middle - start, x * frame.b + y * frame.d


def as_lines(
    runs: Sequence[list[Word]], cells: Sequence[Box], view: View, first: Line
) -> Iterator[PrintedLine]:
    """`first` gives the document, page, angle and origin, and the number to count on from."""
    frame = to_frame(first.angle).box(view.box)
    height, number = max(1, frame.bottom - frame.top), first.number
    spaces = [
        w.before["synthetic"] for run in runs for w in run if w.before and w.before["c"] == " "
    ]
    types_spaces, in_table = sum(spaces) < _MADE_UP * len(spaces), False
    rows = list(_rows(runs))
    gutters = _column_starts(rows)
    for row in rows:
        across, rules = _cells_across(row, cells) if cells else ([], [])
        segments = list(_segments(row, rules, gutters, None))
        in_table = len(segments) > 2 or (in_table and len(row) < _WRAPPED_WORDS)
        if types_spaces and in_table and len(row) > len(segments):
            segments = list(_segments(row, rules, gutters, _from_mirrored(first.angle)))
        for text, words in segments:
            main, left, right = _main(words), words[0].left, words[-1].right
            bold = words[0].style.bold and words[-1].style.bold
            middle = (left + right) / 2
            cell = next((c for c in across if c.left < middle < c.right), None) if across else None
            depth = (main.baseline - frame.top) / height
            place = left, right, main.baseline, main.style.size, bold, first.angle, depth, cell
            yield PrintedLine(
                Line(first.document, first.page, number, text, *place, first.scanned), words
            )
            number += 1


def _column_starts(rows: Sequence[list[Word]]) -> set[int]:
    """Where most long rows have a wide gap. A gutter may be no wider than a loose line's spaces."""
    long = [row for row in rows if len(row) > _WRAPPED_WORDS]
    starts = Counter(
        round(word.left)
        for row in long
        for last, word in pairwise(row)
        if word.left - last.right > _COLUMN_GAP * word.style.size
    )
    return {x for x, count in starts.items() if count >= max(3, len(long) / 4)}


def _cells_across(row: list[Word], cells: Sequence[Box]) -> tuple[list[Box], list[float]]:
    """The cells that the row runs through, and the rules between them."""
    main = _main(row)
    middle = main.baseline - 0.3 * main.style.size
    across = sorted(cell for cell in cells if cell.top < middle < cell.bottom)
    return across, sorted({x for cell in across for x in (cell.left, cell.right)})


def _main(words: list[Word]) -> Word:
    """A word in the line's usual size, on its own baseline."""
    if words[0].style is words[-1].style and words[0].baseline == words[-1].baseline:
        return words[0]
    usual: Counter[tuple[float, float]] = Counter()
    for word in words:
        usual[word.style.size, word.baseline] += len(word.text)
    return max(words, key=lambda word: usual[word.style.size, word.baseline])


def _rows(runs: Sequence[list[Word]]) -> Iterator[list[Word]]:
    row: list[list[Word]] = []
    level = size = 0.0
    for main, run in sorted(((_main(run), run) for run in runs), key=lambda pair: pair[0].baseline):
        # A superscript that MuPDF set apart is smaller than its line and further from it.
        reach = 0.5 * max(size, main.style.size) if abs(size - main.style.size) > 1 else 0.25 * size
        if row and main.baseline - level > reach:
            yield _in_order(row)
            row = []
        if not row or main.style.size > size:
            level, size = main.baseline, main.style.size
        row.append(run)
    if row:
        yield _in_order(row)


def _in_order(row: list[list[Word]]) -> list[Word]:
    """A glyph from a second font may be printed later, into the room that was left for it."""
    words: list[Word] = []
    for run in sorted(row, key=lambda run: run[0].left):
        at = len(words)
        if words and run[-1].right < words[-1].right:
            before = bisect_left(words, run[0].left, key=lambda word: word.left)
            if 0 < before < at and _fills(run, words[before - 1], words[before]):
                at = before
        words[at:at] = run
    return words


def _fills(run: list[Word], before: Word, after: Word) -> bool:
    slack = _TOUCHING * before.style.size
    fits = before.right - slack < run[0].left and run[-1].right < after.left + slack
    return fits and run[0].style.visible == before.style.visible


def _segments(
    words: list[Word], rules: list[float], gutters: Container[int], tight: Matrix | None
) -> Iterator[tuple[str, list[Word]]]:
    """The row, divided at column gaps and table rules.

    In a table, cells may nearly touch. With `tight`, the frame of its text, any room that no typed
    space fills ends a cell too.
    """
    text, start = words[0].text, 0
    for at in range(1, len(words)):
        last, word = words[at - 1], words[at]
        gap, style = word.left - last.right, word.style
        size = style.size if style is last.style else max(last.style.size, style.size)
        spacing = last.spacing and word.spacing  # a space has it on both sides
        wide = gap - 2 * spacing > _COLUMN_GAP * size or (
            tight and _room(word, gap, tight) - spacing > _TOUCHING * size
        )
        apart = wide and (round(word.left) in gutters or not _is_wide_space(words, at, text, size))
        ruled = rules and bisect_left(rules, last.right - 2) != bisect_left(rules, word.left + 0.5)
        other_layer = last.style.visible != style.visible or last.covered != word.covered
        if apart or ruled or other_layer or gap < -0.6 * size:
            yield text, words[start:at]
            text, start = word.text, at
        else:
            restyled = spacing and style is not last.style
            parted = (gap - spacing if restyled else gap) > _WORD_GAP * size
            text += f" {word.text}" if parted else word.text
    yield text, words[start:]


def _room(word: Word, gap: float, frame: Matrix) -> float:
    """The part of the gap before a word that no typed space accounts for."""
    space = word.before
    if not space or not space["c"].isspace() or space["synthetic"]:
        return gap
    return min(gap, word.left - _extent(space, space, frame)[1])


def _is_wide_space(words: list[Word], at: int, before: str, size: float) -> bool:
    """Two spaces after a sentence, or one of the even spaces of a justified line."""
    gap = words[at].left - words[at - 1].right
    if before[-1] in ".?!" and gap < 1.3 * size and len(before) > 12:
        return True
    if gap > 4 * size or words[at].style.flags & pymupdf.TEXT_FONT_MONOSPACED:
        return False

    def is_even(n: int) -> bool:
        return 0 < n < len(words) and abs(words[n].left - words[n - 1].right - gap) < _UNEVEN * size

    first = last = at
    while is_even(first - 1):
        first -= 1
    while is_even(last + 1):
        last += 1
    evenly_spaced = words[first - 1 : last + 1]
    worded = sum(word.text[-1].islower() or word.text[-1] in ".," for word in evenly_spaced)
    return len(evenly_spaced) > 2 and worded >= len(evenly_spaced) / 2
