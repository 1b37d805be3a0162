"""The ways in which one attribute can be made coarser.

Every attribute is laid out on a line of positions, so that each band or group is an interval.
The search then needs no separate code for numbers and categories.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from risk.records import Band, Value

Interval = tuple[int, int]
Ints = NDArray[np.int64]


@dataclass(frozen=True)
class Level:
    """A division of the positions into cells, as look-up tables by position."""

    name: str
    first: Ints
    last: Ints

    @classmethod
    def starting_at(cls, name: str, starts: Iterable[int], size: int) -> "Level":
        edges = np.array(sorted({0, size, *(start for start in starts if 0 < start < size)}))
        widths = np.diff(edges)
        return cls(name, np.repeat(edges[:-1], widths), np.repeat(edges[1:] - 1, widths))


class Hierarchy(ABC):
    """`levels` run from coarse to fine. `grid`, if set, has the edges at which a class is cut."""

    size: int
    levels: tuple[Level, ...]
    grid: Level | None = None
    # The bands that may be printed besides the levels' own. None allows any run of the grid.
    joined: Sequence[Interval] | None = None

    @abstractmethod
    def encode(self, value: Value) -> Interval: ...

    @abstractmethod
    def decode(self, interval: Interval) -> Value: ...

    @property
    def everything(self) -> Interval:
        return 0, self.size - 1

    def down_to(self, finest: str) -> Self:
        """The same hierarchy without the levels below this one."""
        depth = [level.name for level in self.levels].index(finest)
        shorter = copy.copy(self)
        shorter.levels = self.levels[: depth + 1]
        if self.grid is not None:
            shared = np.intersect1d(self.grid.first, self.levels[depth].first)
            shorter.grid = Level.starting_at("grid", shared.tolist(), self.size)
            edges = {*shared.tolist(), self.size}
            shorter.joined = self.joined and [
                (low, high) for low, high in self.joined if {low, high + 1} <= edges
            ]
        return shorter

    def enclosing(self, low: int, high: int) -> Interval:
        """The narrowest permitted band or group that holds the interval."""
        permitted = [self.everything, *(self.joined or ())]
        permitted += ((int(own.first[low]), int(own.last[low])) for own in self.levels)
        if self.grid is not None and self.joined is None:
            permitted.append((int(self.grid.first[low]), int(self.grid.last[high])))
        holding = (band for band in permitted if band[0] <= low and high <= band[1])
        return min(holding, key=lambda band: band[1] - band[0])


class Bands(Hierarchy):
    """A number. Everything from `cap` up is one open band at every level."""

    def __init__(
        self,
        levels: Mapping[str, Iterable[float]],
        *,
        cap: float,
        steps_per_unit: int = 1,
        grid: Iterable[float] | None = None,
        joined: Iterable[tuple[float, float]] | None = None,
    ) -> None:
        """Each of `joined` is a band's beginning and that of the next, which may be infinite."""
        self.steps_per_unit = steps_per_unit
        top = round(cap * steps_per_unit)
        self.size = top + 1
        edges = {top}
        built = []
        for name, starts in levels.items():
            edges |= {round(start * steps_per_unit) for start in starts}
            built.append(Level.starting_at(name, edges, self.size))
        self.levels = tuple(built)
        if grid is not None:
            edges = {top, *(round(start * steps_per_unit) for start in grid)}
        self.grid = Level.starting_at("grid", edges, self.size)
        if joined is not None:
            self.joined = [
                (
                    round(low * steps_per_unit),
                    round(end * steps_per_unit) - 1 if end <= cap else top,
                )
                for low, end in joined
                if low < cap
            ]

    def encode(self, value: Value) -> Interval:
        if not isinstance(value, Band):
            return self.everything
        top = self.size - 1
        return (
            round(min(top, max(0, value.low * self.steps_per_unit))),
            round(min(top, max(0, value.high * self.steps_per_unit))),
        )

    def decode(self, interval: Interval) -> Value:
        low, high = interval
        return Band(
            low / self.steps_per_unit,
            math.inf if high == self.size - 1 else high / self.steps_per_unit,
        )


class Groups(Hierarchy):
    """A category. `paths` gives each one's groups, widest first."""

    def __init__(self, level_names: Sequence[str], paths: Mapping[str, Sequence[str]]) -> None:
        ordered = sorted((*path, leaf) for leaf, path in paths.items())
        self.leaves = [path[-1] for path in ordered]
        self._position = {leaf: position for position, leaf in enumerate(self.leaves)}
        # One spare position, so that even the only category differs from an unknown one.
        self.size = len(ordered) + 1
        self._names: dict[Interval, str] = {}
        levels = []
        for depth, name in enumerate(level_names, 1):
            starts: dict[tuple[str, ...], int] = {}
            for position, path in enumerate(ordered):
                starts.setdefault(path[:depth], position)
            level = Level.starting_at(name, [*starts.values(), len(ordered)], self.size)
            self._names |= {(at, int(level.last[at])): path[-1] for path, at in starts.items()}
            levels.append(level)
        self.levels = tuple(levels)

    def encode(self, value: Value) -> Interval:
        if isinstance(value, Band) or not value or not value <= self._position.keys():
            return self.everything
        positions = [self._position[name] for name in value]
        return min(positions), max(positions)

    def decode(self, interval: Interval) -> Value:
        return frozenset(self.leaves[interval[0] : interval[1] + 1])

    def name_of(self, value: Value) -> str | None:
        return self._names.get(self.encode(value))
