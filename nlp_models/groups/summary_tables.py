"""Reads summary tables into columns with their sizes, and rows of counts or extremes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from nlp_models.groups.traits import SIZES, traits
from nlp_models.kinds import Kind
from nlp_models.layout.headings import is_caption
from nlp_models.mentions import Range
from nlp_models.passages import Passage, Shape
from nlp_models.rules.atoms import compiled
from nlp_models.rules.labels import fields_of
from nlp_models.values.ranges import find_ranges
from nlp_models.vocabulary import lookups

_CELL = regex.compile(r"[^\t]+")
_SIZE = regex.compile(r"(?i)\(?\bn\s?=\s*(\d[\d,]*)\)?")
_FIRST_VALUE = regex.compile(r"\t\(?\d[\d.,]*(?![\d.,]|\s?(?:[-–+]\s?[<≤]|\p{L})).*")
_COUNT = regex.compile(r"\t(\d[\d,]*)(?:\s*\(\s*<?\s*(\d+(?:\.\d+)?)\s*%?\s*\))?(?=\t|$| \[)")
_NUMBER = regex.compile(r"\d+(?:\.\d+)?")
_DECORATION = (
    r",? \s? (?: n \s? \( \s? % \s? \) | \[ \w \] | \( n \s? , \s? % \) ) | \s? [:–-] \s? $"
)
_TABLE = r"(?: table \s [A-Z]{0,3} [-.]? \d [\w.-]* (?<! \. ) )"
_STATISTIC = r"""(?: n | mean | median | s\.?d | se | std | min | max | range | q[13] | iqr
  | missing | unknown | not \s reported ) \b"""
_CATEGORIES = (Kind.SEX, Kind.RACE, Kind("ethnicity"), Kind.COUNTRY)
_HEADER_ROWS = 4

Trait = tuple[Kind, str | Range]


class Column(NamedTuple):
    label: str
    size: int


class Cell(NamedTuple):
    start: int
    end: int
    number: float
    share: float | None = None


class Row(NamedTuple):
    """`counts` and the extremes have one cell for each column, or none."""

    passage: Passage
    table: str
    columns: Sequence[Column]
    label: str
    section: Kind | None  # the attribute that the rows around it are about
    trait: Trait | None = None
    counts: Sequence[Cell] = ()
    minima: Sequence[Cell] = ()
    maxima: Sequence[Cell] = ()
    unit: str = ""


def summary_rows(passages: Iterable[Passage]) -> Iterator[Row]:
    """`passages` are those about the study, in order."""
    table, unit, section, page = "A table", "", None, (0, 0)
    columns: list[Column] = []
    header: list[Passage] = []
    for passage in passages:
        text, line = passage.text, passage.first_line
        if passage.shape is Shape.APART:
            continue
        if passage.shape is not Shape.SUMMARY:
            if is_caption(text) or line[:2] != page or passage.shape is Shape.HEADING:
                named = compiled(_TABLE).match(text)
                table = named[0] if named else table if line[:2] == page else "A table"
                columns, header, section = [], [], None
            elif len(text) < 80:
                section, unit = _section(text.rpartition("\n")[2]), text
            page = line[:2]
            continue
        page, values = line[:2], _FIRST_VALUE.search(text)
        if not values and _SIZE.search(text):
            columns, header = _columns([*header[-_HEADER_ROWS:], passage]), []
            continue
        label = text[: values.start()] if values else text
        if not values:
            header.append(passage)
        first, _, last = (
            " ".join(compiled(_DECORATION).sub("", c).split()) for c in label.partition("\t")
        )
        if not _continues(first, section):
            section, unit = _section(first), first
        if values:
            row = Row(passage, table, columns, last or first, section, unit=unit)
            yield _with_cells(row, values.start())


def _section(label: str) -> Kind | None:
    if compiled(r"change | \b at \s (?: onset | diagnosis ) | duration | birth").search(label):
        return None
    kinds = [Kind.AGE if kind is Kind.AGE_HINT else kind for kind in fields_of(label)]
    return next((kind for kind in kinds if kind in (Kind.AGE, *SIZES, *_CATEGORIES)), None)


def _continues(label: str, section: Kind | None) -> bool:
    if section in _CATEGORIES:
        return _section(label) is None or _trait(label, section, "") is not None
    return not label[:1].isalpha() or bool(compiled(_STATISTIC).match(label))


def _columns(rows: Sequence[Passage]) -> list[Column]:
    cells = [
        (cell[0], spans[0].line.left, spans[-1].line.right)
        for row in rows
        for cell in _CELL.finditer(row.text)
        if (spans := row.spans(*cell.span()))
    ]
    sized = [(size, left, right) for text, left, right in cells for size in _SIZE.finditer(text)]
    return [
        Column(
            " ".join(
                _SIZE.sub("", " ".join(t for t, a, b in cells if a < right and left < b)).split()
            ),
            int(size[1].replace(",", "")),
        )
        for size, left, right in sized
    ]


def _with_cells(row: Row, at: int) -> Row:
    text, width = row.passage.text, len(row.columns)
    least, most = (
        compiled(rf"\b (?: {end} | range ) \b").search(row.label)
        for end in ("min \\w*", "max \\w*")
    )
    if least or most:
        numbers = [Cell(*n.span(), float(n[0])) for n in _NUMBER.finditer(text, at)]
        each = len(numbers) // width if width else 1 + bool(least and most)
        if row.section is None or row.section in _CATEGORIES or not each:
            return row
        # As in "median (min, max)", the extremes come last.
        groups = [numbers[n : n + each] for n in range(0, len(numbers) - each + 1, each)]
        minima = [own[-2 if most else -1] for own in groups if least and len(own) > bool(most)]
        return row._replace(minima=minima, maxima=[own[-1] for own in groups if most])
    counts = [
        Cell(*c.span(1), int(c[1].replace(",", "")), float(c[2]) if c[2] else None)
        for c in _COUNT.finditer(text, at)
    ]
    # A count of events may stand beside each count of subjects.
    counts = [c for c in counts if c.share is not None or not c.number] or counts
    if width and len(counts) < width:
        return row
    return row._replace(
        counts=counts[: width or None], trait=_trait(row.label, row.section, row.unit)
    )


def _trait(label: str, section: Kind | None, unit: str) -> Trait | None:
    if section is Kind.AGE or section in SIZES:
        found = next(find_ranges(f"{label} months" if "month" in unit.lower() else label), None)
        if found is None or found.start:
            return None
        return (Kind.AGE, found.as_age) if section is Kind.AGE else (section, found.as_size)
    if section is Kind.SEX and label.upper() in ("F", "M"):
        return section, label.upper()
    if section is Kind.COUNTRY and (code := lookups.country_code(label)):
        return section, code
    if section is Kind.RACE and (term := lookups.people("race_codes").whole(label)):
        return section, term
    return whole_trait(regex.sub(r"(?i)^(?:sex|gender|race|age)\b\W+|\s(?:sex|race)$", "", label))


def whole_trait(label: str) -> Trait | None:
    """For a label that says one thing and nothing else."""
    for kind, start, end, _, _, value, *_ in traits(label) or traits(f"Aged {label}"):
        whole = end - start >= len(label.removeprefix("Age "))
        if whole and kind in (*_CATEGORIES, Kind.AGE) and isinstance(value, str | Range):
            return kind, value
    return None


def bound(row: Row, cell: Cell, is_least: bool) -> Range:
    """What a minimum or a maximum says of everyone in its column."""
    unit = row.unit.lower()
    low: float
    high: float
    if row.section is Kind.AGE:
        months = 1 if "month" in unit else 12
        low, high = math.floor(cell.number * months), math.floor(cell.number) * months + months - 1
    else:
        low = high = round(
            cell.number * (0.4536 if "lb" in unit else 2.54 if "(in" in unit else 1), 1
        )
    return Range(low, math.inf) if is_least else Range(0, high)
