"""Recognises the header of a listing, and the columns that it names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

import regex

from nlp_models.dates import has_date
from nlp_models.labels import DATE_FIELDS, field_name, fields_of
from nlp_models.layout.headings import is_caption
from nlp_models.layout.rows import Cell, Row

_MOST_ROWS = 6
_ROWS_TO_CONFIRM = 4
_DATA = regex.compile(r"^[<>(-]?\d(?!st\b)|\d{3}(?<!=\s?\d+)|/\s?\d")
_ID = regex.compile(r"(?s)(?!.*[%(=])(?!\d+\.\d+$)#?\S*\d.*")
_CONFIRMS = {
    "subject": _ID,
    "other_id": _ID,
    "age": regex.compile(r"(?s)(?!.*(?:%|\(\s?\d))(?:.*[/\s])?\d{1,3}(?:[/\s(].*)?"),
    "weight": regex.compile(r"\d{1,3}(?:\.\d+)?(?:\s?\w+)?"),
}
_ROWS_TO_INFER = 6
_PERSONAL = ("sex", "age", "race", "birth_date", "death_date", "first_dose", "initials")
_CLINICAL = regex.compile(
    r"(?i)adverse|\b(?:S?AE|event|reaction|preferred|outcome|cause|severity)\b"
)
_OF_STUDY = regex.compile(r"(?i)study|trial")  # "Study no." is a subject's if it varies
_NOT_OF_PEOPLE = regex.compile(r"(?i)protocol|product|dose|version|meddra|term|range")
_LETTERS = regex.compile(r"\p{Lu}(?:[.-]?\p{Lu}){1,3}\.?")
_CODED = regex.compile(r"(?i)test|param|lab|analyte|term|event|diagnos|countr|region|code|resp")
_NUMBER = regex.compile(r"\d{1,4}(?:[.,]\d{1,2})?")
_RESULT = regex.compile(
    r"(?i)dose|day|week|durat|score|visit|result|value|grade|cycle|total|%|/[dm]?l\b|mg"
)
_MOST_SUSPECTS = 3  # with more, it is a listing of results
_SEX_VALUE = regex.compile(r"[MF]|(?i:(?:fe)?male)")
_PERSONAL_VALUE = regex.compile(r"\b(?:[MF]|(?i:(?:fe)?male))\b")
_PACKED_VALUE = regex.compile(
    rf"\b(?:{_SEX_VALUE.pattern})[,;/]\s?\d{{1,3}}(?!\d|\s?\()|\b\d{{1,3}}\s?y?[,;/]?\s?(?:{_SEX_VALUE.pattern})\b"
)
_CODE = regex.compile(
    r"(?=(?:\D*\d){3})#?(?:[A-Z\d]{5,}|[A-Z\d]+(?:[-/_][A-Z\d]+)+|[A-Z]+\d+\.\d{3,}|0\d+)(?<!^\d\d?[-/]\d\d?\d?)"
)
_CONFIRMABLE = DATE_FIELDS | {*_CONFIRMS, "some_id"}


@dataclass(slots=True)
class Column:
    label: str
    left: float
    right: float
    fields: tuple[str, ...] = ()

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


def read_header(rows: Sequence[Row], at: int, previous: Header | None) -> Header | None:
    """The header that starts at this row, if the rows below it hold what it announces."""
    if len(rows[at].cells) < 2 or not is_label_row(rows[at]):
        return None
    if previous is not None:
        repeated = _header(rows[at : at + previous.rows])
        if repeated.labels == previous.labels:
            for column, earlier in zip(repeated.columns, previous.columns, strict=True):
                column.fields = earlier.fields
            return repeated
    end = at + 1
    while end < min(len(rows), at + _MOST_ROWS) and _continues(rows[end - 1], rows[end]):
        end += 1
    header = _header(rows[at:end])
    _infer_columns(header, rows[end : end + _ROWS_TO_INFER])
    if not any(name in _CONFIRMABLE for column in header.columns for name in column.names):
        return None
    # A bare "ID" is a subject's only beside a subject's facts; it may be a site's or a row's.
    below = [cell for row in rows[end : end + _ROWS_TO_CONFIRM] for cell in row.cells]
    coded = any(
        "some_id" in header.columns[header.column_of(c)].names and len(c.text) > 2 for c in below
    )
    personal = coded and any(set(c.names) - {"some_id", "site", "other"} for c in header.columns)
    for column in header.columns:
        meaning = "other_id" if personal else "other"
        column.fields = tuple(meaning if field == "some_id" else field for field in column.fields)
    confirmed = {
        name
        for row in rows[end : end + _ROWS_TO_CONFIRM]
        for cell in row.cells
        for name in header.columns[header.column_of(cell)].names
        if len(row.cells) > 1 and _confirms(name, cell.text)
    }
    for column in header.columns:
        _settle_id_column(column, confirmed)
    if confirmed - {"age"} or (confirmed and header.has("sex")):
        return header
    return None


def _infer_columns(header: Header, below: Sequence[Row]) -> None:
    """No list of labels is complete, so an unknown column is judged by what stands in it."""
    if not any(_PERSONAL_VALUE.search(row.text) or has_date(row.text) for row in below[:2]):
        return
    values: dict[int, list[str]] = defaultdict(list)
    for row in takewhile(lambda row: not is_caption(row.text), below):
        for cell in row.cells if len(row.cells) > 2 else ():
            values[header.column_of(cell)].append(cell.text)
    unknown = [
        (header.columns[n], own)
        for n, own in sorted(values.items())
        if not header.columns[n].fields
    ]
    for column, own in unknown:
        if all(_SEX_VALUE.fullmatch(text) for text in own) and (
            len(set(own)) > 1 or len(own[0]) > 1
        ):
            column.fields = ("sex",)
        elif _are_initials(column, own, max(map(len, values.values()))) and header.has("sex"):
            column.fields = ("initials",)
    if header.has("sex") and any(map(header.has, ("race", "birth_date", "weight", "height"))):
        _suspect_numbers([(column, own) for column, own in unknown if not column.fields])
    dated = any(has_date(text) for own in values.values() for text in own)
    personal = any(map(header.has, _PERSONAL)) or (
        dated and _CLINICAL.search(" ".join(header.labels))
    )
    personal = personal or any(_PACKED_VALUE.search(t) for own in values.values() for t in own)
    if not personal or any(map(header.has, ("subject", "other_id", "some_id"))):
        return
    for number, own in sorted(values.items()):
        column = header.columns[number]
        if column.names == ["site", "other"] and all(map(_CODE.fullmatch, own)):
            column.fields = ("site", "subject")
            return
    for column, own in unknown:
        coded = all(_CODE.fullmatch(text) and not has_date(text) for text in own)
        of_study = _OF_STUDY.search(column.label) and len(set(own)) < 2
        if coded and not of_study and not _NOT_OF_PEOPLE.search(column.label):
            column.fields = ("subject",)
            return


def _suspect_numbers(unknown: Sequence[tuple[Column, list[str]]]) -> None:
    """Among demographics, a number under an unknown label is likely an age, a size or a site."""
    numeric = [
        c for c, own in unknown if all(map(_NUMBER.fullmatch, own)) and not _RESULT.search(c.label)
    ]
    for column in numeric if len(numeric) <= _MOST_SUSPECTS else ():
        column.fields = ("age",) if column.label.lower() == "years" else ("unexplained",)


def _are_initials(column: Column, values: list[str], rows: int) -> bool:
    """A different few capitals in each row, which no label calls a test or a country."""
    lettered = all(_LETTERS.fullmatch(text) for text in values)
    return lettered and len(set(values)) == rows > 3 and not _CODED.search(column.label)


def _settle_id_column(column: Column, confirmed: set[str]) -> None:
    """Without IDs under it, "PT" is a preferred term. A second kind of ID is a record number."""
    stand_in = "record_number" if "subject" in confirmed else "subject"
    renamed = {"other_id": stand_in, "subject": "subject" if "subject" in confirmed else "other"}
    if column.label == "PT":
        renamed["subject"] = "other"
    column.fields = tuple(renamed.get(field_name(field), field) for field in column.fields)


def _confirms(name: str, text: str) -> bool:
    if name in DATE_FIELDS:
        return has_date(text)
    return name in _CONFIRMS and _CONFIRMS[name].fullmatch(text) is not None


def is_label_row(row: Row) -> bool:
    return all(_is_label(cell.text) for cell in row.cells)


@lru_cache(maxsize=4096)
def _is_label(text: str) -> bool:
    return not (":" in text or _DATA.search(text) or has_date(text))


def _continues(above: Row, row: Row) -> bool:
    near = 0 < row.line.baseline - above.line.baseline < 1.9 * row.line.size
    if not near or (above.ruled and len(above.cells) >= len(row.cells)) or is_caption(row.text):
        return False
    return is_label_row(row) and not (row.is_rule and len(row.text) > 60)


def _header(rows: Sequence[Row]) -> Header:
    """The row with most cells sets the columns; the others add their words to those they span."""
    worded = [row for row in rows if not row.is_rule] or list(rows)
    widest = max(reversed(worded), key=lambda row: len(row.cells))
    columns = [Column("", cell.left, cell.right) for cell in widest.cells]
    own = [""] * len(columns)
    for row in worded:
        for cell in row.cells:
            under = [
                n for n, c in enumerate(columns) if c.left < cell.right and cell.left < c.right
            ]
            if not under:
                under = [len(columns)]
                columns.append(Column("", cell.left, cell.right))
                own.append("")
            for number in under:
                columns[number].label = f"{columns[number].label}\n{cell.text}".strip()
            if len(under) == 1:
                own[under[0]] = f"{own[under[0]]}\n{cell.text}".strip()
    for column, label in zip(columns, own, strict=True):
        column.fields = fields_of(column.label.replace("\n", " ")) or fields_of(label)
        if len(stacked := fields_of(label)) > len(column.fields):
            column.fields = stacked
    return Header(len(rows), sorted(columns, key=lambda column: column.left))
