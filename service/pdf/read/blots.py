"""The connected pieces of ink in an image."""

import numpy as np

_MOST_STROKES = 400_000  # more is a photograph or noise


def blots(ink: np.ndarray, longest: int) -> list[np.ndarray]:
    """Those no longer than `longest` either way, each as x and y of the ends of its pixel rows."""
    width = ink.shape[1] + 2
    edges = np.flatnonzero(np.diff(np.pad(ink, ((0, 0), (1, 1))).ravel()))
    starts, ends = edges[::2], edges[1::2]
    if not 0 < len(starts) < _MOST_STROKES:
        return []
    # Each stroke touches a range of the strokes in the row below it.
    firsts = np.searchsorted(ends, starts + width)
    counts = np.searchsorted(starts, ends + width, "right") - firsts
    above = np.repeat(np.arange(len(starts)), counts)
    below = np.arange(len(above)) + np.repeat(firsts - np.cumsum(counts) + counts, counts)
    found = []
    for own in connected(len(starts), above, below):
        ys = starts[own] // width
        xs = np.concatenate([starts[own] % width, ends[own] % width])
        if max(np.ptp(xs), ys[-1] - ys[0]) <= longest:
            found.append(np.column_stack([xs, np.tile(ys, 2)]))
    return found


def connected(count: int, ones: np.ndarray, others: np.ndarray) -> list[np.ndarray]:
    """The groups into which links from `ones` to `others` gather the numbers below `count`."""
    roots = np.arange(count)
    while (roots[ones] != roots[others]).any():
        a, b = roots[ones], roots[others]
        np.minimum.at(roots, np.maximum(a, b), np.minimum(a, b))
        while (roots != roots[roots]).any():
            roots = roots[roots]
    order = np.argsort(roots, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(roots[order])) + 1)
