"""Compares two renderings of a page."""

import numpy as np

_NOTICEABLE = 48  # grey levels


def differences(old: np.ndarray, new: np.ndarray, ignored: np.ndarray | None = None) -> np.ndarray:
    """Where one has a shade that the other has nowhere near: rounding may shift a glyph a pixel."""
    if old.shape != new.shape:
        return np.ones(old.shape, bool)
    found = old != new if ignored is None else (old != new) & ~ignored
    ys, xs = np.nonzero(found)
    height, width = old.shape
    steps = [(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1)]
    around = [((ys + y).clip(0, height - 1), (xs + x).clip(0, width - 1)) for y, x in steps]
    odd = np.zeros(len(ys), bool)
    for one, other in ((old, new), (new, old)):
        shades, near = one[ys, xs].astype(int), np.array([other[at] for at in around], int)
        odd |= (shades < near.min(0) - _NOTICEABLE) | (shades > near.max(0) + _NOTICEABLE)
    found[ys, xs] = odd
    return np.asarray(found)
