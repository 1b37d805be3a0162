"""A table's columns, and what their values say of those whose labels are unknown."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import regex

from nlp_models.dates import has_date
from nlp_models.labels import SEX_VALUE, field_name
from nlp_models.layout.headings import is_caption
from nlp_models.layout.rows import Cell, Row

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
_PERSONAL_VALUE = regex.compile(r"\b(?:[MF]|(?i:(?:fe)?male))\b")
_PACKED_VALUE = regex.compile(
    rf"\b(?:{SEX_VALUE.pattern})[,;/]\s?\d{{1,3}}(?!\d|\s?\()|\b\d{{1,3}}\s?y?[,;/]?\s?(?:{SEX_VALUE.pattern})\b"
)
_CODE = regex.compile(
    r"(?=(?:\D*\d){3})#?(?:[A-Z\d]{5,}|[A-Z\d]+(?:[-/_][A-Z\d]+)+|[A-Z]+\d+\.\d{3,}|0\d+)(?<!^\d\d?[-/]\d\d?\d?)"
)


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


def infer_columns(header: Header, below: Sequence[Row]) -> None:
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
        if all(SEX_VALUE.fullmatch(text) for text in own) and (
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
