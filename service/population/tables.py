"""Reads XPT, SAS7BDAT, CSV and XLSX files into rows of text."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

import pyreadstat
import python_calamine

from service.errors import BadInputError
from service.model.decoding import decode

_XPT, _ZIP, _OLD_EXCEL = b"HEADER RECORD*******LIB", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAS = b"\xc2\xea\x81\x60\xb3\x14\x11\xcf"
_XPT_RECORD = 80
_ROWS_BEFORE_HEADER = 30
_FORMATS = "Save it as XPT, SAS7BDAT, CSV or XLSX."


class TableFile(NamedTuple):
    path: Path
    name: str  # as the user knows it


class Row(NamedTuple):
    number: int
    cells: dict[str, str]


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[str]
    rows: list[Row]

    def column(self, *names: str) -> str | None:
        return next((name for name in names if name in self.columns), None)

    def fault(self, row: Row, column: str, expected: str) -> BadInputError:
        """The value itself is personal data, so only its place is told."""
        cause = f"In {self.name}, row {row.number}, {column} is not {expected}."
        return BadInputError("bad-table-value", cause, "Correct that cell, or leave it empty.")


def column_name(text: str) -> str:
    return re.sub(r"[\W_]+", "_", text.strip().upper()).strip("_")


def read_tables(file: TableFile, expected: Collection[str]) -> list[Table]:
    """Each sheet that has a header with an expected column. Title rows above it are skipped."""
    tables = [table for rows in _sheets(file) if (table := _table(file.name, rows, expected))]
    if not tables:
        raise BadInputError(
            "no-header",
            f"{file.name} has no header row with any of these columns: "
            f"{', '.join(list(expected)[:8])}.",
            "Check that it is the right file, and name its columns in one row.",
        )
    return tables


def _sheets(file: TableFile) -> list[list[list[str]]]:
    data = file.path.read_bytes()
    if not data.strip():
        raise BadInputError("empty-file", f"{file.name} is empty.", "Send the file again.")
    if data.startswith(_XPT) or _SAS in data[:32]:
        return [_sas(file, data)]
    if data.startswith(_ZIP):
        return _workbook(file, data)
    text = decode(data)
    if data.startswith((_OLD_EXCEL, b"%PDF")) or "\0" in text:
        raise BadInputError(
            "unknown-table-format", f"{file.name} is not a table that can be read.", _FORMATS
        )
    return [_delimited(file, text)]


def _damaged(file: TableFile, how: str = "is damaged or cut short") -> BadInputError:
    return BadInputError("damaged-table", f"{file.name} {how}.", f"Export it again. {_FORMATS}")


def _sas(file: TableFile, data: bytes) -> list[list[str]]:
    transport = data.startswith(_XPT)
    if transport and len(data) % _XPT_RECORD:
        raise _damaged(file)
    read = pyreadstat.read_xport if transport else pyreadstat.read_sas7bdat
    for encoding in (None, "WINDOWS-1252", "LATIN1"):
        try:
            columns, _ = read(str(file.path), encoding=encoding, output_format="dict")
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeDecodeError):
            continue
        return [list(columns), *(_texts(row) for row in zip(*columns.values(), strict=True))]
    raise _damaged(file)


def _workbook(file: TableFile, data: bytes) -> list[list[list[str]]]:
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
        return [[_texts(row) for row in sheet.to_python(skip_empty_area=False)] for sheet in sheets]
    except python_calamine.CalamineError:
        raise _damaged(file) from None


def _delimited(file: TableFile, text: str) -> list[list[str]]:
    text = text.replace("\x1a", "")
    declared = re.match(r'(?i)"?sep=(.)"?\s*[\r\n]', text)

    def rows(delimiter: str, source: str) -> Iterator[list[str]]:
        return csv.reader(
            io.StringIO(source, newline=""), delimiter=delimiter, skipinitialspace=True
        )

    def regularity(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in rows(delimiter, text[:20_000]) if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    try:
        return list(rows(declared[1] if declared else max(",;\t|", key=regularity), text))
    except csv.Error:
        raise _damaged(file, "has a quotation mark that is never closed") from None


def _texts(values: Iterable[object]) -> list[str]:
    def text(value: object) -> str:
        if isinstance(value, float):
            return "" if value != value else f"{value:.12g}"
        if isinstance(value, date):
            return (value.date() if isinstance(value, datetime) else value).isoformat()
        return "" if value is None else str(value)

    return [text(value) for value in values]


def _table(name: str, rows: list[list[str]], expected: Collection[str]) -> Table | None:
    def named(position: int) -> int:
        return len(set(map(column_name, rows[position])) & set(expected))

    at = max(range(min(len(rows), _ROWS_BEFORE_HEADER)), key=named, default=None)
    if at is None or not named(at):
        return None
    header = [column_name(cell) for cell in rows[at]]
    if twice := [c for c, count in Counter(header).items() if count > 1 and c in expected]:
        raise BadInputError(
            "repeated-column", f"{name} has two columns named {twice[0]}.", "Remove one."
        )
    found: list[Row] = []
    for number, row in enumerate(rows[at + 1 :], at + 2):
        cells = [" ".join(unicodedata.normalize("NFKC", cell).split()) for cell in row]
        if (
            not any(cells)
            or [column_name(cell) for cell in cells[:2]] == header[:2]
            or cells[0].startswith(("#", "```"))
            or (not found and _is_units(cells))
        ):
            continue
        if any(cells[len(header) :]) or any("\n" in cell and cell.count(",") > 3 for cell in row):
            cause = f"In {name}, row {number} does not fit the header."
            raise BadInputError(
                "ragged-table", cause, "Check that row's separators and quotation marks."
            )
        found.append(Row(number, dict(zip(header, [*cells, *[""] * len(header)], strict=False))))
    # A note under the table fills one cell, and with several words.
    while found and len(header) > 1 and _is_note(found[-1]):
        found.pop()
    return Table(name, [column for column in header if column], found)


def _is_note(row: Row) -> bool:
    filled = [cell for cell in row.cells.values() if cell]
    first = filled[0].lower() if filled else ""
    return (len(filled) == 1 and " " in first) or first.rstrip(":") in ("total", "totals", "sum")


def _is_units(cells: list[str]) -> bool:
    unit = r"(?i)[(\[].*[)\]]|years?|months?|kg|cm|kg/m.|units?|-|"
    return all(re.fullmatch(unit, cell) for cell in cells)
