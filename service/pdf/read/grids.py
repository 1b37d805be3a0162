"""Tesseract takes a table's grid for one huge letter, and skips the text inside it."""

import numpy as np

# In pixels at 300 dpi. No stroke of a letter is both this long and this thin.
_SHORTEST, _THICKEST = 120, 10
_CLEARANCE = 4
_DOWN, _ACROSS = 0, 1
_DARK, _CONTRAST = 176, 40  # grey levels; a hairline is scanned as grey


def without_rules(pixels: np.ndarray) -> np.ndarray:
    paper = int(np.median(pixels[::8, ::8]))
    dark = pixels < min(_DARK, paper - _CONTRAST)
    thick = in_runs(in_runs(dark, _THICKEST, _ACROSS), _THICKEST, _DOWN)
    upright = _long(dark, _DOWN) & ~_widened(thick, 2, _ACROSS)
    level = _long(dark, _ACROSS) & ~_widened(thick, 2, _DOWN)
    # Erasing an underline would cut the letters on it.
    underlining = level & _widened(dark & ~upright & ~level, _CLEARANCE, _DOWN)
    spared = _widened(_widened(underlining, _THICKEST, _DOWN), _THICKEST, _ACROSS)
    level = in_runs(level & ~spared, _SHORTEST // 2, _ACROSS)
    return np.where(upright | level, np.uint8(paper), pixels)


def _long(dark: np.ndarray, axis: int) -> np.ndarray:
    """Widened first, since a scanned rule wavers, and last for its blurred edges."""
    return _widened(in_runs(_widened(dark, 1, 1 - axis), _SHORTEST, axis), 1, 1 - axis)


def _widened(mask: np.ndarray, by: int, axis: int) -> np.ndarray:
    wide = mask.copy()
    source, target = mask.swapaxes(0, axis), wide.swapaxes(0, axis)
    for step in range(1, by + 1):
        target[step:] |= source[:-step]
        target[:-step] |= source[step:]
    return wide


def in_runs(mask: np.ndarray, length: int, axis: int) -> np.ndarray:
    """The pixels in unbroken runs of at least this length."""
    steps = [min(2**n, length - 2**n) for n in range((length - 1).bit_length())]
    kept = mask.copy()
    view = kept.swapaxes(0, axis)
    for step in steps:  # down to the pixels at which such a run begins
        view[:-step] &= view[step:]
        view[-step:] = False
    for step in steps:
        view[step:] |= view[:-step]
    return kept
