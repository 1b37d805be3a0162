"""Puts a table's cells in columns, and its rows in records. Values decide both, not labels."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import groupby

from nlp_models.layout.blocks import header_of
from nlp_models.layout.cells import Look, is_keyed, look_of
from nlp_models.layout.joining import Joiner
from nlp_models.layout.rows import Cell, Row
from nlp_models.passages import Passage, Shape, Table
from nlp_models.rules.labels import fields_of

_Cells = dict[int, Cell]  # by column
_OPEN_ENDED = re.compile(r"(?:\w[-/]|\s/)$")
_OUTLINE = re.compile(r"\d+|[^\W\d]+")
_FITTING = 0.8


@dataclass(slots=True)
class _Column:
    left: float
    right: float


class Grid:
    def __init__(self, rows: list[Row]) -> None:
        heading = header_of(rows)
        data = rows[len(heading) :]
        self._columns = _columns(data)
        self._add_empty_columns(heading)
        self._heading = self._labels(heading)
        self._records: list[_Cells] = []
        self._last: tuple[Row, _Cells] | None = None
        self._resumed = False
        self.extend(data)

    def continues_with(self, rows: list[Row]) -> bool:
        """Whether rows with no header of their own stand in these columns."""
        cells = [cell for row in rows for cell in row.cells]
        placed = [self._touched(cell) for cell in cells]
        if sum(len(own) == 1 for own in placed) < _FITTING * len(cells):
            return False
        if not self._records or not (heading := header_of(rows)):
            return True
        # Lines above the first value are a new header, unless they end this table's last record.
        first = self._placed(heading[0])
        labelled = any(fields_of(cell.text) for row in heading for cell in row.cells)
        return len(first) < len(self._columns) and not labelled

    def resumed(self) -> "Grid":
        """With the same columns and labels, for the rows after a footnote or a group's title."""
        rest = copy(self)
        rest._records, rest._last, rest._resumed = [], None, True
        return rest

    def extend(self, rows: Sequence[Row]) -> None:
        for row in rows:
            cells = self._placed(row)
            if self._begins_record(row, cells):
                self._records.append({})
            record = self._records[-1]
            record |= {n: record[n].over(c) if n in record else c for n, c in cells.items()}
            self._last = row, cells

    def table(self, joiner: Joiner) -> Table:
        return Table(
            _passages(self._heading, Shape.LABEL, joiner),
            [_passages(record, Shape.CELL, joiner) for record in self._records],
            resumed=self._resumed,
        )

    def _begins_record(self, row: Row, cells: _Cells) -> bool:
        if self._last is None or row.ruled:
            return True
        above, upper = self._last
        if any(_OPEN_ENDED.search(upper[n].text) for n in cells.keys() & upper.keys()):
            return False
        if above.line.page == row.line.page and not row.is_close_under(above):
            return True
        record = self._records[-1]
        alike = [
            _outline(cell.text) == _outline(record[n].spans[0].text)
            or (look_of(record[n].spans[0].text) is Look.WORDS and len(cells) >= len(record))
            if n in record
            else True
            for n, cell in cells.items()
            if look_of(cell.text) is not Look.WORDS
        ]
        if not alike:
            return len(cells) >= len(record) and len(cells) > 1
        return (len(cells) > 1 and 2 * sum(alike) >= len(alike)) or len(cells) >= len(record) > 2

    def _placed(self, row: Row) -> _Cells:
        """Cells that fall in one column are one cell."""
        cells: _Cells = {}
        for number, cell in (part for whole in row.cells for part in self._parts(whole)):
            cells[number] = cells[number].over(cell) if number in cells else cell
        return cells

    def _parts(self, cell: Cell) -> Iterator[tuple[int, Cell]]:
        """Values that stand close together may have been read as one line."""
        touched = self._touched(cell)
        if len(touched) == 1:
            yield touched[0], cell
        elif touched and len(cell.spans) == 1 and any(map(str.isdecimal, cell.text)):
            for number, words in groupby(cell.words(), self._nearest):
                yield number, Cell.joining(list(words))
        else:
            yield touched[0] if touched else self._nearest(cell), cell

    def _touched(self, cell: Cell) -> list[int]:
        return _touched(self._columns, cell)

    def _nearest(self, cell: Cell) -> int:
        overlaps = [cell.overlap(column.left, column.right) for column in self._columns]
        return overlaps.index(max(overlaps))

    def _add_empty_columns(self, heading: list[Row]) -> None:
        """A label over nothing has a column of its own, unless the nearest one has no label."""
        labelled = {n for row in heading for cell in row.cells for n in self._touched(cell)}
        bare = [column for n, column in enumerate(self._columns) if n not in labelled]
        for cell in (cell for row in reversed(heading) for cell in row.cells):
            if self._touched(cell):
                continue
            nearest = self._columns[self._nearest(cell)] if self._columns else None
            if nearest and nearest in bare:
                nearest.left, nearest.right = (
                    min(nearest.left, cell.left),
                    max(nearest.right, cell.right),
                )
                bare.remove(nearest)
            else:
                self._columns.append(_Column(cell.left, cell.right))
        self._columns.sort(key=lambda column: column.left)

    def _labels(self, heading: list[Row]) -> _Cells:
        labels: _Cells = {}
        for cell in (cell for row in heading for cell in row.cells):
            number = (self._touched(cell) or [self._nearest(cell)])[0]
            labels[number] = labels[number].over(cell) if number in labels else cell
        return labels


def read_form(rows: list[Row], joiner: Joiner) -> Table:
    """A line that is aligned under a cell, and has no label, continues that cell."""
    records: list[_Cells] = []
    for above, row in zip([None, *rows], rows, strict=False):
        record = records[-1] if records else {}
        homes = [
            next((n for n, home in record.items() if abs(home.left - cell.left) < 2), -1)
            for cell in row.cells
        ]
        fewer = len(row.cells) < len(record) and not any(is_keyed(c.text) for c in row.cells)
        paired = homes[:2] == [0, 1] and look_of(row.cells[1].text) is not Look.WORDS
        if (
            above
            and row.is_close_under(above)
            and fewer
            and not (row.ruled or paired or -1 in homes)
        ):
            record |= {n: record[n].over(cell) for n, cell in zip(homes, row.cells, strict=True)}
        else:
            records.append(dict(enumerate(row.cells)))
    return Table({}, [_passages(record, Shape.CELL, joiner) for record in records], is_form=True)


def _passages(cells: _Cells, shape: Shape, joiner: Joiner) -> dict[int, Passage]:
    read = ((n, joiner.passage(shape, ((" ", s) for s in cells[n].spans))) for n in sorted(cells))
    return {number: passage for number, passage in read if passage.text}


def _columns(rows: list[Row]) -> list[_Column]:
    """The fullest rows come first, as they have no cell that spans two columns."""
    columns: list[_Column] = []
    for row in sorted(rows, key=lambda row: -len(row.cells)):
        for cell in row.cells:
            touched = [columns[n] for n in _touched(columns, cell)]
            if not touched:
                columns.append(_Column(cell.left, cell.right))
            elif len(touched) == 1:
                [own] = touched
                own.left, own.right = min(own.left, cell.left), max(own.right, cell.right)
    return sorted(columns, key=lambda column: column.left)


def _touched(columns: list[_Column], cell: Cell) -> list[int]:
    return [n for n, own in enumerate(columns) if own.left < cell.right and cell.left < own.right]


def _outline(text: str) -> object:
    """Codes are alike only if their runs of letters and digits are."""
    look = look_of(text)
    if look is not Look.CODE:
        return look
    return _OUTLINE.sub(lambda run: "9" if run[0].isdecimal() else "A", text.split()[0])
