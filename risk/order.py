"""What the order of subjects tells, where they stand in the order of their sites or countries.

The reader is taken to know the population and the order of its blocks. Each subject then lies
between the earliest and the latest block that the subjects before and after leave room for.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from risk.classes import Census
from risk.records import Description, together

Key = tuple[int, str]  # a block, and what orders the subjects within it

_BY_CHANCE = math.log(0.02)  # an order that is likelier than this is no sign of sorting


@dataclass(frozen=True)
class Block:
    """One or more sites or countries that follow each other."""

    values: frozenset[str]
    size: int
    countries: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Run:
    attribute: str
    blocks: Sequence[Block]
    rows: Sequence[int]  # the subjects, as they are printed
    places: Sequence[int]  # the block that each is really in
    unseen: int = 0  # people who could be in any block
    headed: bool = False  # a heading marks where each block begins
    shuffled: Sequence[int] = ()  # the lengths of its parts, if only their order is printed


def sorted_stretches(keys: Sequence[Key]) -> list[slice]:
    """The rising stretches that chance does not explain, such as the sections of an appendix."""
    starts = [at for at in range(len(keys)) if not at or keys[at] < keys[at - 1]]
    stretches = list(map(slice, starts, [*starts[1:], len(keys)]))
    if len(starts) < 2 or _chance(keys) + len(keys) * math.log(len(starts)) < _BY_CHANCE:
        return stretches  # a reader expects the usual order, however few it has
    return [own for own in stretches if _chance(keys[own]) + math.log(len(starts)) < _BY_CHANCE]


def is_grouped(places: Sequence[int]) -> bool:
    """Whether each block's subjects stand together, in whatever order of the blocks."""
    groups = len(list(groupby(places)))
    return groups == len(set(places)) and _chance(places) + math.lgamma(groups + 1) < _BY_CHANCE


def _chance(places: Sequence[object]) -> float:
    """The logarithm of the share of all orders that are rising."""
    within = sum(math.lgamma(count + 1) for count in Counter(places).values())
    return within - math.lgamma(len(places) + 1)


def told_by_order(
    runs: Sequence[Run], shown: Sequence[Description], census: Census
) -> dict[int, Description]:
    """By row, where the order rules out some block."""
    told: dict[int, Description] = {}
    for run in runs:

        def fits(row: int, place: int, run: Run = run) -> bool:
            block, country = run.blocks[place], shown[row].get("country")
            if not run.unseen:
                return census.has_any(together([shown[row], {run.attribute: block.values}]))
            return not (isinstance(country, frozenset) and block.countries) or bool(
                block.countries & country
            )

        spans: dict[tuple[int, int], Description] = {}
        firsts, lasts = (_furthest(run, fits, step) for step in (1, -1))
        ends = list(accumulate(run.shuffled))
        if parts := [part for part in pairwise([0, *ends]) for _ in range(*part)]:
            firsts, lasts = [firsts[a] for a, _ in parts], [lasts[b - 1] for _, b in parts]
        for row, first, last in zip(run.rows, firsts, lasts, strict=True):
            if last - first + 1 < len(run.blocks):
                if (first, last) not in spans:
                    values = (block.values for block in run.blocks[first : last + 1])
                    spans[first, last] = {run.attribute: frozenset().union(*values)}
                told[row] = together([told.get(row, {}), spans[first, last]])
    return told


def _furthest(run: Run, fits: Callable[[int, int], bool], step: int) -> Sequence[int]:
    """The first block that each subject can be in, counted from one end."""
    if run.headed:
        return run.places
    place, taken, found = 0 if step > 0 else len(run.blocks) - 1, 0, []
    for row, true in list(zip(run.rows, run.places, strict=True))[::step]:
        while place != true and (
            taken >= run.blocks[place].size + run.unseen or not fits(row, place)
        ):
            place, taken = place + step, 0
        found.append(place)
        taken += 1
    return found[::step]
