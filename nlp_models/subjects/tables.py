"""Says whose each cell of a table is, and what its label is."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.layout.cells import Look, is_code, is_keyed, is_sex, look_of
from nlp_models.passages import Passage, Table
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.rules.labels import (
    fields_of,
    is_clinical_label,
    is_empty_value,
    names_a_measure,
    names_people,
)
from nlp_models.subjects.columns import Column, code_in, fills, key_of, read_columns
from nlp_models.subjects.ids import Announced
from nlp_models.vocabulary import listed

_DEMOGRAPHICS = frozenset([Kind.AGE, Kind.SEX, Kind.BIRTH_DATE, Kind("initials")])
_SIZES = frozenset([Kind.WEIGHT, Kind.HEIGHT, Kind.BMI])
_RANGE = re.compile(r"[<>≤≥]=?\s?\d.*|[1-9][\d.]*\s?(?:[-–]|to)\s?<?[\d.]+")
_MOMENTS = {
    "start": "start|onset|from|stdt?y?",
    "end": "end|stop|resol|endt?y?",
    "death": "death|died|dth",
}
_OTHER_MOMENT = r"first | last | birth | consent | random | expir | withdr | discont"
_FATAL = r"fatal | died | death"
# Beside a cause of death, these columns can only mean the death.
_CAUSE = r"cause \s of \s death"
_BARE_TIME = r"(?: study \s )? day | date | (?: days | time ) \s (?: since | after | from ) \s .*"
_LONGEST_LABEL, _LONGEST_ROW_LABEL, _LONGEST_DATE = 100, 50, 28


class Field(NamedTuple):
    """A cell, with what its table says of it."""

    passage: Passage
    label: str = ""
    kinds: tuple[Kind, ...] = ()
    printed_day: int | None = None  # the study day that another column gives for this date
    is_label: bool = False


class Reading:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = {} if table.is_form else read_columns(table)
        self.key = key_of(self.columns)
        self.labels = [column.label for column in self.columns.values()]
        self._days = _day_columns(self.columns)
        self._causes = [n for n, own in self.columns.items() if compiled(_CAUSE).search(own.label)]

    def announcements(self) -> Iterator[Announced]:
        sites = [n for n, own in self.columns.items() if own.fields == (Kind.SITE,)]
        site = ""
        for record, fields in zip(self.table.records, self.fields(), strict=True):
            site = next((record[n].text.split()[0] for n in sites if n in record), site)
            for number, field in zip(record, fields, strict=True):
                is_key = number == self.key
                if (is_key or Kind.SUBJECT_ID in field.kinds) and (
                    own := code_in(field.passage.text)
                ):
                    weight = self.columns[number].key_weight if is_key else 4
                    yield Announced(
                        field.passage, *own, weight, "a code in the subjects' field", site
                    )

    def fields(self) -> Iterator[list[Field]]:
        """Of each record."""
        carried: dict[int, str] = {}
        above: list[Passage] = []
        for record in self.table.records:
            if self.table.is_form:
                yield list(_form_fields(list(record.values()), above))
                above = list(record.values())
                continue
            first = min(record, default=0)
            carried = {n: text for n, text in carried.items() if n < first}
            carried |= {n: cell.text for n, cell in record.items()}
            fatal = any(compiled(_FATAL).fullmatch(cell.text) for cell in record.values())
            yield [self._field(number, record, carried, fatal) for number in record]

    def tells_of_people(self, caption: str) -> bool:
        """For a table that has no subjects' IDs."""
        cells = [
            field for record in self.fields() for field in record if field.kinds or field.label
        ]
        looks = [look_of(cell.text) for record in self.table.records for cell in record.values()]
        ranges = sum(_RANGE.fullmatch(field.passage.text) is not None for field in cells)
        rows = ([cell.text for cell in record.values()] for record in self.table.records)
        beside_codes = [text for row in rows if any(map(is_code, row[:3])) for text in row]
        dated_code = any(look_of(t) is Look.DATE and len(t) < _LONGEST_DATE for t in beside_codes)
        facts = {
            "demographics": any(map(is_demographic, cells))
            or Look.AGE_AND_SEX in looks
            or any(map(is_sex, beside_codes)),
            "dates": any(c.look is Look.DATE and c.label for c in self.columns.values())
            or dated_code
            or sum(map(_is_dated_record, self.table.records)) > 1,
            "codes": any(
                c.key_weight or (c.look is Look.CODE and not is_clinical_label(c.label))
                for c in self.columns.values()
            ),
            "imprint": len(self.table.records) < 4
            and any("©" in cell.text for own in self.table.records for cell in own.values()),
            "statistics": 2 * (ranges + looks.count(Look.STATISTIC)) > len(self.table.records)
            and not dated_code,
        }
        labels = [caption, *self.labels]
        labels += (field.label for field in cells if self.table.is_form)
        text = " | ".join(labels)
        worded = (c.label for c in self.columns.values() if c.look is Look.WORDS)
        of_staff = any(map(names_people, worded)) and not facts["demographics"]
        return not of_staff and engine.scale("table").passes(text, 0, len(text), facts)

    def _field(
        self, number: int, record: dict[int, Passage], row: dict[int, str], fatal: bool
    ) -> Field:
        cell, (label, kinds, *_) = record[number], self.columns[number]
        cause = any(n in record and not is_empty_value(record[n].text) for n in self._causes)
        if (fatal and _moment(label) == "end") or (cause and compiled(_BARE_TIME).fullmatch(label)):
            label += " at death"
        leftwards = [n for n in sorted(row, reverse=True) if n < number]
        beside = [row[n] for n in leftwards if not self.columns[n].fields]
        tests = [row[n] for n in leftwards if self.columns[n].names_tests]
        own = "" if kinds else _row_label(beside, tests, cell.text, listing=self.key is not None)
        if own and (fields_of(own) or not names_a_measure(label)):
            label = f"{own} {label} {_unit_after(record.get(number + 1))}".strip()
            derived = compiled("{derived} | {counter} $").search(self.columns[number].label)
            kinds = fields_of(own) if not derived or self.key is None else ()
        day = record.get(self._days.get(number, -1))
        printed = int(day.text) if day and re.fullmatch(r"-?\d{1,4}", day.text) else None
        return Field(cell, label, kinds, printed)


def _is_dated_record(record: dict[int, Passage]) -> bool:
    """A date with another value, or with no label; "Issued: 4 May 2020" is neither."""
    looks = [look_of(cell.text) for cell in record.values()]
    return Look.DATE in looks and (len(looks) - looks.count(Look.WORDS) > 1 or len(looks) > 2)


def is_demographic(field: Field) -> bool:
    """One person's age, sex, initials or date of birth, and not a range or a choice."""
    parts = [part.strip(" )") for part in re.split(r"[/,(]", field.passage.text)]
    kinds = _DEMOGRAPHICS.intersection(field.kinds)
    values = parts if len(field.kinds) > 1 else [field.passage.text]
    return any(fills(kind, value) for kind in kinds for value in values)


def repeats_subject(cell: Passage | None) -> bool:
    return cell is None or cell.text.lower() in listed("ditto")


def _form_fields(cells: list[Passage], above: list[Passage]) -> Iterator[Field]:
    """A value's label stands to its left, or above it in a row of nothing but labels."""
    if len(above) == len(cells) > 1 and all(
        a.text[-1] == ":" != c.text[-1] for a, c in zip(above, cells, strict=True)
    ):
        yield from (Field(c, a.text, fields_of(a.text)) for a, c in zip(above, cells, strict=True))
        return
    label = ""
    for at, cell in enumerate(cells):
        text = cell.text
        own_label = look_of(text) is Look.WORDS and len(text) < _LONGEST_LABEL
        if text.endswith(":") or (
            own_label and at % 2 == 0 and at + 1 < len(cells) and not is_keyed(text)
        ):
            yield Field(cell, is_label=True)
            label = text
        else:
            unit = _unit_after(cells[at + 1] if at + 1 < len(cells) else None)
            self_labelled = is_keyed(text) and len(text) < _LONGEST_LABEL
            label = "" if self_labelled and not names_people(label) else label
            yield Field(cell, f"{label} {unit}".strip(), fields_of(label))


def _row_label(beside: list[str], tests: list[str], value: str, *, listing: bool) -> str:
    """The nearest cell to the left that names a field, or else one that names a measure."""
    labels = [t for t in beside if look_of(t) is Look.WORDS and len(t) < _LONGEST_ROW_LABEL]
    if listing and look_of(value) is not Look.NUMBER:
        return ""
    fields = (t for t in labels if (_SIZES.intersection(fields_of(t)) if listing else fields_of(t)))
    named = (t for t in tests if t in labels)
    measures = (
        t for t in named if compiled("{unit}").search(t) or (not listing and names_a_measure(t))
    )
    return next(fields, "") or next(measures, "")


def _unit_after(cell: Passage | None) -> str:
    return f"({cell.text})" if cell and compiled(r"{unit} | in").fullmatch(cell.text) else ""


def _moment(label: str) -> str:
    if compiled(_OTHER_MOMENT).search(label):
        return label
    return next((name for name, words in _MOMENTS.items() if compiled(words).search(label)), "")


def _day_columns(columns: dict[int, Column]) -> dict[int, int]:
    """For each column of dates, the column that gives the same moment as a study day."""
    days = {n: _moment(c.label) for n, c in columns.items() if c.fields == (Kind.STUDY_DAY,)}
    dates = {n: _moment(c.label) for n, c in columns.items() if c.look is Look.DATE}
    return {
        number: day
        for number, moment in dates.items()
        for day, own in sorted(days.items(), key=lambda pair: -abs(pair[0] - number))
        if (own == moment and (own or len(dates) == 1 or day == number + 1))
        or (own == "" and moment in _MOMENTS and day == number + 1)
    }
