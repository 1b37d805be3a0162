"""Values that only their label or column header explains, such as "47" or "F"."""

from collections.abc import Iterator

import regex

from nlp_models.blocks import is_row_of_a_person
from nlp_models.dates import find_dates
from nlp_models.labels import (
    DATE_FIELDS,
    DAY_FIELDS,
    OTHER,
    field_name,
    fields_of,
    is_empty_value,
    split_packed,
)
from nlp_models.mentions import Hit, Kind, MentionValue, Role, StudyDay
from nlp_models.recognizers.ages import age_of
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.measures import NUMBER, measure_of
from nlp_models.text import matches
from nlp_models.vocabulary import lookups

_LABEL = regex.compile(
    r"(?<=^|[\t\n]|[.,;(|]\s?)\p{L}(?:[\p{L}\d '/#.-]|\([^():]*\)"
    r"|\[[^]:]*\]){0,50}?\s?(?:[:=]\s?\t?|\t)"
)
_LATER_LABEL = regex.compile(
    r"(?<=\s)(?=\p{Lu})(?:\p{Lu}[\p{L}/]*)(?:\s[\p{L}/]+){0,2}(?:\s?\([^():]*\))?[:=]\s?"
)
_VALUE_END = regex.compile(
    r"[\t\n;|]|(?<!\b(?:Dr|Prof|St|Mrs?|Ms|\p{Lu}))\.(?:\s|$)|(?<!\([^()]*)\)|$"
)
_UNEXPLAINED = regex.compile(r"(?<=^|\t)(?:[^\t\s]*\d[^\t\s]*|\p{Lu}{1,3})(?=\t|$)")
_WHOLE = {
    "age_group": Kind.AGE_HINT,
    "site": Kind.SITE,
    "place": Kind.PLACE,
    "initials": Kind.INITIALS,
    "name": Kind.NAME,
    "other_id": Kind.RECORD_NUMBER,
    "record_number": Kind.RECORD_NUMBER,
    "occupation": Kind.OCCUPATION,
    "religion": Kind.RELIGION,
    "relative": Kind.RELATIVE,
    "genotype": Kind.GENOTYPE,
    "birth_date": Kind.BIRTH_DATE,
    "verbatim": Kind.VERBATIM,
}
_DATE_ROLES = {
    "first_dose": Role.FIRST_DOSE,
    "randomisation": Role.RANDOMISATION,
    "consent": Role.CONSENT,
    "death_date": Role.DEATH,
    "death_day": Role.DEATH,
}
_SEX_CODES = {"f": "F", "w": "F", "m": "M"}
_COUNTED = ("age", "sex", "race", "ethnicity", "country", "height", "weight", "bmi")
_QUANTITY = regex.compile(rf"{NUMBER}\s?(?P<unit>\p{{L}}*)")


def find_fields(context: Context) -> Iterator[Hit]:
    passage = context.passage
    if passage.fields:
        yield from _read_value(context, passage.fields, 0, len(passage.text))
        return
    if is_row_of_a_person(passage):
        yield from (_unparsed(*cell.span()) for cell in _UNEXPLAINED.finditer(passage.text))
    labels = {found.end(): found for found in matches(_LATER_LABEL, passage.text)}
    labels |= {
        found.end(): found
        for found in _LABEL.finditer(passage.text, overlapped=True)
        if fields_of(found[0].strip())
    }
    starts = sorted(found.start() for found in labels.values())
    for start, found in labels.items():
        fields = fields_of(found[0].strip())
        end = _VALUE_END.search(passage.text[start:])  # blind to a bracket before the label
        if fields and end:
            last = min([start + end.start(), *(other for other in starts if other > start)])
            value = passage.text[start:last].rstrip(" ,")
            if not value.endswith(":") and not (fields_of(value) and value.lower() != "other"):
                yield from _read_value(context, fields, start, start + len(value))


def _read_value(context: Context, fields: tuple[str, ...], start: int, end: int) -> Iterator[Hit]:
    text = context.text[start:end]
    extents = split_packed(text, len(fields))
    if extents is not None:
        for field, (first, last) in zip(fields, extents, strict=True):
            if not is_empty_value(text[first:last]):
                yield from _read_field(context, field, start + first, start + last)
        return
    known = [field for field in fields if field != OTHER]
    if len(known) == 1 and field_name(known[0]) in _WHOLE and not is_empty_value(text):
        yield from _read_field(context, known[0], start, end)  # one label, taken for two
        return
    # The parts cannot be told apart by position, so each is tried against each field.
    counted = [field for field in fields if field_name(field) in _COUNTED]
    for part in regex.finditer(r"[^/,;\s](?:[^/,;]*[^/,;\s])?", text) if counted else ():
        span = start + part.start(), start + part.end()
        read = (hit for field in counted for hit in _read_field(context, field, *span))
        parsed = next((hit for hit in read if hit.kind is not Kind.UNPARSED), None)
        if not is_empty_value(part[0]):
            yield parsed or _unparsed(*span)


def _read_field(context: Context, field: str, start: int, end: int) -> Iterator[Hit]:
    name, _, unit = field.partition(":")
    text = context.text[start:end]
    if name in _WHOLE:
        if name != "site" or any(map(str.isdigit, text)) or context.passage.fields:
            value = text if name == "site" else None
            yield Hit(_WHOLE[name], start, end, "its label says what it is", 0.92, value)
    elif name == "unexplained":
        yield _unparsed(start, end)
    elif name in DATE_FIELDS | DAY_FIELDS:
        yield from _read_time(context, name, start, end)
    elif name in _COUNTED:
        found = list(_read_counted(name, unit, text))
        for kind, first, last, parsed in found:
            yield Hit(kind, start + first, start + last, "its label says what it is", 0.97, parsed)
        if not found and (context.passage.fields or len(text.split()) <= 4):
            yield _unparsed(start, end)


def _read_time(context: Context, name: str, start: int, end: int) -> Iterator[Hit]:
    text, record = context.text[start:end], context.passage.record
    role = _DATE_ROLES.get(name)
    if record and record.fatal and name.startswith("end_"):
        role = Role.DEATH
    dates = list(find_dates(text, context.date_order))
    for first, last, value in dates:
        reason = "a calendar date" if value else "a date that is ambiguous or impossible"
        yield Hit(Kind.DATE, start + first, start + last, reason, 0.97, value, role, value is None)
    day = regex.search(r"(?<=^|\(|/\s?)-?\d{1,4}(?=\)|$)", text[dates[-1][1] if dates else 0 :])
    if day and (dates or name in DAY_FIELDS):
        first = start + (dates[-1][1] if dates else 0) + day.start()
        study_day = StudyDay(int(day[0]), beside_date=bool(dates))
        yield Hit(Kind.STUDY_DAY, first, first + len(day[0]), "a study day", 0.97, study_day, role)
    elif not dates and name in DATE_FIELDS and regex.search(r"\d{4}|\d[-/.]\w+[-/.]\d", text):
        yield _unparsed(start, end)


def _read_counted(name: str, unit: str, text: str) -> Iterator[tuple[Kind, int, int, MentionValue]]:
    if name in ("age", "height", "weight", "bmi"):
        kind = Kind(name)
        for found in matches(_QUANTITY, text):
            printed = found["unit"] or unit
            if name == "age":
                known = regex.match(r"(?i)y|mo|w|d", printed)
                value: MentionValue = age_of(
                    found["number"].replace(",", "."), printed if known else "y"
                )
            else:
                value = measure_of(kind, found["number"], printed)
            if value and not regex.search(r"(?:/m|\d[-–])$|^[^\d]{12}", text[: found.start()]):
                yield kind, *found.span("number"), value
                if "\n" not in text:
                    return
        return
    lookup = {
        "sex": [(Kind.SEX, lookups.people("sex", "stated"))],
        "country": [(Kind.COUNTRY, lookups.countries())],
    }.get(
        name, [(Kind.RACE, lookups.people("race")), (Kind.ETHNICITY, lookups.people("ethnicity"))]
    )
    code = {
        "sex": _SEX_CODES.get(text.lower()),
        "race": lookups.people("race_codes").whole(text)
        or lookups.people("race").whole(f"{text} descent"),
        "country": lookups.country_code(text) if name == "country" else None,
    }.get(name)
    if code:
        yield Kind(name), 0, len(text), code
        return
    for kind, listed in lookup:
        for first, last, term in listed.find(text):
            yield kind, first, last, term


def _unparsed(start: int, end: int) -> Hit:
    reason = "stands where an identifier is expected, but could not be read"
    return Hit(Kind.UNPARSED, start, end, reason, 0.5, doubtful=True)
