"""What the columns of a table hold. Their values decide, with the header as a hint."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import pycountry

from nlp_models.kinds import Kind
from nlp_models.layout.cells import Look, look_of
from nlp_models.passages import Table
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.rules.labels import fields_of, is_clinical_label, is_empty_value, names_a_measure
from nlp_models.subjects.forms import format_of
from nlp_models.vocabulary import listed, lookups, lower_words

_SAMPLE, _MOST = 40, 0.75
_SELF_EVIDENT = (Kind.SEX, Kind.RACE, Kind.COUNTRY)
_DATE_PARTS = ["day", "month", "year"]
_INITIALS = re.compile(r"[A-Z](?:[.-]?[A-Z]){1,2}\.?")
_DIGITS = re.compile(r"9+")


class Column(NamedTuple):
    label: str
    fields: tuple[Kind, ...]
    look: Look
    key_weight: float  # how much speaks for its being the column of subjects
    names_tests: bool = False  # its cells may label the numbers in their rows


@lru_cache(maxsize=4096)
def code_in(text: str) -> tuple[int, int] | None:
    """The code that a cell begins with, in all its parts, however it wraps."""
    found = compiled("{id_in_cell}").match(text)
    return found.span("it") if found else None


def read_columns(table: Table) -> dict[int, Column]:
    values: dict[int, list[str]] = {number: [] for number in table.header}
    for record in table.records:
        for number, cell in record.items():
            own = values.setdefault(number, [])
            if len(own) < _SAMPLE and not is_empty_value(cell.text):
                own.append(cell.text)
    labels = {n: table.header[n].text if n in table.header else "" for n in sorted(values)}
    columns = {n: _column(label, values[n]) for n, label in labels.items()}
    for first in labels:  # a date in three boxes
        three = [labels.get(first + n, "").lower().split()[-1:] for n in range(3)]
        if sorted(word for own in three for word in own) == _DATE_PARTS:
            born = Kind.BIRTH_DATE in columns[first].fields
            fields = (Kind.BIRTH_DATE if born else Kind.DATE,)
            columns |= {first + n: Column("date", fields, Look.NUMBER, 0) for n in range(3)}
    return columns


def _column(label: str, values: Sequence[str]) -> Column:
    looks = Counter(map(look_of, values))
    look = looks.most_common(1)[0][0] if values else Look.WORDS
    if look is Look.DATE and looks[look] < _MOST * len(values) and looks[Look.NUMBER]:
        look = Look.NUMBER  # a few codes of eight digits read as dates by chance
    fields = fields_of(label) or _self_evident(label, values)
    if not fields and _are_repeated_codes(label, values):
        fields = (Kind.RECORD_NUMBER,)
    if not fields and look is Look.WORDS and _half(values, _has_medicine):
        label = label if is_clinical_label(label) else "medicine"
    tests = 2 * sum(map(_names_a_test, set(values))) >= len(set(values))
    return Column(label, fields, look, _key_weight(label, fields, look, values), tests)


def _names_a_test(text: str) -> bool:
    return len(text) > 1 and bool(names_a_measure(text) or fields_of(text))


def _self_evident(label: str, values: Sequence[str]) -> tuple[Kind, ...]:
    if len(values) < 2 or is_clinical_label(label) or names_a_measure(label):
        return ()
    for kind in _SELF_EVIDENT:
        if all(_is_wholly(kind, value) for value in values):
            return (kind,)
    lettered = len(set(values)) > 2 and all(map(_INITIALS.fullmatch, values))
    if lettered and _half(values, lambda text: text not in listed("abbreviations")):
        return (Kind("initials"),)
    of_work = _half(values, lambda text: any(lookups.people("occupations").find(text)))
    return (Kind("occupation"),) if of_work else ()


def _are_repeated_codes(label: str, values: Sequence[str]) -> bool:
    """Measurements vary. A few whole numbers of one length are codes, such as those of sites."""
    alike = all(text.isdecimal() for text in values) and {len(text) for text in values} in (
        {3},
        {4},
        {5},
    )
    few = 4 * len(set(values)) <= len(values) and len(values) > _SAMPLE // 4
    return alike and few and not compiled("{unit} | {counter} | {measures}").search(label)


def _half(values: Sequence[str], test: Callable[[str], bool]) -> bool:
    distinct = set(values)
    return len(distinct) > 1 and 2 * sum(map(test, distinct)) >= len(distinct)


def _has_medicine(text: str) -> bool:
    return any(word in listed("medicines") for word in lower_words(text))


def _is_wholly(kind: Kind, text: str) -> bool:
    if kind is Kind.COUNTRY and len(text) == 3:
        return text in _country_codes()
    return fills(kind, text) and (kind is Kind.SEX or len(text) > 3) and text.lower() != "other"


def fills(kind: Kind, text: str) -> bool:
    """Whether the text is one value of that kind, and nothing more than its unit."""
    found = engine.find(kind, text, labelled=True)
    return any(
        own.start == 0 and (own.match.end() if own.match else own.end) == len(text) for own in found
    )


@lru_cache(maxsize=1)
def _country_codes() -> frozenset[str]:
    return frozenset(country.alpha_3 for country in pycountry.countries)


def _key_weight(label: str, fields: Sequence[Kind], look: Look, values: Sequence[str]) -> float:
    codes = [text[slice(*extent)] for text in values if (extent := code_in(text))]
    if (look in (Look.DATE, Look.AGE_AND_SEX) and Kind.SUBJECT_ID not in fields) or not codes:
        return 0
    if Kind.SUBJECT_ID in fields:
        return 4 if 2 * len(codes) >= len(values) and look is not Look.STATISTIC else 0
    if look not in (Look.CODE, Look.NUMBER) or len(codes) < _MOST * len(values):
        return 0
    codes = [code for code in codes if not compiled("{mere_value}").fullmatch(code)]
    explained = compiled("{study_noun}").search(label) or is_clinical_label(label)
    if len(set(codes)) < 2 or explained or (look is Look.NUMBER and names_a_measure(label)):
        return 0
    shapes = Counter(
        len(code) if look is Look.NUMBER else _DIGITS.sub("9", format_of(code)) for code in codes
    )
    if shapes.most_common(1)[0][1] < _MOST * len(values):
        return 0
    if fields and not compiled(
        r"{allocation} | ^ (?: case | record \W id | record_id | {number_word} )"
    ).search(label):
        return 0
    return 2 if fields else 2.5


def key_of(columns: dict[int, Column]) -> int | None:
    """The column of subjects. One with no such label needs dates, people or terms beside it."""
    best = max(columns, key=lambda n: (columns[n].key_weight, -n), default=None)
    if best is None or not columns[best].key_weight:
        return None
    telling = (
        column.fields
        or column.look in (Look.DATE, Look.AGE_AND_SEX)
        or is_clinical_label(column.label)
        for number, column in columns.items()
        if number != best
    )
    return best if Kind.SUBJECT_ID in columns[best].fields or any(telling) else None
