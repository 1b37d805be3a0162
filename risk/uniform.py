"""The best plan that uses one level of each attribute for everyone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from risk.hierarchy import Interval, Ints
from risk.space import Space

_LARGEST_DENSE_TABLE = 1_000_000


@dataclass(frozen=True)
class Choice:
    """One attribute at one level. Depth 0 withholds it; depth 1 is its coarsest level."""

    depth: int
    intervals: list[Interval]
    interval_of: Ints  # by row
    utility: float


def choices(space: Space, column: int) -> list[Choice]:
    """A value that fits in no cell of a level stays at the last level that held it."""
    hierarchy, low, high = space.hierarchies[column], space.low[column], space.high[column]
    keys = [np.full(len(low), hierarchy.size - 1)]
    for level in hierarchy.levels:
        cell = level.first[low] * hierarchy.size + level.last[low]
        keys.append(np.where(level.last[low] >= high, cell, keys[-1]))
    found = []
    for depth, key in enumerate(keys):
        distinct, interval_of = np.unique(key, return_inverse=True)
        intervals = [divmod(cell, hierarchy.size) for cell in distinct.tolist()]
        precision = np.array([space.precision(column, interval) for interval in intervals])
        utility = float((space.worth[column] * precision[interval_of]).sum())
        found.append(Choice(depth, intervals, interval_of, utility))
    return found


def classes_of(space: Space, chosen: Sequence[Choice]) -> list[Ints]:
    labels = np.zeros(len(space.count), np.int64)
    for choice in chosen:
        labels = _divide(labels, choice)
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def best_uniform(space: Space, pinned: Mapping[int, int]) -> list[Choice]:
    """Branch and bound over the levels. `pinned` fixes the depth of some columns.

    Where the pins alone leave a class too small, everything else is withheld.
    """
    every = [choices(space, column) for column in range(len(space.names))]
    best = [options[pinned.get(column, 0)] for column, options in enumerate(every)]
    start = np.zeros(len(space.count), np.int64)
    for choice in best:
        start = _divide(start, choice)
    if not _all_protected(space, start):
        return best
    free = sorted(set(range(len(every))) - set(pinned), key=lambda c: -every[c][-1].utility)
    options = {c: [o for o, _ in _feasible(space, start, every[c])] for c in free}
    chosen, most = list(best), 0.0

    def descend(position: int, labels: Ints, utility: float) -> None:
        nonlocal best, most
        if position == len(free):
            best, most = list(chosen), utility
            return
        column = free[position]
        still_possible = sum(options[later][-1].utility for later in free[position + 1 :])
        for choice, divided in reversed(_feasible(space, labels, options[column])):
            if utility + choice.utility + still_possible > most:
                chosen[column] = choice
                descend(position + 1, divided, utility + choice.utility)

    descend(0, start, 0.0)
    return best


def _feasible(space: Space, labels: Ints, options: Sequence[Choice]) -> list[tuple[Choice, Ints]]:
    found = [(options[0], labels)]
    for choice in options[1:]:
        divided = _divide(labels, choice)
        if not _all_protected(space, divided):
            break  # finer levels only divide further
        if choice.utility > found[-1][0].utility:
            found.append((choice, divided))
    return found


def _divide(labels: Ints, choice: Choice) -> Ints:
    combined = labels * len(choice.intervals) + choice.interval_of
    if combined.max() > _LARGEST_DENSE_TABLE:
        return np.asarray(np.unique(combined, return_inverse=True)[1])
    return np.asarray((np.cumsum(np.bincount(combined) > 0) - 1)[combined])


def _all_protected(space: Space, labels: Ints) -> bool:
    count = np.bincount(labels, space.count)
    size = np.maximum(count, np.bincount(labels, space.reference_count))
    short = (size < space.requirement.size) | (count < space.requirement.study_size)
    return not (short & (np.bincount(labels, space.in_study) > 0)).any()
