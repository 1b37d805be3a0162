"""A population as arrays of positions, which is the form that the search works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from risk.hierarchy import Hierarchy, Interval, Ints
from risk.records import Member, Value


@dataclass(frozen=True)
class Requirement:
    """The least size of a class, in the population that counts and within the study alone."""

    size: int
    study_size: int = 0

    def met(self, count: float, reference_count: float) -> bool:
        return max(count, reference_count) >= self.size and count >= self.study_size


class Space:
    def __init__(
        self,
        members: Sequence[Member],
        hierarchies: Mapping[str, Hierarchy],
        weights: Mapping[str, float],
        requirement: Requirement,
    ) -> None:
        self.names = list(hierarchies)
        self.hierarchies = list(hierarchies.values())
        self.requirement = requirement
        shape = (len(self.names), len(members))
        self.low, self.high = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        self.worth = np.zeros(shape)
        # Members differ in their values, but hardly in which attributes are stated.
        kinds: dict[frozenset[str], int] = {}
        kind_of = np.array([kinds.setdefault(m.stated, len(kinds)) for m in members], np.int64)
        for column, (name, hierarchy) in enumerate(hierarchies.items()):
            self.low[column], self.high[column] = _encode(members, name, hierarchy)
            self.worth[column] = np.array([weights.get(name, 1.0) * (name in k) for k in kinds])[
                kind_of
            ]
        self.count = np.array([member.count for member in members], float)
        self.reference_count = np.array([member.reference_count for member in members], float)
        self.in_study = np.array([member.in_study for member in members], float)
        self.described = self.worth.any(axis=0).astype(float)
        self.figures = np.array([self.count, self.reference_count, self.in_study, self.described])
        self.has_reference = bool(self.reference_count.any())
        self._values_below = [self._running_count(column) for column in range(len(self.names))]
        self._enclosing: dict[tuple[int, int, int], Interval] = {}
        self._place_uncounted()
        self.values = self.low << 32 | self.high  # each interval as one number

    def known(self, column: int, rows: Ints | slice = slice(None)) -> np.ndarray:
        top = self.hierarchies[column].size - 1
        return np.asarray((self.low[column, rows] > 0) | (self.high[column, rows] < top))

    def precision(self, column: int, interval: Interval) -> float:
        """1 for an exact value, less for each other value it could stand for, 0 if withheld."""
        low, high = interval
        below = self._values_below[column]
        if high - low == len(below) - 2:
            return 0.0
        return 1 - max(0, below[high + 1] - below[low] - 1) / max(1, below[-1])

    def enclosing(self, column: int, low: int, high: int) -> Interval:
        key = (column, low, high)
        if key not in self._enclosing:
            self._enclosing[key] = self.hierarchies[column].enclosing(low, high)
        return self._enclosing[key]

    def hull(self, rows: Ints) -> list[Interval]:
        """The most precise description that is true of all these members."""
        lows, highs = self.low[:, rows].min(axis=1), self.high[:, rows].max(axis=1)
        ends = zip(lows.tolist(), highs.tolist(), strict=True)
        return [self.enclosing(column, *interval) for column, interval in enumerate(ends)]

    def utility(self, rows: Ints, description: Sequence[Interval]) -> float:
        worth = self.worth[:, rows].sum(axis=1).tolist()
        return float(sum(w * self.precision(c, description[c]) for c, w in enumerate(worth) if w))

    def protected(self, rows: Ints) -> bool:
        """A class that holds nobody from the study needs no minimum size."""
        return not self.in_study[rows].any() or self.requirement.met(
            self.count[rows].sum(), self.reference_count[rows].sum()
        )

    def _running_count(self, column: int) -> list[int]:
        occurs = np.zeros(self.hierarchies[column].size + 1, np.int64)
        occurs[self.low[column, self.known(column) & (self.in_study > 0)] + 1] = 1
        return [int(total) for total in occurs.cumsum()]

    def _place_uncounted(self) -> None:
        """Let a subject with no count travel with the most similar counted member.

        Otherwise its unknown values would force a pool at every split. The borrowed values are
        never shown, since the documents do not state them.
        """
        counted = np.flatnonzero(self.count + self.reference_count)
        uncounted = np.flatnonzero(self.count + self.reference_count == 0)
        if not len(counted) or not len(uncounted):
            return
        tops = np.array([hierarchy.size - 1 for hierarchy in self.hierarchies])
        lows, highs = self.low[:, counted], self.high[:, counted]
        for row in uncounted:
            given = (self.low[:, row] > 0) | (self.high[:, row] < tops)
            apart = np.abs(lows[given] - self.low[given, row, None])
            apart += np.abs(highs[given] - self.high[given, row, None])
            nearest = counted[(apart / tops[given, None]).sum(axis=0).argmin()]
            self.low[~given, row] = self.low[~given, nearest]
            self.high[~given, row] = self.high[~given, nearest]


def _encode(members: Sequence[Member], name: str, hierarchy: Hierarchy) -> Ints:
    distinct: dict[Value | None, int] = {}
    which = [distinct.setdefault(member.values.get(name), len(distinct)) for member in members]
    intervals = [hierarchy.everything if v is None else hierarchy.encode(v) for v in distinct]
    return np.array(intervals, np.int64).reshape(-1, 2)[which].T
