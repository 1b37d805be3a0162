"""Partition a population into classes that are large enough, keeping as much as possible."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from risk.hierarchy import Hierarchy, Interval, Ints
from risk.records import Description, Member, Value
from risk.space import Requirement, Space
from risk.splits import Split, best_splits
from risk.uniform import Choice, best_uniform, choices, classes_of

WITHHELD = "withheld"
# Trying every split to its end costs about twenty times the greedy search.
_MOST_DESCRIBED_FOR_LOOKAHEAD = 600
_LARGEST_CLASS_KEPT = 1000

_Class = tuple[Ints, list[Interval]]


@dataclass(frozen=True)
class Preferences:
    weights: Mapping[str, float] = field(default_factory=dict)
    pinned: Mapping[str, str] = field(default_factory=dict)  # attribute to level name
    uniform: bool = False


@dataclass(frozen=True)
class Plan:
    """`descriptions[i]` is the most that may be shown of member i."""

    descriptions: Sequence[Description]
    classes: int
    levels: Mapping[str, str]  # the level of each attribute, where one holds for everyone


def make_plan(
    members: Sequence[Member],
    hierarchies: Mapping[str, Hierarchy],
    requirement: Requirement,
    preferences: Preferences = Preferences(),
) -> Plan:
    stated = frozenset().union(*(member.stated for member in members))
    used = {name: hierarchy for name, hierarchy in hierarchies.items() if name in stated}
    if not used:
        return Plan([{}] * len(members), min(1, len(members)), {})
    space = Space(members, used, preferences.weights, requirement)
    pinned = {
        column: level_names(used[name]).index(preferences.pinned[name])
        for column, name in enumerate(space.names)
        if name in preferences.pinned
    }
    uniform = best_uniform(space, pinned)
    if preferences.uniform:
        classes = [(rows, _at_levels(uniform, rows)) for rows in classes_of(space, uniform)]
    else:
        classes = _best_partition(space, uniform, pinned)
    levels = {
        name: level_names(used[name])[uniform[column].depth]
        for column, name in enumerate(space.names)
        if preferences.uniform or column in pinned
    }
    return Plan(_descriptions(space, classes), len(classes), levels)


def level_names(hierarchy: Hierarchy) -> list[str]:
    return [WITHHELD, *(level.name for level in hierarchy.levels)]


def _at_levels(chosen: Sequence[Choice], rows: Ints) -> list[Interval]:
    return [choice.intervals[choice.interval_of[rows[0]]] for choice in chosen]


def _best_partition(space: Space, uniform: list[Choice], pinned: Mapping[int, int]) -> list[_Class]:
    """Split from the top, and from the best uniform plan, which can then never keep more."""
    top = [choices(space, column)[pinned.get(column, 0)] for column in range(len(uniform))]
    space.worth[list(pinned)] = 0  # so that no split goes below a pinned level
    lookahead = space.described.sum() <= _MOST_DESCRIBED_FOR_LOOKAHEAD
    search = _Search(space)

    def describe(rows: Ints) -> list[Interval]:
        fixed = _at_levels(top, rows)
        if not space.protected(rows):
            return fixed
        return [fixed[c] if c in pinned else span for c, span in enumerate(space.hull(rows))]

    partitions = [
        [
            (part, describe(part))
            for rows in classes_of(space, start)
            for part in search.refine(rows, lookahead)
        ]
        for start in (top, uniform)
    ]
    return max(partitions, key=lambda classes: sum(space.utility(*c) for c in classes))


class _Search:
    """Looking ahead meets the same small classes again and again, so their splits are kept."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._known: dict[bytes, list[Split]] = {}

    def refine(self, rows: Ints, lookahead: bool) -> list[Ints]:
        done, waiting = [], [rows]
        while waiting:
            rows = waiting.pop()
            splits = self._splits(rows)
            if not splits:
                done.append(rows)
            elif lookahead and len(splits) > 1:
                waiting += max((split.parts(rows) for split in splits), key=self._greedy_utility)
            else:
                waiting += max(splits, key=lambda split: split.value_for_money).parts(rows)
        return done

    def _splits(self, rows: Ints) -> list[Split]:
        if not _may_divide(self._space, rows):
            return []
        if len(rows) > _LARGEST_CLASS_KEPT:
            return best_splits(self._space, rows)
        if (key := rows.tobytes()) not in self._known:
            self._known[key] = best_splits(self._space, rows)
        return self._known[key]

    def _greedy_utility(self, parts: Iterable[Ints]) -> float:
        leaves = (leaf for part in parts for leaf in self.refine(part, lookahead=False))
        return sum(self._space.utility(leaf, self._space.hull(leaf)) for leaf in leaves)


def _may_divide(space: Space, rows: Ints) -> bool:
    room = space.has_reference or space.count[rows].sum() >= 2 * space.requirement.size
    return bool(room and len(rows) > 1 and space.described[rows].any())


def _descriptions(space: Space, classes: Sequence[_Class]) -> list[Description]:
    class_of = np.zeros(len(space.count), np.int64)
    described: list[dict[str, Value]] = []
    for number, (rows, intervals) in enumerate(classes):
        class_of[rows] = number
        columns = zip(space.names, space.hierarchies, intervals, strict=True)
        described.append({n: h.decode(span) for n, h, span in columns if span != h.everything})
    return [described[number] for number in class_of.tolist()]
