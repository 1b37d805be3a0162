"""The fixed rules of sponsors' standards. Each only makes values coarser, before any planning."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from risk.attributes import BODY_MEASURES
from risk.geography import regions
from risk.records import Band, Member, Value

_TUKEY = 1.5
_Values = dict[str, Value]


@dataclass(frozen=True)
class Rules:
    """Zero turns a rule off."""

    outlier_group: int = 0
    sex_race_region: int = 0
    smallest_country: int = 0
    smallest_study_for_measures: int = 0
    drop: tuple[str, ...] = ()


def apply_rules(members: Sequence[Member], rules: Rules) -> list[Member]:
    if rules == Rules():
        return list(members)
    dropped = set(rules.drop)
    if sum(member.count for member in members) < rules.smallest_study_for_measures:
        dropped |= {"age", *BODY_MEASURES}
    rows = [{k: v for k, v in member.values.items() if k not in dropped} for member in members]
    study = [(row, m.count) for row, m in zip(rows, members, strict=True) if m.in_study]
    if rules.outlier_group:
        _pool_outliers(study, "age", rules.outlier_group)
        for group in _grouped(study, ["sex"]).values():
            for name in ("height", "weight"):
                _pool_outliers(group, name, rules.outlier_group)
    if rules.smallest_country:
        _pool_countries(study, rules.smallest_country)
    if rules.sex_race_region:
        _pool_cells(study, rules.sex_race_region)
    return [replace(member, values=row) for member, row in zip(members, rows, strict=True)]


def fences(values: Sequence[float], reach: float = _TUKEY) -> tuple[float, float]:
    """Tukey's limits, beyond which a value is an outlier."""
    lower, upper = np.percentile(values, [25, 75])
    return lower - reach * (upper - lower), upper + reach * (upper - lower)


_Counted = Sequence[tuple[_Values, int]]


def _grouped(rows: _Counted, names: Iterable[str]) -> dict[tuple[Value | None, ...], _Counted]:
    groups = defaultdict(list)
    for row, count in rows:
        groups[tuple(row.get(name) for name in names)].append((row, count))
    return dict(groups)


def _size(rows: _Counted) -> int:
    return sum(count for _, count in rows)


def _pool_outliers(rows: _Counted, name: str, least: int) -> None:
    """A tail with an outlier becomes one open band that holds at least `least` subjects."""
    known = [(row, value, n) for row, n in rows if isinstance(value := row.get(name), Band)]
    values = sorted(value for _, value, count in known for _ in range(count))
    if len(values) < least:
        return
    low, high = fences([value.low for value in values])
    below, above = [v for v in values if v.low < low], [v for v in values if v.low > high]
    top_of_low = values[max(len(below), least) - 1].high if below else -math.inf
    bottom_of_high = values[-max(len(above), least)].low if above else math.inf
    for row, value, _ in known:
        in_low, in_high = value.high <= top_of_low, value.low >= bottom_of_high
        if in_low and in_high:
            del row[name]
        elif in_low or in_high:
            row[name] = Band(0, top_of_low) if in_low else Band(bottom_of_high, math.inf)


def _widen_country(rows: _Counted, depth: int) -> None:
    """To the subregion (depth 2), to the continent (1), or to unknown (0)."""
    areas = defaultdict(set)
    for code, path in regions().items():
        areas[path[:depth]].add(code)
    area_of = {code: frozenset(areas[path[:depth]]) for code, path in regions().items()}
    for row, _ in rows:
        country = row.pop("country", None)
        if depth and isinstance(country, frozenset) and (area := area_of.get(min(country))):
            row["country"] = area | country


def _pool_countries(rows: _Counted, least: int) -> None:
    for depth in (2, 1, 0):
        groups = _grouped(rows, ["country"]).values()
        rows = [row for group in groups if _size(group) < least for row in group]
        _widen_country(rows, depth)


def _pool_cells(rows: _Counted, least: int) -> None:
    """Countries are grouped first, and then races, until each cell is large enough."""
    rows = [(row, count) for row, count in rows if row.keys() & {"race", "country"}]

    def short(names: list[str]) -> list[_Counted]:
        return [cell for cell in _grouped(rows, names).values() if _size(cell) < least]

    several_countries = len(_grouped(rows, ["country"])) > 1
    for depth in (2, 1):
        if several_countries and short(["sex", "race", "country"]):
            _widen_country(rows, depth)
    for cell in _grouped(rows, ["sex", "country"]).values():
        _pool_races(cell, least)
    for cell in short(["sex", "race", "country"]):
        for row, _ in cell:
            row.pop("race", None)
            row.pop("country", None)


def _pool_races(rows: _Counted, least: int) -> None:
    sizes: Counter[frozenset[str]] = Counter()
    for row, count in rows:
        if isinstance(race := row.get("race"), frozenset):
            sizes[race] += count
    pooled = [race for race, size in sizes.items() if size < least]
    others = sorted(sizes.keys() - set(pooled), key=lambda race: (sizes[race], sorted(race)))
    if pooled and sum(sizes[race] for race in pooled) < least:
        pooled += others[:1]
    for row, _ in rows:
        if row.get("race") in pooled:
            row["race"] = frozenset().union(*pooled)
