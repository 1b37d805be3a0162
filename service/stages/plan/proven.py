"""Chooses which of a report's own counts can be trusted for its study."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from nlp_models.studies import Tally
from risk.records import Band, Value, category, narrower
from risk.tallies import Tallies


def proven(tallies: Sequence[Tally], size: int) -> tuple[Tallies, dict[str, Tally]]:
    """For each attribute the table that proves most, and one of that table's counts."""
    tables: dict[tuple[object, ...], list[Tally]] = defaultdict(list)
    for tally in tallies:
        # Columns may overlap, as periods and subsets do, unless they add up to the study.
        if not tally.summed or tally.among == size:
            tables[tally.attribute, tally.document, tally.table, tally.among].append(tally)
    cells: dict[str, list[tuple[Value, int]]] = {}
    sources = {}
    for own in tables.values():
        name, found = own[0].attribute, list(_cells(own, size))
        total = sum(count for _, count in found)
        if sum(count for _, count in cells.get(name, ())) < total <= size:
            cells[name], sources[name] = found, own[0]
    return Tallies(size, cells), sources


def _cells(table: Sequence[Tally], size: int) -> Iterator[tuple[Value, int]]:
    """Of rows that overlap, such as "65 or older" and "75 or older", the first."""
    taken: list[Value] = []
    for tally in table:
        value = category(tally.value) if isinstance(tally.value, str) else Band(*tally.value)
        if not any(_overlap(value, other) for other in taken):
            taken.append(value)
            # A table of more people than the study has, such as all those screened.
            yield value, max(0, tally.people - max(0, tally.among - size))


def _overlap(one: Value, other: Value) -> bool:
    both = narrower(one, other)
    return both.low <= both.high if isinstance(both, Band) else bool(both)
