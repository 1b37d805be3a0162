"""What one-way counts prove, such as those of a report's own table of demographics.

A count proves a class for its own attribute. Several prove only the overlap that they cannot avoid
(the lower Fréchet bound): of 100 people, 70 women and 60 White people share at least 30.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from risk.hierarchy import Bands, Groups, Hierarchy
from risk.records import Band, Description, Member, Value, covers

Cell = tuple[Value, int]


@dataclass(frozen=True)
class Tallies:
    size: int
    cells: Mapping[str, Sequence[Cell]]  # of each attribute; no two of them overlap

    def at_least(self, shown: Description) -> int:
        """The people who are sure to fit the description."""
        misfits = (self.size - self.within(name, value) for name, value in shown.items())
        return max(0, self.size - sum(misfits))

    def within(self, name: str, shown: Value) -> int:
        return sum(count for value, count in self.cells.get(name, ()) if covers(shown, value))


def plan_from_tallies(
    members: Sequence[Member],
    tallies: Tallies,
    hierarchies: Mapping[str, Hierarchy],
    weights: Mapping[str, float],
    least: int,
) -> list[Description]:
    """One division of each attribute for everyone, the weightiest first, while there is room."""
    stated = frozenset().union(*(member.stated for member in members))
    room, divisions = tallies.size - least, {}
    for name in sorted(
        stated & tallies.cells.keys() & hierarchies.keys(), key=lambda n: -weights[n]
    ):
        smallest = tallies.size - room  # the size that each part needs
        parts = _divided(tallies.cells[name], hierarchies[name], smallest)
        if parts:
            divisions[name] = parts
            room -= tallies.size - min(tallies.within(name, part) for part in parts)
    return [
        {
            name: part
            for name, parts in divisions.items()
            for part in parts
            if name in member.values and covers(part, member.values[name])
        }
        for member in members
    ]


def _divided(cells: Sequence[Cell], hierarchy: Hierarchy, smallest: int) -> list[Value]:
    """Every possible value is in one part, so that no blank marks a small remainder."""
    if isinstance(hierarchy, Bands):
        bands = sorted((value, count) for value, count in cells if isinstance(value, Band))
        return _joined(bands, (hierarchy.size - 1) / hierarchy.steps_per_unit, smallest)
    assert isinstance(hierarchy, Groups)
    named = [(value, count) for value, count in cells if isinstance(value, frozenset)]
    alone = sorted((cell for cell in named if cell[1] >= smallest), key=lambda cell: -cell[1])
    rest = sum(count for _, count in named) - sum(count for _, count in alone)
    everything = frozenset(hierarchy.leaves)
    while alone and rest < smallest and everything.difference(*(value for value, _ in alone)):
        rest += alone.pop()[1]
    pool = everything.difference(*(value for value, _ in alone))
    return [*(value for value, _ in alone), *([pool] if pool else [])] if alone else []


def _joined(bands: Sequence[tuple[Band, int]], cap: float, smallest: int) -> list[Value]:
    starts, held, left = [0.0], 0, sum(count for _, count in bands)
    for band, count in bands:
        if held >= smallest and left >= smallest and band.low <= cap:
            starts.append(band.low)
            held = 0
        held, left = held + count, left - count
    ends = [*(start - 1 for start in starts[1:]), math.inf]
    return list(map(Band, starts, ends)) if len(starts) > 1 else []
