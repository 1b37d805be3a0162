"""A file of any supported format as sheets of text. The format is told from the content."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import NamedTuple

import python_calamine

from service.errors import BadInputError
from service.model.decoding import decode, is_binary
from service.population import dataset_json, transport

_ZIP = b"PK\x03\x04"
_FORMATS = "Save it as XPT, SAS7BDAT, Dataset-JSON, CSV or XLSX."
_EXACT_FLOATS = 10**15  # a spreadsheet keeps fifteen digits


class Sheet(NamedTuple):
    rows: list[list[str]]
    title: str = ""
    # Why its text beyond ASCII is unreadable. That matters only in a column that is used.
    garbled: BadInputError | None = None


def read_sheets(data: bytes, name: str, encoding: str | None) -> list[Sheet]:
    if not data.strip():
        raise BadInputError("empty-file", f"{name} is empty.", "Send the file again.")
    try:
        if transport.is_transport(data):
            return [_recoded(rows, name, encoding) for rows in transport.read_transport(data)]
        if transport.is_sas_dataset(data):
            return [_sas_dataset(data, name, encoding)]
        if data.startswith(_ZIP):
            return _workbook(data)
        text, garbled = _decoded(data, name, encoding)
        if is_binary(data) or "\0" in text:
            cause = f"{name} is not a table that can be read."
            raise BadInputError("unknown-table-format", cause, _FORMATS)
        if dataset_json.is_json(text):
            return [Sheet(_texts(rows), "", garbled) for rows in dataset_json.read_json(text)]
        return [Sheet(_delimited(text), "", garbled)]
    except csv.Error:
        how = "has a quotation mark that is never closed"
    except (ValueError, python_calamine.CalamineError):
        how = "is damaged or cut short"
    raise BadInputError("damaged-table", f"{name} {how}.", f"Export it again. {_FORMATS}")


def _decoded(data: bytes, name: str, encoding: str | None) -> tuple[str, BadInputError | None]:
    try:
        return decode(data, name, encoding), None
    except BadInputError as error:
        remedy = "Save it as UTF-8, or name its encoding with --encoding or `tables.encoding`."
        fault = BadInputError(error.code, error.cause, remedy)
    if b"\0" in data and not is_binary(data):  # damaged UTF-16, of which nothing can be kept
        raise fault
    return data.decode("utf-8-sig", "replace"), fault


def _sas_dataset(data: bytes, name: str, encoding: str | None) -> Sheet:
    try:
        return Sheet(_texts(transport.read_sas_dataset(data, None)))
    except ValueError:
        return _recoded(transport.read_sas_dataset(data, transport.BYTES_AS_TEXT), name, encoding)


def _recoded(values: list[list[object]], name: str, encoding: str | None) -> Sheet:
    """A transport file does not say what its encoding is."""
    rows = _texts(values)
    if all(cell.isascii() for row in rows for cell in row):
        return Sheet(rows)
    lines = ("\t".join(re.sub(r"[\0-\x1f]", " ", cell) for cell in row) for row in rows)
    text, garbled = _decoded("\n".join(lines).encode(transport.BYTES_AS_TEXT), name, encoding)
    return Sheet([line.split("\t") for line in text.split("\n")], "", garbled)


def _workbook(data: bytes) -> list[Sheet]:
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(_texts(book.get_sheet_by_name(title).to_python(skip_empty_area=False)), title)
        for title in book.sheet_names
    ]


def _delimited(text: str) -> list[list[str]]:
    text = text.replace("\x1a", "")
    declared = re.match(r'(?i)"?sep=(.)"?\s*[\r\n]', text)

    def rows(delimiter: str, source: str) -> Iterator[list[str]]:
        return csv.reader(
            io.StringIO(source, newline=""), delimiter=delimiter, skipinitialspace=True
        )

    def regularity(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in rows(delimiter, text[:20_000]) if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    return list(rows(declared[1] if declared else max(",;\t|", key=regularity), text))


def _texts(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    def text(value: object) -> str:
        if isinstance(value, float):
            if value.is_integer() and abs(value) < _EXACT_FLOATS:
                return str(int(value))
            return "" if value != value else f"{value:.12g}"
        if isinstance(value, date):
            return (value.date() if isinstance(value, datetime) else value).isoformat()
        return "" if value is None else str(value)

    return [[text(value) for value in row] for row in rows]
