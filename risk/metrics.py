"""Risk figures from class sizes."""

from collections.abc import Sequence
from dataclasses import dataclass

from risk.classes import ClassSize


@dataclass(frozen=True)
class Risk:
    """The probability of re-identifying a subject, given an attempt."""

    max: float
    average: float

    @classmethod
    def of(cls, sizes: Sequence[int]) -> "Risk":
        if not sizes:
            return cls(0.0, 0.0)
        worst = 1 / min(sizes)
        # Rounding in the sum must not lift the average above the maximum.
        return cls(worst, min(worst, sum(1 / size for size in sizes) / len(sizes)))


def prosecutor_risk(sizes: Sequence[ClassSize]) -> Risk:
    return Risk.of([size.in_study for size in sizes])


def journalist_risk(sizes: Sequence[ClassSize]) -> Risk:
    return Risk.of([size.widest for size in sizes])


def share_below(sizes: Sequence[int], k: int) -> float:
    return sum(size < k for size in sizes) / len(sizes) if sizes else 0.0
