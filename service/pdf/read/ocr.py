"""Reads the parts of a page that have no usable text."""

import hashlib
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pymupdf

from nlp_models.text import Box, Line
from nlp_models.vocabulary import listed
from service.model.geometry import Matrix, area, overlap, to_frame
from service.pdf.read.grids import without_rules
from service.pdf.read.labels import read_labels, turned
from service.pdf.read.lines import PrintedLine, Runs, Word, as_lines
from service.pdf.read.page_text import PageText
from service.pdf.read.rendering import without_live_text
from service.pdf.read.skew import slope_of, straightened
from service.pdf.read.tesseract import DPI, confidence_of, read_words

_SCALE = DPI / 72
_SMALL = 20_000  # square points; a logo is not worth turning
_CONVINCING, _LEGIBLE = 0.55, 0.35
_ENOUGH = 12  # letters
_SAMPLE = 800  # pixels
_CONTRAST = 50
_SOUND, _CLEARLY_BETTER = 75, 10  # of 100


class Recognised(NamedTuple):
    lines: list[PrintedLine]
    legible: bool
    has_labels: bool = False  # turned ones, which need not be words


_seen: dict[bytes, list[list[Word]]] = {}


def recognise(page: pymupdf.Page, text: PageText, region: Box, first: Line) -> Recognised:
    """`region` is in user space. Text may lie in any of four directions, and labels aslant."""
    pixels, _ = upright = without_live_text(page, text, region, text.view.angle)
    if not pixels.size or np.ptp(pixels) < _CONTRAST:
        return Recognised([], legible=False)
    tried = []
    for turn in _likely_turns(pixels) if area(region) > _SMALL else [0]:
        angle = (text.view.angle + turn) % 360
        runs = _words(*(without_live_text(page, text, region, angle) if turn else upright))
        known, letters = _known_letters(runs)
        tried.append((known, letters, angle, runs))
        if known >= max(_ENOUGH, _CONVINCING * letters):
            break
    known, letters, angle, runs = max(tried, key=lambda attempt: attempt[0])
    by_angle = {angle: runs}
    if area(region) > _SMALL:
        by_angle = _with_labels(runs, angle, upright, text.view.angle)
    lines: list[PrintedLine] = []
    for angle, runs in by_angle.items():
        start = first._replace(number=first.number + len(lines), angle=angle, scanned=True)
        lines += as_lines(runs, [], text.view, start)
    return Recognised(
        lines, legible=known >= max(4, _LEGIBLE * letters), has_labels=len(by_angle) > 1
    )


def _with_labels(
    block: list[list[Word]], angle: int, upright: tuple[np.ndarray, Matrix], view_angle: int
) -> Runs:
    """What was not read well as lines of a block is read again, label by label."""
    pixels, to_view = upright
    to_pixels = to_frame(angle).then(to_frame(view_angle)).then(to_view.inverse())
    placed = [[(word, to_pixels.box(ink_box(word))) for word in run] for run in block]
    sound = [box for run in placed if _is_sound([word for word, _ in run]) for _, box in run]
    runs: Runs = {angle: []}
    for turn, words, box in read_labels(pixels, sound):
        rivals = [word for run in placed for word, own in run if overlap(own, box)]
        own_angle = (view_angle + turn) % 360
        if own_angle == angle and confidence_of(rivals) + _CLEARLY_BETTER > confidence_of(words):
            continue
        placed = [[pair for pair in run if not overlap(pair[1], box)] for run in placed]
        to_own = turned(turn).inverse().then(to_view).then(turned(turn))
        runs.setdefault(own_angle, []).append([_scaled(word, to_own) for word in words])
    runs[angle] += [[word for word, _ in run] for run in placed if run]
    return runs


def _is_sound(line: list[Word]) -> bool:
    """Read across, a row of turned labels gives scraps."""
    return confidence_of(line) > _SOUND and max(len(word.text) for word in line) > 3


def _likely_turns(pixels: np.ndarray) -> list[int]:
    """By trial on the part with most detail, which is far quicker than reading all four ways."""
    edges = np.abs(np.diff(pixels[::4, ::4].astype(np.int16)))
    rows, columns = (_busiest(edges.sum(axis=axis)) for axis in (1, 0))
    sample, scores = without_rules(pixels[rows, columns]), {}
    for turn in (90, 270, 0, 180) if _runs_downwards(sample) else (0, 180, 90, 270):
        known, letters = _known_letters(read_words(np.rot90(sample, turn // 90)))
        if known >= max(_ENOUGH, _CONVINCING * letters):
            return [turn]
        scores[turn] = known
    return [
        0,
        *sorted((turn for turn in scores if turn and scores[turn]), key=lambda turn: -scores[turn]),
    ]


def _busiest(profile: np.ndarray) -> slice:
    start = 4 * int(
        np.convolve(profile, np.ones(min(len(profile), _SAMPLE // 4)), "valid").argmax()
    )
    return slice(start, start + _SAMPLE)


def _runs_downwards(pixels: np.ndarray) -> bool:
    """Lines of text make the ink rise and fall more sharply across them than along them."""
    ink = pixels[::4, ::4] < 128
    across, along = (np.abs(np.diff(ink.mean(axis=axis), prepend=0)).mean() for axis in (1, 0))
    return bool(along > 1.3 * across)


def _words(pixels: np.ndarray, to_own_frame: Matrix) -> list[list[Word]]:
    """A logo is on every page, so results are kept by their pixels."""
    digest = hashlib.sha1(pixels.tobytes(), usedforsecurity=False).digest()
    runs = _seen.get(digest)
    if runs is None:
        runs = _read_straightened(pixels)
        if pixels.size < _SMALL * _SCALE**2:
            _seen[digest] = runs
    return [[_scaled(word, to_own_frame) for word in run] for run in runs]


def _scaled(word: Word, to_own_frame: Matrix) -> Word:
    scale, _, _, _, x, y = to_own_frame
    return word._replace(
        left=word.left * scale + x,
        right=word.right * scale + x,
        baseline=word.baseline * scale + y,
        style=word.style._replace(size=word.style.size * scale),
    )


def _read_straightened(pixels: np.ndarray) -> list[list[Word]]:
    """Baselines stay level, so that rows group well; each word's ink goes back where it was."""
    level, moves = straightened(pixels, slope_of(pixels))
    middle = int(moves[len(moves) // 2])

    def put_back(word: Word) -> Word:
        ends = np.clip([int(word.left), int(word.right)], 0, len(moves) - 1)
        drops = (middle - moves[ends]) / word.style.size
        ink = [word.raw[0] + float(drops.min()), word.raw[1] + float(drops.max())]
        return word._replace(baseline=word.baseline - middle, raw=ink)

    return [list(map(put_back, run)) for run in read_words(without_rules(level))]


def ink_box(word: Word) -> Box:
    size = word.style.size
    top, bottom = (word.baseline + share * size for share in word.raw)
    return Box(word.left - 0.12 * size, top, word.right + 0.12 * size, bottom)


def _known_letters(runs: Sequence[list[Word]]) -> tuple[int, int]:
    """The letters in longer English words, and in all longer words. Misread text has short ones."""
    texts = [word.text for run in runs for word in run]
    words = re.findall(r"[A-Za-z]{4,}", " ".join(texts))
    known = sum(len(word) for word in words if word.lower() in listed("english"))
    return known, sum(map(len, words))
