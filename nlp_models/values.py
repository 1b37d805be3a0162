"""What a short value is, judged by its looks together with a label that is in no list."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import regex

from nlp_models.dates import UNIT, has_date
from nlp_models.id_labels import has_labelled_id
from nlp_models.labels import (
    OTHER,
    SEX_VALUE,
    field_name,
    fields_of,
    is_empty_value,
    label_parts,
    split_packed,
    suggested_fields,
)
from nlp_models.text import compiled
from nlp_models.vocabulary import lookups
from nlp_models.vocabulary.clinical import is_clinical_term
from nlp_models.vocabulary.english import is_personal_name, never_names, word_counts
from nlp_models.vocabulary.icd import medical_words
from nlp_models.vocabulary.towns import is_town

INITIALS = compiled(r"\p{Lu}(?:[.-]?\s?\p{Lu}){1,3}\.?")
_AMOUNT = compiled(r"(?P<number>\d{1,3}(?:[.,]\d{1,2})?)\s?(?P<unit>[\p{L}/.²2 ]{0,12})")
_COMPOUND_HEIGHT = compiled(r"[12]\s?m\s?\d\d|[3-7]\s?(?:'|ft).*")
_CODE = compiled(r"#?[A-Z\d]+(?:[-/._ ][A-Z\d]+)*")
_SITE = compiled(r"(?:#|n[°º]\s?)?[A-Z]{0,4}[-/]?\d{2,7}(?:-\d+)?(?:\s[-–/(].*)?", regex.DOTALL)
_WORD = compiled(r"\p{L}+")
_ENOUGH = 0.75
# Their values say what they are, whatever the label.
_SELF_EVIDENT = ("sex", "race", "ethnicity", "country")
_USUAL_FIRST = ("USA", "United States", "AUS", "CAN", "CHN", "DEU", "ESP", "FRA", "GBR", "JPN")
_CODED = compiled(r"(?i)test|param|lab|analyte|term|event|diagnos|colou?r|result|resp|flag")


def fields_for(label: str, values: Sequence[str]) -> tuple[str, ...]:
    """The fields that a label announces, completed by what stands under or beside it."""
    known = fields_of(label)
    values = [value for value in values if not is_empty_value(value)]
    if not values or (known and OTHER not in known):
        return known
    parts = label_parts(label, len(known))
    packed = [
        [value[start:end] for start, end in extents]
        for value in values
        if len(parts) > 1 and (extents := split_packed(value, len(parts)))
    ]
    if packed and len(packed) >= _ENOUGH * len(values):
        found = tuple(map(_field_for, parts, zip(*packed, strict=True)))
        if set(found) != {OTHER}:
            return found
    whole = _field_for(label, values)
    return known if known or whole == OTHER else (whole,)


def _field_for(label: str, values: Sequence[str]) -> str:
    if len(known := fields_of(label)) == 1:
        return known[0]
    for field in suggested_fields(label):
        if sum(fits(field, value) for value in values) >= _ENOUGH * len(values):
            return field
    # The first rows of a listing are often all from one country.
    telling = len(set(values)) > 1 or (len(values) > 2 and values[0] in _USUAL_FIRST)
    if telling and not _CODED.search(label):
        for field in _SELF_EVIDENT:
            if all(fits(field, value) and (field == "sex" or len(value) > 2) for value in values):
                return field
    return OTHER


@lru_cache(maxsize=4096)
def fits(field: str, value: str) -> bool:
    name = field_name(field)
    if name in _RANGES:
        return _is_amount(name, value)
    return name in _TESTS and _TESTS[name](value)


def _is_amount(name: str, value: str) -> bool:
    if name == "height" and _COMPOUND_HEIGHT.fullmatch(value):
        return True
    found = _AMOUNT.fullmatch(value)
    units, *ranges = _RANGES[name]
    if found is None or not regex.fullmatch(f"(?i)(?:{units}).*|", found["unit"]):
        return False
    amount = float(found["number"].replace(",", "."))
    return any(low <= amount <= high for low, high in ranges)


def _has_proper_word(value: str) -> bool:
    words = _WORD.findall(value.lower())
    return value[:1].isupper() and any(
        word not in medical_words()
        and word not in never_names()
        and (word not in word_counts() or is_personal_name(word) or is_town(word))
        for word in words
        if len(word) > 2
    )


def _is_name(value: str) -> bool:
    words = value.split()
    capitals = sum(word[0].isupper() for word in words)
    plain = not any(map(str.isdigit, value)) and capitals >= len(words) - 2
    return (
        plain
        and capitals > 1
        and len(words) < 8
        and _has_proper_word(value)
        and not is_clinical_term(value)
    )


def _is_place(value: str) -> bool:
    first = regex.split(r"[,(]", value)[0]
    named = len(first) > 3 and _has_proper_word(value) and not has_labelled_id(value)
    return len(value.split()) < 9 and named


def _is_record_number(value: str) -> bool:
    coded = _CODE.fullmatch(value) and not regex.fullmatch(rf"\d+\.\d+|[\d.]+{UNIT}", value)
    return bool(coded) and sum(map(str.isdigit, value)) >= 4 and not has_date(value)


def _begins_with(group: str) -> Callable[[str], bool]:
    return lambda value: any(start == 0 for start, *_ in lookups.people(group).find(value))


# The units that a quantity may have, and the ranges in which a person's falls.
_RANGES: dict[str, tuple[str, *tuple[tuple[float, float], ...]]] = {
    "age": ("y|mo|w|d|full|an?s?$", (0, 120)),
    "height": ("cm|m$|in", (0.4, 2.3), (40, 230)),
    "weight": ("k|lb|pound", (0.4, 600)),
    "bmi": ("kg", (10, 80)),
}
_TESTS: dict[str, Callable[[str], bool]] = {
    "sex": lambda value: SEX_VALUE.fullmatch(value.upper()) is not None,
    "race": _begins_with("race"),
    "ethnicity": _begins_with("ethnicity"),
    "country": lambda value: value[0].isupper() and lookups.country_code(value) is not None,
    "initials": lambda value: INITIALS.fullmatch(value) is not None,
    "birth_date": lambda value: has_date(value) or bool(regex.fullmatch(r"(?:19|20)\d\d", value)),
    "age_group": lambda value: bool(regex.match(r"[<>≤≥=\s]*\d", value)) and len(value) < 25,
    "site": lambda value: _SITE.fullmatch(value) is not None,
    "place": _is_place,
    "name": _is_name,
    "occupation": lambda value: value[0].isalpha() and len(value.split()) < 7,
    "relative": lambda value: len(value.split()) < 7,
    "genotype": lambda value: any(map(str.isdigit, value)) and len(value.split()) < 6,
    "record_number": _is_record_number,
}
