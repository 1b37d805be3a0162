"""The quasi-identifiers of a clinical report and their standard hierarchies.

Ages are held in months, so that infants and adults share one scale.
"""

import copy
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

from risk.geography import regions
from risk.hierarchy import Bands, Groups, Hierarchy, Level
from risk.records import Band, Member

DEMOGRAPHICS = ("sex", "age", "race", "ethnicity", "country")
BODY_MEASURES = ("height", "weight", "bmi")
ATTRIBUTES = DEMOGRAPHICS + BODY_MEASURES
MONTHS = 12
DEFAULT_WEIGHTS = {
    "sex": 10.0,
    "age": 8.0,
    "race": 3.0,
    "country": 2.0,
    "ethnicity": 1.5,
    "height": 1.0,
    "weight": 1.0,
    "bmi": 1.0,
    "site": 1.0,
    "events": 1.0,
    "death": 10.0,
}

RACES = (
    "AMERICAN INDIAN OR ALASKA NATIVE",
    "ASIAN",
    "BLACK OR AFRICAN AMERICAN",
    "MULTIPLE",
    "NATIVE HAWAIIAN OR OTHER PACIFIC ISLANDER",
    "OTHER",
    "WHITE",
)
ETHNICITIES = ("HISPANIC OR LATINO", "NOT HISPANIC OR LATINO")
# The age groups of ICH E11 and E7 and their usual unions, in years: from, and up to but without.
_AGE_GROUPS = [(0, 0.5), (0.5, 1), (0.5, 2), (0, 2), (2, 6), (6, 12), (2, 12), (12, 18), (0, 12)]
_AGE_GROUPS += [(0, 18), (18, 40), (18, 65), (40, 65), (65, 75), (75, 85)]
_AGE_GROUPS += [(low, math.inf) for low in (60, 65, 70, 75, 80, 85)]


def years(low: float, high: float | None = None) -> Band:
    """An age in completed years, or a range of them."""
    return Band(low * MONTHS, (low if high is None else high) * MONTHS + MONTHS - 1)


def standard_hierarchies(members: Sequence[Member], oldest_age: int = 89) -> dict[str, Hierarchy]:
    return {
        "sex": flat(["F", "M"]),
        "age": _ages(oldest_age),
        "race": _races(members),
        "ethnicity": flat(ETHNICITIES),
        "country": Groups(["continent", "subregion", "exact"], regions()),
        "height": _measure("cm", 210, (20, 10, 5), below=[150], above=[180, 190, 200]),
        "weight": _measure("kg", 200, (20, 10, 5), below=[40, 50, 60], above=[90, 100, 120]),
        "bmi": _measure("kg/m2", 60, (10, 5), below=[20, 25], above=[25, 30, 35, 40]),
    }


def free_bands(standard: Mapping[str, Hierarchy]) -> dict[str, Hierarchy]:
    """Bands between any round edges, with which earlier releases planned what they stored."""
    found = {name: copy.copy(standard[name]) for name in ("age", *BODY_MEASURES)}
    for own in found.values():
        own.joined = None
    age = found["age"]
    fives = age.levels[2].first.tolist()
    age.grid = Level.starting_at("grid", [*fives, 6, 12, 24, 144, 216], age.size)
    ends = sorted({*age.levels[1].first.tolist(), 18 * MONTHS, 65 * MONTHS, age.size})
    edges = sorted({*age.grid.first.tolist(), age.size})
    age.joined = [
        (low, end - 1)
        for low, end in combinations(edges, 2)
        if end - low <= 20 * MONTHS or {low, end} <= set(ends)
    ]
    return {**standard, **found}


def flat(names: Sequence[str]) -> Groups:
    return Groups(["exact"], dict.fromkeys(names, ()))


def custom_bands(standard: Hierarchy, levels: Mapping[str, Sequence[float]]) -> Bands:
    """The user's bands, then exact values. The standard cap still holds."""
    assert isinstance(standard, Bands)
    scale = standard.steps_per_unit
    exact = {
        level.name: (level.first / scale).tolist()
        for level in standard.levels
        if level.name in ("year", "exact")
    }
    edges = [start for starts in levels.values() for start in starts]
    cap = (standard.size - 1) / scale
    return Bands({**levels, **exact}, cap=cap, steps_per_unit=scale, grid=edges)


def custom_groups(standard: Hierarchy, levels: Mapping[str, Mapping[str, Sequence[str]]]) -> Groups:
    """The user's groups, then exact values. What a level does not list is its group "other"."""
    assert isinstance(standard, Groups)
    paths: dict[str, list[str]] = {leaf: [] for leaf in standard.leaves}
    for level, groups in levels.items():
        listed = [(leaf.upper(), name) for name, leaves in groups.items() for leaf in leaves]
        group_of = dict(listed)
        if unknown := group_of.keys() - paths.keys():
            raise ValueError(f"{min(unknown)!r} in {level} is no CDISC term or ISO alpha-3 code")
        if len(group_of) < len(listed):
            raise ValueError(f"a value is in two groups of {level}")
        for leaf, path in paths.items():
            path.append(group_of.get(leaf, "other"))
        if any(
            len({tuple(paths[leaf.upper()]) for leaf in leaves}) > 1 for leaves in groups.values()
        ):
            raise ValueError(f"a group of {level} spans two groups of the level before it")
    return Groups([*levels, "exact"], paths)


def _ages(oldest: int) -> Bands:
    cap = (oldest + 1) * MONTHS
    levels = {f"{width} years": range(0, cap, width * MONTHS) for width in (20, 10, 5)}
    levels["year"] = range(0, cap, MONTHS)
    levels["exact"] = range(2 * MONTHS)
    joined = [(low * MONTHS, end * MONTHS) for low, end in _AGE_GROUPS]
    joined += [(low, low + 20 * MONTHS) for low in levels["10 years"]]
    edges = [*levels["5 years"], *(low for low, _ in joined)]
    return Bands(levels, cap=cap, grid=edges, joined=joined)


def _measure(
    unit: str, cap: int, widths: Sequence[int], below: Sequence[int], above: Sequence[int]
) -> Bands:
    """An open band is worth printing only where it says that someone is small or large."""
    levels: dict[str, Sequence[float]] = {f"{w} {unit}": range(0, cap, w) for w in widths}
    levels["exact"] = [tenth / 10 for tenth in range(cap * 10)]
    grid = range(0, cap, widths[1])
    joined: list[tuple[float, float]] = [(low, low + widths[0]) for low in grid if low % 10 == 0]
    joined += [*((0, end) for end in below), *((low, math.inf) for low in above)]
    return Bands(levels, cap=cap, steps_per_unit=10, grid=grid, joined=joined)


def _races(members: Sequence[Member]) -> Groups:
    """The most frequent race, and all the others pooled."""
    counts = Counter(dict.fromkeys(RACES, 0))
    for member in members:
        race = member.values.get("race")
        if isinstance(race, frozenset):
            counts.update(dict.fromkeys(race, member.count))
    commonest = max(sorted(counts), key=counts.__getitem__)
    pool = f"non-{commonest.split(' OR ')[0].title()}"
    return Groups(["pooled", "exact"], {r: [r if r == commonest else pool] for r in counts})
