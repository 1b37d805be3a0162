"""The ways to divide one class so that every part is still large enough.

A member's part always follows from its values alone. Moving single members about to fill a
pool would keep more, but a reader who knows the method could undo it.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from risk.hierarchy import Interval, Ints, Level
from risk.space import Space

_POOL = -1
_LEAST_GAIN = 1e-9


@dataclass(frozen=True)
class Split:
    value_for_money: float  # utility gained for the share of the class that is spent
    cells: Ints  # each row's cell
    groups: list[list[int]]  # cells that form a class together; all others form the pool

    def parts(self, rows: Ints) -> list[Ints]:
        part_of_cell = np.full(int(self.cells.max()) + 2, _POOL)
        for number, group in enumerate(self.groups):
            part_of_cell[group] = number
        labels = part_of_cell[self.cells]
        parts = (rows[labels == number] for number in range(_POOL, len(self.groups)))
        return [part for part in parts if len(part)]


class _Tally(NamedTuple):
    members: float
    reference_members: float
    in_study: float
    described: float
    worth: float

    def plus(self, other: "_Tally") -> "_Tally":
        a, b = self, other
        return _Tally(a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4])

    def minus(self, other: "_Tally") -> "_Tally":
        a, b = self, other
        return _Tally(a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4])

    @property
    def size(self) -> float:
        return max(self.members, self.reference_members, 1)


_FIGURES = np.arange(len(_Tally._fields))[:, None]


def best_splits(space: Space, rows: Ints) -> list[Split]:
    """For each attribute that can divide these rows, its best split."""
    weights = space.figures[:, rows]
    totals = weights.sum(axis=1).tolist()
    found = []
    hulls = space.hull(rows)
    for column in _varied_columns(space, rows):
        hull = hulls[column]
        worth = space.worth[column, rows]
        total = _Tally._make([*totals, float(worth.sum())])
        if total.worth and space.precision(column, hull) < 1:
            split = _Splitter(
                space, column, rows, np.concatenate([weights, worth[None]]), total, hull
            ).best()
            if split is not None:
                found.append(split)
    return found


def _varied_columns(space: Space, rows: Ints) -> Iterable[int]:
    """Equal values stay together, so a whole class of members has to differ from the usual one."""
    if space.has_reference:  # a part with nobody from the study may be of any size
        return range(len(space.names))
    values = space.values[:, rows]
    usual = np.sort(values, axis=1)[:, len(rows) // 2, None]
    others = ((values != usual) * space.count[rows]).sum(axis=1)
    return list(map(int, np.flatnonzero(others >= space.requirement.size)))


class _Splitter:
    def __init__(
        self,
        space: Space,
        column: int,
        rows: Ints,
        weights: np.ndarray,
        total: _Tally,
        hull: Interval,
    ) -> None:
        self._space, self._column, self._weights, self._total = space, column, weights, total
        self._low, self._high = space.low[column, rows], space.high[column, rows]
        self._hull, self._precision = hull, space.precision(column, hull)

    def best(self) -> Split | None:
        hierarchy = self._space.hierarchies[self._column]
        if hierarchy.grid is not None and (cut := self._cut(hierarchy.grid)):
            return cut
        for level in hierarchy.levels:
            if level.last[self._hull[0]] >= self._hull[1]:
                continue
            cells = np.where(level.last[self._low] >= self._high, level.first[self._low], _POOL)
            tallies = self._tallies(cells)
            alone = [cell for cell, t in tallies.items() if cell != _POOL and self._protected(t)]
            if not alone and not self._space.has_reference:
                break  # finer levels have only smaller cells
            if split := self._by_cells(level, cells, tallies, alone):
                return split
        return None

    def _tallies(self, cells: Ints) -> dict[int, _Tally]:
        """All the figures are summed in one count, each in its own range of bins."""
        bins = int(cells.max()) + 2
        places = cells + _FIGURES * bins + 1
        sums = np.bincount(places.ravel(), self._weights.ravel(), len(_FIGURES) * bins)
        occupied = np.bincount(places[0]).nonzero()[0]
        tallies = map(_Tally._make, sums.reshape(-1, bins).T[occupied].tolist())
        return dict(zip((occupied - 1).tolist(), tallies, strict=True))

    def _protected(self, tally: _Tally) -> bool:
        met = self._space.requirement.met
        return not tally.in_study or met(tally.members, tally.reference_members)

    def _score(self, parts: list[tuple[_Tally, Interval]]) -> float:
        gain = cost = 0.0
        for tally, interval in parts:
            gain += tally.worth * (self._space.precision(self._column, interval) - self._precision)
            cost += tally.described * math.log(self._total.size / tally.size)
        return gain / (cost + _LEAST_GAIN) if gain > _LEAST_GAIN else 0.0

    def _by_cells(
        self, level: Level, cells: Ints, tallies: dict[int, _Tally], alone: list[int]
    ) -> Split | None:
        """One class for each cell that is large enough to stand alone, and a pool for the rest."""
        alone.sort(key=lambda cell: (-tallies[cell].worth, -tallies[cell].size))
        pool = self._total
        for cell in alone:
            pool = pool.minus(tallies[cell])
        while alone and not self._protected(pool):
            pool = pool.plus(tallies[alone.pop()])
        score = self._score(
            [(tallies[cell], (cell, int(level.last[cell]))) for cell in alone]
            + [(pool, self._hull)]
        )
        divides = len(alone) + (len(alone) < len(tallies)) - 1 > 0
        return Split(score, cells, [[cell] for cell in alone]) if score and divides else None

    def _cut(self, grid: Level) -> Split | None:
        """Everything on one side of a round number, against the rest."""
        first, last = grid.first[self._low], grid.last[self._high]
        cells = np.where(grid.last[self._low] == last, first, _POOL)
        tallies = self._tallies(cells)
        loose = tallies.pop(_POOL, None) is not None
        best = max(self._runs(grid, tallies, loose), default=None)
        return Split(best[0], cells, [best[1]]) if best and best[0] else None

    def _runs(
        self, grid: Level, tallies: dict[int, _Tally], loose: bool
    ) -> Iterator[tuple[float, list[int]]]:
        """Runs of cells from the lower end; from both ends if some values fit in no cell."""
        ascending = list(tallies)

        def span(run: list[int]) -> Interval:
            ends = (run[0], run[-1])
            return self._space.enclosing(self._column, min(ends), int(grid.last[max(ends)]))

        for cells in (ascending, ascending[::-1]) if loose else (ascending,):
            inside = accumulate((tallies[cell] for cell in cells), _Tally.plus)
            for length, side in zip(range(1, len(cells) + loose), inside, strict=False):
                rest = self._total.minus(side)
                if self._protected(side) and self._protected(rest):
                    run = cells[:length]
                    rest_span = self._hull if loose else span(cells[length:])
                    yield self._score([(side, span(run)), (rest, rest_span)]), run
