"""A table's header and its columns."""

from dataclasses import dataclass

from nlp_models.labels import field_name
from nlp_models.layout.rows import Cell


@dataclass(slots=True)
class Column:
    label: str
    left: float
    right: float
    fields: tuple[str, ...] = ()
    clinical: bool = False  # it holds medicines or conditions

    @property
    def names(self) -> list[str]:
        return [field_name(field) for field in self.fields]


@dataclass(frozen=True)
class Header:
    rows: int
    columns: list[Column]

    def column_of(self, cell: Cell) -> int:
        """The column that the cell overlaps most, or else lies nearest to."""
        for number, column in enumerate(self.columns):
            if abs(column.left - cell.left) < 1.5:
                return number
        overlaps = [min(c.right, cell.right) - max(c.left, cell.left) for c in self.columns]
        return overlaps.index(max(overlaps))

    def has(self, name: str) -> bool:
        return any(name in column.names for column in self.columns)

    @property
    def labels(self) -> list[str]:
        return [column.label for column in self.columns]
