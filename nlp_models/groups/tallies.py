"""The counts in a report's own tables that can stand in for a population file."""

from collections.abc import Iterable, Iterator, Sequence

from nlp_models.groups.summary_tables import Cell, Column, Row
from nlp_models.groups.traits import SIZES
from nlp_models.studies import Tally

_ROUNDING = 1.0  # of a percentage


def tallies_of(rows: Iterable[Row]) -> tuple[Tally, ...]:
    """The largest column of each row, and the sum of its columns. The study's size chooses."""
    return tuple(dict.fromkeys(tally for row in rows for tally in _tallies(row)))


def _tallies(row: Row) -> Iterator[Tally]:
    if not row.trait or row.trait[0] in SIZES or not _counts_people(row.counts, row.columns):
        return
    (kind, value), line = row.trait, row.passage.first_line
    pairs = [
        (column.size, int(c.number)) for c, column in zip(row.counts, row.columns, strict=True)
    ]
    among, people = max(pairs)
    yield Tally(kind.value, value, people, among, row.table, line.document, line.page)
    if len(pairs) > 1:
        among, people = map(sum, zip(*pairs, strict=True))
        yield Tally(
            kind.value, value, people, among, row.table, line.document, line.page, summed=True
        )


def _counts_people(counts: Sequence[Cell], columns: Sequence[Column]) -> bool:
    """Each is its printed share of the column, as a count of events or of visits is not."""
    return (
        len(counts) == len(columns)
        and any(cell.share is not None for cell in counts)
        and all(
            cell.number <= size
            and abs(100 * cell.number / max(1, size) - (cell.share or 0)) <= _ROUNDING
            for cell, (_, size) in zip(counts, columns, strict=True)
        )
    )
