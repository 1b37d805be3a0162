"""The tables of a file: each sheet's header, its rows, and what its columns mean."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from service.errors import BadInputError
from service.policy.tables import TableSettings
from service.population.columns import Meaning, column_name, given_meanings, meaning_of
from service.population.formats import Sheet, read_sheets

IDS = ("usubjid", "subjid")
DEMOGRAPHICS = ("sex", "age", "agegr", "brthdtc", "race", "ethnic", "country")
MEASURES = ("height", "weight", "bmi")
MAP_A_COLUMN = "--column NAME=MEANING or `tables.columns`"
_ROWS_BEFORE_HEADER = 30
_UNIT = re.compile(r"(?i)[(\[].*[)\]]|(?:year|month|week|day|lb|unit)s?|kg|cm|kg/m.|-|")
_SITE_SHEET = re.compile(r"(?i)(?:site|cent(?:re|er))(?![a-z])[\W_]*(?:no\b\W*)?(\w.*)")


class TableFile(NamedTuple):
    path: Path
    name: str  # as the user knows it


class Row(NamedTuple):
    number: int
    cells: dict[str, str]  # by column, and once the table is interpreted also by meaning


@dataclass(eq=False)
class Table:
    name: str
    file: TableFile
    columns: list[str]
    rows: list[Row]
    meanings: dict[str, Meaning]  # of the columns that have one
    site: str = ""  # that the sheet is named after
    garbled: BadInputError | None = None
    sources: dict[str, str] = field(default_factory=dict)  # the column used for each meaning
    is_supplement: bool = False  # it only adds to the subjects of other tables

    def column(self, *names: str) -> str | None:
        return next((name for name in names if name in self.columns), None)

    def has(self, *meanings: str) -> bool:
        return any(meaning in self.sources for meaning in meanings)

    def columns_for(self, meaning: str) -> list[str]:
        """The best first."""
        own = [column for column, found in self.meanings.items() if found.name == meaning]
        return sorted(own, key=self.meanings.__getitem__)

    def fault(self, row: Row, column: str, expected: str, remedy: str = "") -> BadInputError:
        """The value itself is personal data, so only its place is told."""
        cause = f"In {self.name}, row {row.number}, {column} is not {expected}."
        remedy = remedy or "Correct that cell, or leave it empty."
        return BadInputError("bad-table-value", cause, remedy)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def read_tables(
    file: TableFile, settings: TableSettings, wanted: Collection[str], warnings: list[str]
) -> list[Table]:
    """Each sheet that has a header, with an ID, an attribute or one of the wanted columns."""
    sheets = read_sheets(file.path.read_bytes(), file.name, settings.encoding)
    given, tables, skipped = given_meanings(settings), [], []
    for number, sheet in enumerate(sheets, 1):
        name = f"{file.name}, sheet {number}" if len(sheets) > 1 else file.name
        if (at := _header_row(sheet, given, wanted)) is not None:
            tables.append(_table(name, file, sheet, at, given, wanted))
        elif rows := sum(sum(map(bool, row)) > 1 for row in sheet.rows):
            skipped.append(
                f"{name} has no known header, so it was not read ({counted(rows, 'row')})."
            )
    if not tables:
        raise next((sheet.garbled for sheet in sheets if sheet.garbled), None) or BadInputError(
            "no-header",
            f"{file.name} has no header row with any of these columns: "
            f"{', '.join(wanted) or 'USUBJID, SUBJID, SEX, AGE, RACE, ETHNIC, COUNTRY'}.",
            "Check that it is the right file, and name its columns in one row. Other names can "
            f"be explained with {MAP_A_COLUMN}.",
        )
    warnings += skipped
    return tables


def _header_row(
    sheet: Sheet, given: Mapping[str, Meaning | None], wanted: Collection[str]
) -> int | None:
    """Title rows may stand above it."""

    def named(position: int) -> int:
        names = set(map(column_name, sheet.rows[position]))
        known = {found.name for name in names if (found := meaning_of(name, given))}
        return len(known & {*IDS, *DEMOGRAPHICS, *MEASURES}) + len(names & set(wanted))

    at = max(range(min(len(sheet.rows), _ROWS_BEFORE_HEADER)), key=named, default=None)
    return at if at is not None and named(at) else None


def _table(
    name: str,
    file: TableFile,
    sheet: Sheet,
    at: int,
    given: Mapping[str, Meaning | None],
    wanted: Collection[str],
) -> Table:
    header = [column_name(cell) for cell in sheet.rows[at]]
    if sheet.garbled and not "".join(sheet.rows[at]).isascii():
        raise sheet.garbled
    meanings = {column: own for column in header if (own := meaning_of(column, given))}
    vital = {c for c, own in meanings.items() if own.name in (*IDS, *DEMOGRAPHICS, *MEASURES)}
    if twice := [c for c, n in Counter(header).items() if n > 1 and c in {*vital, *wanted}]:
        cause = f"{name} has two columns named {twice[0]}."
        raise BadInputError("repeated-column", cause, "Remove one.")
    found: list[Row] = []
    for number, row in enumerate(sheet.rows[at + 1 :], at + 2):
        cells = [" ".join(unicodedata.normalize("NFKC", cell).split()) for cell in row]
        if not any(cells) or _is_comment(cells[0]):
            continue
        if [column_name(cell) for cell in cells[:2]] == header[:2]:
            continue
        by_column = dict(zip(header, [*cells, *[""] * len(header)], strict=False))
        if not found and all(map(_UNIT.fullmatch, cells)):
            units = {column: column_name(by_column[column]) for column in meanings}
            meanings = {c: own._replace(unit=own.unit or units[c]) for c, own in meanings.items()}
        elif any(cells[len(header) :]) or any("\n" in cell and cell.count(",") > 3 for cell in row):
            cause = f"In {name}, row {number} does not fit the header."
            remedy = "Check that row's separators and quotation marks."
            raise BadInputError("ragged-table", cause, remedy)
        elif found or not _are_labels(by_column, meanings):
            found.append(Row(number, by_column))
    # A note under the table fills one cell, and with several words.
    while found and len(header) > 1 and _is_note(found[-1]):
        found.pop()
    site = _SITE_SHEET.fullmatch(sheet.title.strip())
    columns = [column for column in header if column]
    return Table(name, file, columns, found, meanings, site[1] if site else "", sheet.garbled)


def _is_comment(cell: str) -> bool:
    return re.match(r"#(?!\d)|```", cell) is not None


def _are_labels(cells: dict[str, str], meanings: dict[str, Meaning]) -> bool:
    """SAS can write each column's label under its name."""
    labels = ((meaning_of(column_name(cells[c]), {}), own) for c, own in meanings.items())
    return sum(label is not None and label.name == own.name for label, own in labels) > 1


def _is_note(row: Row) -> bool:
    filled = [cell for cell in row.cells.values() if cell]
    first = filled[0].lower() if filled else ""
    return (len(filled) == 1 and " " in first) or first.rstrip(":") in ("total", "totals", "sum")
