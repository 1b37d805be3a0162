"""No list of labels is complete, so a column is also judged by what stands in it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

import regex

from nlp_models.dates import has_date
from nlp_models.id_forms import KnownIds, format_of, parts_of
from nlp_models.labels import AMOUNT, OTHER, SEX_VALUE, is_clinical_label, is_empty_value
from nlp_models.layout.columns import Column, Header
from nlp_models.layout.headings import is_caption
from nlp_models.layout.rows import Row
from nlp_models.recognizers.occupations import is_occupation
from nlp_models.recognizers.places import names_facility
from nlp_models.recognizers.staff import is_label, speaks_of_staff
from nlp_models.text import compiled
from nlp_models.values import INITIALS, fields_for, fits
from nlp_models.vocabulary import lookups
from nlp_models.vocabulary.clinical import is_clinical_term, is_part_of_body

_PERSONAL = ("sex", "age", "race", "birth_date", "death_date", "first_dose", "initials")
_ID_FIELDS = ("subject", "other_id", "some_id")
_CLINICAL = compiled(
    r"(?i)adverse|\b(?:S?AE|event|reaction|preferred|outcome|cause|severity|onset)\b"
)
_OF_STUDY = compiled(r"(?i)study|trial")  # "Study no." is a subject's if it varies
_NOT_OF_PEOPLE = compiled(r"(?i)protocol|product|dose|version|meddra|term|range|day")
_CODED = compiled(
    r"(?i)test|param|lab|analyte|term|event|diagnos|countr|region|code|resp|seq|order|treat|arm|group"
)
_NUMBER = compiled(r"\d{1,7}(?:[.,]\d{1,2})?")
_SMALL = compiled(r"\d(?:[.,]\d)?|[03-9][.,]\d\d")  # a score; not a height in metres
_RESULT = compiled(
    r"(?i)dose|day|week|durat|score|visit|result|value|grade|cycle|total|%|/[dmµ]?l\b|mg|mm|ms|min|max|auc|\(h\)"
    r"|time|period|cohort|group|seq|^(?:sr|sl|s)?\W*no\W*$|^#$"
)
_MEASURED = compiled(r"(?i)result|value|dose|\([^)]*(?:/|g\b|ms)")
_YEAR = compiled(r"(?:19|20)\d\d")
_MOST_SUSPECTS = 3  # with more, it is a listing of results
_PERSONAL_VALUE = compiled(rf"(?<!\w)(?:{SEX_VALUE.pattern})(?!\w)")
_PACKED_VALUE = compiled(
    rf"\b(?:{SEX_VALUE.pattern})[,;/]\s?\d{{1,3}}(?!\d|\s?\()|\b\d{{1,3}}\s?y?[,;/]?\s?(?:{SEX_VALUE.pattern})\b"
)
_SUMMARY = compiled(r"\d\s?\(\s?<?[\d.]+\s?%?\)|\d%")
CODE = compiled(
    r"(?=(?:\D*\d){3})#?(?:[A-Z\d]{5,}|[A-Z\d]+(?:[-/_][A-Z\d]+)+|[A-Z]+\d+\.\d{3,}|0\d+|[A-Z]+\d+)(?<!^\d\d?[-/]\d\d?\d?)"
)
_ANY_CODE = compiled(r"(?=(?:\D*\d){3})(?![1-9]\d{0,2}\.\d\d?$|0\.)#?[A-Z\d]+(?:[-/_. ][A-Z\d]+)*")
_NO_KEY = compiled(r"(?i)dose|day|result|value|arm|group|treat|study$|protocol|\(")
# A site may be named after what it treats.
_FIRM = compiled(
    r"(?i)ology\b|\b(?:associat\w+|group|partners|research|trials|health\w*|medical|care|specialists|foundation"
    r"|department|unit|practice|inc|llc|ltd)\b"
)
_KEY_COLUMNS = 2
_LONGEST_TERM = 5  # words
_LETTERED = compiled(r"[A-Z]{1,5}[-/]?\d{4,}(?:[-/][A-Z\d]+)*")
_Values = list[tuple[Column, list[str]]]


def infer_columns(header: Header, below: Sequence[Row], known: KnownIds) -> None:
    rows = [row for row in takewhile(lambda row: not is_caption(row.text), below) if row.cells[1:]]
    if not (any(map(header.has, _ID_FIELDS)) or any(_may_be_a_person(r, known) for r in rows[:2])):
        return
    values = _values(header, [row for row in rows if row.text.split("\t") != header.labels])
    for column, own in values:
        column.fields = _fields(column, own)
        holds_terms = _are_clinical(own)
        column.clinical = holds_terms or is_clinical_label(column.label)
        if holds_terms and column.names in (["name"], ["place"], ["site"]):
            column.fields = ()  # as under "Name" among medicines, or "Site" among operations
        if not column.fields and not _CODED.search(column.label) and _are_occupations(own):
            column.fields = ("occupation",)
        if column.names == ["subject"] and not any(map(str.isdigit, "".join(own))):
            column.fields = ("initials",) if all(map(INITIALS.fullmatch, own)) else (OTHER,)
    _find_subjects(header, values, known)
    for column, own in values:
        if not column.fields and _are_initials(column, own, len(rows)) and header.has("sex"):
            column.fields = ("initials",)
    _find_sites(values)
    if any(map(header.has, _ID_FIELDS)):
        _find_record_numbers(values)
    if header.has("sex"):
        _suspect_numbers(header, values)
    for column, own in values:
        amounts = all(map(_NUMBER.fullmatch, own)) and not all(map(_YEAR.fullmatch, own))
        if amounts and not column.fields and _MEASURED.search(column.label):
            column.fields = (AMOUNT,)


def _may_be_a_person(row: Row, known: KnownIds) -> bool:
    if any(known.resembles(cell.text) for cell in row.cells[:3]):
        return not _SUMMARY.search(row.text)
    return bool(_PERSONAL_VALUE.search(row.text)) or has_date(row.text)


def _values(header: Header, rows: Sequence[Row]) -> _Values:
    """From the fullest rows, since the others continue wrapped cells."""
    least = min(3, len(header.columns), max((len(row.cells) for row in rows), default=0))
    values: dict[int, list[str]] = defaultdict(list)
    for row in rows:
        for cell in row.cells:
            own = values[header.column_of(cell)]
            if own and own[-1].endswith("/"):
                own[-1] += cell.text
            elif len(row.cells) >= least and not is_empty_value(cell.text):
                own.append(cell.text)
    return [(header.columns[number], own) for number, own in sorted(values.items()) if own]


def _fields(column: Column, values: list[str]) -> tuple[str, ...]:
    if column.fields and OTHER not in column.fields:
        return column.fields
    if len(values[0]) > 1 and all(map(SEX_VALUE.fullmatch, values)):
        return ("sex",)
    found = fields_for(column.label.replace("\n", " "), values)
    return found if len(found) >= len(column.fields) else column.fields


def _are_clinical(values: list[str]) -> bool:
    """Short entries, of which the vocabulary knows a part. No vocabulary has every brand."""
    entries = set(values)
    if any(speaks_of_staff(text) or names_facility(text) or _FIRM.search(text) for text in entries):
        return False
    terms = (text for text in entries if len(text.split()) <= _LONGEST_TERM)
    known = sum(is_clinical_term(text) or is_part_of_body(text) for text in terms)
    return known > 1 and 3 * known >= len(entries)


def _are_occupations(values: list[str]) -> bool:
    """Some are in the vocabulary, which tells them from the roles of staff and from medicines."""
    entries = {text.lower() for text in values}
    listed = sum(any(lookups.people("occupations").find(text)) for text in entries)
    jobs = sum(map(is_occupation, entries))
    staff = sum(is_label(text.split()[-1]) for text in entries)
    return listed > 1 and 2 * jobs > len(entries) > 2 * staff


def _find_subjects(header: Header, values: _Values, known: KnownIds) -> None:
    """IDs that the report labels elsewhere count most, then the labels here, then mere codes."""
    for column, own in values:
        constant = len(own) > 1 and len({text.partition("/")[0] for text in own}) == 1
        led = column.names in (["other", "subject"], ["site", "subject"])
        if led and ((constant and column.names[0] == "other") or known.has_whole(own)):
            column.fields = ("subject",)  # the site or the study is part of the ID
    if header.has("subject"):
        return
    values = [
        (c, own) for c, own in values if not ("year" in c.label.lower() and _YEAR.match(own[0]))
    ]
    for column, own in sorted(values, key=lambda pair: bool(pair[0].fields)):
        free = column.names[:1] in ([], ["other"], ["record_number"])
        if known.fills_column(own) and (
            free or (column.names == ["site"] and known.has_whole(own))
        ):
            column.fields = ("subject", *column.fields[1:])
            return
    dated = any(has_date(text) for _, own in values for text in own)
    personal = (
        any(map(header.has, _PERSONAL))
        or (dated and _CLINICAL.search(" ".join(header.labels)))
        or any(_PACKED_VALUE.search(text) for _, own in values for text in own)
    )
    if header.has("sex") and not header.has("other_id") and (key := _key_of_people(values)):
        key.fields = ("subject",)
        return
    if not personal or any(map(header.has, _ID_FIELDS)):
        return
    for column, own in values:
        if column.names == ["site", "other"] and all(map(CODE.fullmatch, own)):
            column.fields = ("site", "subject")
            return
    for number, (column, own) in enumerate(values):
        numbered = number == 0 and all(
            regex.fullmatch(r"\d{3,4}|\d\d-\d{2,3}", text) for text in own
        )
        coded = numbered or all(CODE.fullmatch(text) and not has_date(text) for text in own)
        of_study = _OF_STUDY.search(column.label) and len(set(own)) < 2
        free = not column.fields or (number < 2 and not known and column.names == ["record_number"])
        if free and coded and not of_study and not _NOT_OF_PEOPLE.search(column.label):
            column.fields = ("subject",)
            return


def _key_of_people(values: _Values) -> Column | None:
    """Where each row is a person, the first code that differs between them is the ID."""
    for column, own in values[:_KEY_COLUMNS]:
        free = column.names in ([], ["other"], ["some_id"], ["record_number"])
        coded = all(_ANY_CODE.fullmatch(text) and not has_date(text) for text in own)
        if free and coded and 2 * len(set(own)) > len(own) > 1 and not _NO_KEY.search(column.label):
            return column
    return None


def _find_sites(values: _Values) -> None:
    """A code that leads or is part of the ID in every row."""
    ids = [text for column, own in values if column.names == ["subject"] for text in own]
    for column, own in values:
        if not column.fields and ids and all(_is_part_of(text, ids) for text in own):
            column.fields = ("site",)


def _find_record_numbers(values: _Values) -> None:
    """A different code for each subject, in one format, picks that subject out as the ID does."""
    for column, own in values:
        unique = len(set(own)) == len(own) > 1 and len(set(map(format_of, own))) == 1
        if column.fields or not unique or _CODED.search(column.label):
            continue
        if all(_LETTERED.fullmatch(text) and not has_date(text) for text in own):
            column.fields = ("record_number",)


def _is_part_of(code: str, ids: Sequence[str]) -> bool:
    digits = sum(map(str.isdigit, code))
    return any(
        (digits > 1 and code in parts_of(text)[:-1])
        or (
            digits > 2
            and text != code
            and text.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ").startswith(code)
        )
        for text in ids
    )


def _suspect_numbers(header: Header, values: _Values) -> None:
    """Among demographics, a number under an unknown label is likely an age, a size or a site."""
    numeric = [
        (column, own)
        for column, own in values
        if not column.fields
        and all(map(_NUMBER.fullmatch, own))
        and not all(_SMALL.fullmatch(text) for text in own)
        and not _RESULT.search(column.label)
    ]
    if len(numeric) > _MOST_SUSPECTS:
        return
    demographic = any(map(header.has, ("race", "birth_date", "weight", "height")))
    for column, own in numeric:
        may_be_age = not header.has("age") and all(fits("age", text) for text in own)
        if demographic or may_be_age:
            column.fields = ("unexplained",)


def _are_initials(column: Column, values: list[str], rows: int) -> bool:
    """A different few capitals in each row, which no label calls a test or a country."""
    lettered = all(INITIALS.fullmatch(text) for text in values)
    return lettered and len(set(values)) == rows > 2 and not _CODED.search(column.label)
