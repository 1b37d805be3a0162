"""A scan is seldom straight. OCR gives one baseline to a line, so the pixels are levelled first."""

import numpy as np

_SLOPES = sorted(np.tan(np.radians(np.arange(-50, 51) / 10)), key=abs)  # up to five degrees
_MOST_POINTS = 60_000
_NARROWEST = 300  # pixels; over less, a slope neither shows nor matters
_CLEARLY_SHARPER = 1.02


def slope_of(pixels: np.ndarray) -> float:
    """The drop for each pixel across, along which the ink gathers most sharply into rows."""
    rows, columns = np.nonzero(pixels[:, ::4] < 128)
    if pixels.shape[1] < _NARROWEST or not rows.size:
        return 0.0
    every = 1 + rows.size // _MOST_POINTS
    rows, columns = rows[::every], 4 * columns[::every]

    def sharpness(slope: float) -> float:
        levels = np.rint(rows - slope * columns).astype(np.int64)
        return float(np.square(np.bincount(levels - levels.min())).sum())

    best = max(_SLOPES, key=sharpness)
    return float(best) if sharpness(best) > _CLEARLY_SHARPER * sharpness(0) else 0.0


def straightened(pixels: np.ndarray, slope: float) -> tuple[np.ndarray, np.ndarray]:
    """The pixels with each column moved down by whole rows, and how far each one moved."""
    height, width = pixels.shape
    moves = np.rint(-slope * np.arange(width)).astype(np.int64)
    moves -= moves.min()
    level = np.full((height + moves.max(), width), 255, np.uint8)
    for move in set(moves.tolist()):
        columns = np.flatnonzero(moves == move)
        strip = slice(columns[0], columns[-1] + 1)
        level[move : move + height, strip] = pixels[:, strip]
    return level, moves
