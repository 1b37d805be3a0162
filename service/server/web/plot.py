"""The bars of the plot of class sizes."""

import math
from itertools import pairwise
from typing import NamedTuple

from service.model.summary import Summary


class Bar(NamedTuple):
    label: str
    subjects: int
    height: float  # from 0 to 1
    too_small: bool


def class_size_plot(summary: Summary) -> list[Bar]:
    """One edge is the size that the threshold asks for, so no bar is partly safe."""
    needed = summary.required_class_size
    edges = sorted(
        {
            1,
            min(2, needed),
            math.ceil(needed / 2),
            needed,
            *(math.ceil(needed * n) for n in (1.5, 2, 4, 8)),
        }
    )
    bands = [*pairwise(edges), (edges[-1], math.inf)]
    counts = [
        sum(n for size, n in summary.class_sizes.items() if low <= size < high)
        for low, high in bands
    ]
    return [
        Bar(
            f"{low}+" if math.isinf(high) else f"{low}" if high == low + 1 else f"{low}–{high - 1}",
            count,
            count / max(1, *counts),
            low < needed,
        )
        for (low, high), count in zip(bands, counts, strict=True)
    ]
