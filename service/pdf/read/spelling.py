"""Mends a run of MuPDF's characters where it does not spell what the page shows."""

import math
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from statistics import median_low
from typing import Any

Character = dict[str, Any]  # MuPDF's

# Bitmap fonts name no glyphs, so they give TeX's own codes: those of OT1, then those of T1.
_LIGATURES = dict(zip("\x0b\x0c\x0d\x0e\x0f\x1b\x1c\x1d\x1e\x1f", "ﬀﬁﬂﬃﬄ" * 2, strict=True))
_LIGATURE = re.compile(r"[\x0b-\x0f\x1b-\x1f](?=[a-z])|(?<=[A-Za-z])[\x0b\x1b]")
_NARROWEST_LIGATURE = 0.4  # in ems; a typed line end is no wider than a space
_MARKS = {
    accent: mark
    for accents, mark in {
        "`ˋ\x12": "\u0300",
        "´ˊ\x13": "\u0301",
        "^ˆ": "\u0302",
        "~˜": "\u0303",
        "¯ˉ\x16": "\u0304",
        "˘\x15": "\u0306",
        "˙": "\u0307",
        "¨\x7f": "\u0308",
        "˚\x17": "\u030a",
        "˝": "\u030b",
        "ˇ\x14": "\u030c",
        "¸\x18": "\u0327",
        "˛": "\u0328",
    }.items()
    for accent in accents
}
_ACCENT = re.compile(f"[{re.escape(''.join(_MARKS))}]")
_DOTTED = {"ı": "i", "ȷ": "j"}
MARKS = frozenset(_MARKS.values())
# What one reading of a page may have, and another have elsewhere or not at all.
UNSTEADY = re.compile("[\0-\x1f\x7f¨´¯¸ˆ-˝\u0300-\u036fﬀ-ﬄ\ufffd\ue000-\uf8ff`^~]")

_LOOSE_LETTERS = re.compile(r" \S \S ")
_TOUCHING, _WORD_GAP, _NARROWEST_SPACE, _WIDEST_SPACING = 0.04, 0.14, 0.21, 0.58  # in ems
_FEWEST_GAPS = 4


def may_be_misspelt(text: str) -> bool:
    """A quick test, which nearly all runs fail."""
    return bool(_ACCENT.search(text) or not text.isprintable())


def respelt(chars: list[Character], size: float) -> list[Character]:
    """Ligatures get their character, and an accent follows its letter as a combining mark."""
    text = "".join(char["c"] for char in chars)
    chars = list(chars)
    for at in (found.start() for found in _LIGATURE.finditer(text)):
        left, top, right, bottom = chars[at]["bbox"]
        if min(right - left, bottom - top) > _NARROWEST_LIGATURE * size:
            chars[at] = chars[at] | {"c": _LIGATURES[text[at]]}
    borne: dict[int, list[Character]] = {}
    gone: set[int] = set()
    for at in (found.start() for found in _ACCENT.finditer(text)):
        if (letter := _bearer(chars, at)) is not None:
            borne.setdefault(letter, []).append(chars[at] | {"c": _MARKS[text[at]]})
            gone.update(range(min(at, letter) + 1, max(at, letter)), [at])
            if letter < at and _is_made_up(chars, at + 1):  # the pen only went on past the letter
                gone.update([at + 1] if _touch(chars[letter], chars[at + 2], size) else [])
            elif _is_made_up(chars, at - 1) and _touch(chars[at - 2], chars[letter], size):
                gone.add(at - 1)
    spelt: list[Character] = []
    for at, char in enumerate(chars):
        if at in borne:
            spelt += [char | {"c": _DOTTED.get(char["c"], char["c"])}, *borne[at]]
        elif at not in gone:
            spelt.append(char)
    return spelt


def _is_made_up(chars: list[Character], at: int) -> bool:
    return 0 < at < len(chars) - 1 and chars[at]["synthetic"]


def _bearer(chars: list[Character], at: int) -> int | None:
    """The letter that the accent is printed over or under."""
    left, top, right, bottom = chars[at]["bbox"]
    x, y = (left + right) / 2, (top + bottom) / 2
    for step in (1, -1):
        other = at + step * (2 if _is_made_up(chars, at + step) else 1)
        if 0 <= other < len(chars) and (letter := chars[other]["c"]) not in _MARKS:
            x0, y0, x1, y1 = chars[other]["bbox"]
            if letter.isalpha() and x0 < x < x1 and y0 < y < y1:
                return other
    return None


def _touch(first: Character, second: Character, size: float) -> bool:
    return bool(second["bbox"][0] - first["bbox"][2] < _WORD_GAP * size)


def may_be_spaced(text: str) -> bool:
    """A quick test, which nearly all runs fail."""
    return _LOOSE_LETTERS.search(text) is not None


def closed_up(
    chars: list[Character], size: float, direction: tuple[float, float]
) -> tuple[list[Character], float]:
    """Without the spaces that MuPDF made of letter spacing; and that spacing, in points."""
    if not any(char["synthetic"] for char in chars):
        return chars, 0
    inked = [at for at, char in enumerate(chars) if char["c"] != " " and char["c"] not in MARKS]
    gaps = {
        (a, b): _gap(chars[a], chars[b], direction) / size
        for a, b in pairwise(inked)
        if not any(c["c"] == " " and not c["synthetic"] for c in chars[a + 1 : b])
    }
    gone: set[int] = set()
    widest = 0.0
    plain = {at for pair, gap in gaps.items() if gap <= _TOUCHING for at in pair}
    for stretch in _loose_stretches(gaps):
        spacing = median_low(gaps[pair] for pair in stretch)
        if spacing > _NARROWEST_SPACE:  # as wide as a space, so it joins nothing to a plain word
            stretch = [pair for pair in stretch if plain.isdisjoint(pair)]
        text = "".join(chars[at]["c"] for at in sorted({at for pair in stretch for at in pair}))
        if len(stretch) < _FEWEST_GAPS or not _is_spaced_text(text, spacing):
            continue
        widest = max(widest, spacing)
        for a, b in stretch:
            if gaps[a, b] < spacing + _WORD_GAP:
                gone.update(at for at in range(a + 1, b) if chars[at]["c"] == " ")
    return [char for at, char in enumerate(chars) if at not in gone], widest * size


def _gap(first: Character, second: Character, direction: tuple[float, float]) -> float:
    """Along the line, from the end of one character to the start of the next."""
    (x, y), (dx, dy), (x0, y0, x1, y1) = first["origin"], direction, first["bbox"]
    width = (x0 + x1 - 2 * x) * dx + (y0 + y1 - 2 * y) * dy
    return float(math.dist(first["origin"], second["origin"]) - width)


def _loose_stretches(gaps: dict[tuple[int, int], float]) -> Iterator[list[tuple[int, int]]]:
    """Where no two letters touch. In ordinary text, any word of two letters ends one."""
    for loose, pairs in groupby(gaps, lambda pair: gaps[pair] > _TOUCHING):
        if loose and len(stretch := list(pairs)) >= _FEWEST_GAPS:
            yield stretch


def _is_spaced_text(text: str, spacing: float) -> bool:
    """Not a row of counts, a formula or a dot leader."""
    if spacing > _WIDEST_SPACING or sum(map(str.isalnum, text)) < 0.7 * len(text):
        return False
    return spacing < _NARROWEST_SPACE or not text.isdecimal()
