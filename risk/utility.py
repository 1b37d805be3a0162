"""How much of what the documents said survives, and which attributes carry the risk."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from risk.classes import Census
from risk.hierarchy import Hierarchy
from risk.metrics import journalist_risk
from risk.records import Band, Description, Member, Value
from risk.space import Requirement, Space

DEFINITION = (
    "The weighted mean, over every value that the documents state, of its precision: 1 if kept, "
    "0 if withheld, and otherwise 1 minus the share of the population's distinct values that "
    "the published one could also stand for."
)
# Half the spread given to a resampled value, in the attribute's own unit.
_SPREAD = {"age": 96, "height": 8, "weight": 12, "bmi": 4}


def utility(
    members: Sequence[Member],
    shown: Sequence[Description],
    hierarchies: Mapping[str, Hierarchy],
    weights: Mapping[str, float],
) -> float:
    """`shown[i]` is what is published of member i. With nothing stated, nothing is lost."""
    space = Space(members, hierarchies, weights, Requirement(1))
    kept = 0.0
    for column, (name, hierarchy) in enumerate(hierarchies.items()):
        values = {row: own[name] for row, own in enumerate(shown) if name in own}
        precision = {v: space.precision(column, hierarchy.encode(v)) for v in set(values.values())}
        worth = space.worth[column].tolist()
        kept = sum((worth[row] * precision[value] for row, value in values.items()), kept)
    total = space.worth.sum()
    return float(kept / total) if total else 1.0


class Driver(NamedTuple):
    attribute: str
    alone: float  # the average risk if it were the only attribute stated
    without: float  # the average risk of all the others together


def drivers(
    census: Census, records: Sequence[Description], groups: Mapping[str, set[str]]
) -> list[Driver]:
    """Attributes, or groups of them, from the most identifying to the least."""
    sizes = census.matching_in_turn(records, list(groups.values()))
    found = [
        Driver(name, journalist_risk(alone).average, journalist_risk(without).average)
        for name, (alone, without) in zip(groups, sizes, strict=True)
    ]
    return sorted(found, key=lambda driver: (-driver.alone, driver.without))


def imagined_population(seen: Sequence[Member], unseen: int) -> list[Member]:
    """The seen members, and as many others as are unseen, drawn from the seen ones' values.

    It serves only to estimate what a population file would gain, and never enters a risk figure.
    """
    chance = random.Random(0)
    pools: dict[str, list[Value]] = {}
    for member in seen:
        for name, value in member.values.items():
            pools.setdefault(name, []).append(value)

    def draw(name: str) -> Value:
        value = chance.choice(pools[name])
        if not isinstance(value, Band):
            return value
        spread = min(_SPREAD.get(name, 0), value.low / 2)
        shift = round(chance.uniform(-spread, spread) / (step := value.high - value.low + 1)) * step
        return Band(value.low + shift, value.high + shift)

    def filled(member: Member) -> Member:
        return replace(member, values={name: draw(name) for name in pools} | dict(member.values))

    return [filled(member) for member in (*seen, *[Member({})] * unseen)]
