"""Gathers a page's characters into lines. Offset i of a line's text is its character i."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pymupdf

from nlp_models.text import Box, Line
from service.pdf.frames import MIRROR, angle_of, to_frame, unrotated
from service.pdf.ruling import ruled_cells

# Text outside the page or its clip is read too, and glyphs count, not what a tag says of them.
_FLAGS = (
    pymupdf.TEXT_PRESERVE_WHITESPACE
    | pymupdf.TEXT_PRESERVE_LIGATURES
    | pymupdf.TEXT_IGNORE_ACTUALTEXT
)
_PAINTED = pymupdf.mupdf.FZ_STEXT_FILLED | pymupdf.mupdf.FZ_STEXT_STROKED
_COLUMN_GAP = 0.9  # in ems; two monospaced spaces are wider, three proportional ones are not
_WORD_GAP = 0.15


class Style(NamedTuple):
    font: str
    flags: int
    size: float
    colour: int
    visible: bool

    @property
    def bold(self) -> bool:
        return bool(self.flags & pymupdf.TEXT_FONT_BOLD) or "bold" in self.font.lower()


class Char(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    style: Style


class PrintedLine(NamedTuple):
    line: Line
    chars: list[Char]


def printed_lines(page: pymupdf.Page, document: int) -> list[PrintedLine]:
    with unrotated(page) as to_user:
        mirrored = pymupdf.Matrix(*to_user.then(MIRROR))
        text = page.get_textpage(pymupdf.INFINITE_RECT(), _FLAGS, mirrored).extractRAWDICT()
        bounds = to_user.box(tuple(page.rect))
        runs = _runs(text)
        drawings = page.get_cdrawings() if runs else []
    found: list[PrintedLine] = []
    for angle, group in runs.items():
        cells = ruled_cells(drawings, to_user.then(to_frame(angle))) if len(group) > 2 else []
        found += as_lines(group, cells, document, page.number + 1, angle, bounds, len(found))
    return found


def as_lines(
    runs: Sequence[list[Char]],
    cells: Sequence[Box],
    document: int,
    page: int,
    angle: int,
    bounds: Box,
    first_index: int,
) -> Iterator[PrintedLine]:
    frame = to_frame(angle).box(bounds)
    index = first_index
    for row in _rows(runs):
        middle = _main(row[0]).baseline - 0.3 * _main(row[0]).style.size
        across = sorted(cell for cell in cells if cell.top < middle < cell.bottom)
        for chars in _segments(row, sorted({x for c in across for x in (c.left, c.right)})):
            main, left, right = _main(chars), chars[0].left, chars[-1].right
            line = Line(
                document=document,
                page=page,
                index=index,
                text="".join([char.text for char in chars]),
                left=left,
                right=right,
                baseline=main.baseline,
                size=main.style.size,
                bold=chars[0].style.bold and chars[-1].style.bold,
                angle=angle,
                depth=(main.baseline - frame.top) / max(1, frame.bottom - frame.top),
                cell=next((c for c in across if c.left < (left + right) / 2 < c.right), None),
            )
            yield PrintedLine(line, chars)
            index += 1


def _runs(text: dict[str, Any]) -> dict[int, list[list[Char]]]:
    """MuPDF's lines by angle, with their characters in the reading frame."""
    runs = defaultdict(list)
    for line in (line for block in text["blocks"] for line in block.get("lines", ())):
        angle = angle_of(line["dir"][0], -line["dir"][1])
        cos, sin = to_frame(angle).a, -to_frame(angle).b
        chars = []
        for span in line["spans"]:
            visible = bool(span["char_flags"] & _PAINTED and span["alpha"])
            style = Style(span["font"], span["flags"], span["size"], span["color"], visible)
            for char in span["chars"]:
                (x, y), (x0, y0, x1, y1) = char["origin"], char["bbox"]
                if angle == 0:
                    chars.append(Char(char["c"], x, x1, y, style))
                    continue
                left = x * cos + y * sin
                middle = ((x0 + x1) * cos + (y0 + y1) * sin) / 2
                chars.append(Char(char["c"], left, 2 * middle - left, y * cos - x * sin, style))
        if any(not char.text.isspace() for char in chars):
            runs[angle].append(chars)
    return runs


def _main(chars: list[Char]) -> Char:
    """A character in the line's usual size, on its own baseline."""
    if chars[0].style is chars[-1].style and chars[0].baseline == chars[-1].baseline:
        return chars[0]
    usual = Counter((c.style.size, c.baseline) for c in chars).most_common(1)[0][0]
    return next(char for char in chars if (char.style.size, char.baseline) == usual)


def _rows(runs: Sequence[list[Char]]) -> Iterator[list[list[Char]]]:
    row: list[list[Char]] = []
    level, size = 0.0, 0.0
    for main, run in sorted(((_main(run), run) for run in runs), key=lambda pair: pair[0].baseline):
        # A superscript that MuPDF set apart is smaller than its line and further from it.
        reach = 0.5 * max(size, main.style.size) if abs(size - main.style.size) > 1 else 0.25 * size
        if row and main.baseline - level > reach:
            yield sorted(row, key=lambda chars: chars[0].left)
            row = []
        if not row or main.style.size > size:
            level, size = main.baseline, main.style.size
        row.append(run)
    if row:
        yield sorted(row, key=lambda chars: chars[0].left)


def _segments(row: list[list[Char]], rules: list[float]) -> list[list[Char]]:
    """The row, divided at column gaps and table rules."""
    words = [word for run in row for word in _words(run)]
    gaps = [after[0].left - before[-1].right for before, after in pairwise(words)]
    size = words[0][0].style.size
    justified = len(gaps) > 2 and max(gaps) - min(gaps) < 0.1 * size and max(gaps) < 2.5 * size
    justified = justified and sum(word[0].text.islower() for word in words) > len(words) / 3
    segments = [words[0]]
    for gap, word in zip(gaps, words[1:], strict=True):
        line, first = segments[-1], word[0]
        last = line[-1]
        size = max(last.style.size, first.style.size)
        after_sentence = last.text in ".?!" and gap < 1.3 * size and len(line) > 12
        apart = gap > _COLUMN_GAP * size and not (justified or after_sentence)
        ruled = rules and bisect_left(rules, last.left + 0.1) != bisect_left(
            rules, first.left + 0.5
        )
        if apart or ruled or gap < -0.6 * size or first.style.visible != last.style.visible:
            segments.append(word)
            continue
        if gap > _WORD_GAP * size:
            line.append(Char(" ", last.right, first.left, last.baseline, last.style))
        line += word
    return segments


def _words(run: list[Char]) -> Iterator[list[Char]]:
    word: list[Char] = []
    for char in run:
        if not char.text.isspace():
            word.append(char)
        elif word:
            yield word
            word = []
    if word:
        yield word
