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
    suggested_fields,
)
from nlp_models.mentions import Hit, Kind, MentionValue, Role, StudyDay
from nlp_models.recognizers.ages import age_of
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.measures import NUMBER, measure_of
from nlp_models.recognizers.staff import DEGREE
from nlp_models.text import Match, compiled, matches
from nlp_models.values import fields_for, fits
from nlp_models.vocabulary import lookups

_LABEL = compiled(
    r"(?<=^|[\t\n]|[.,;:(|]\s?)\p{L}(?:[\p{L}\d '/#.°º-]|\([^():]*\)"
    r"|\[[^]:]*\]){0,50}?(?:\s?[:=]\s?\t?|\s?\t|(?P<dash>\s[-–]\s))"
)
_LATER_LABEL = compiled(
    r"(?<=\s)(?<![:=]\s)(?=\p{Lu})(?:\p{Lu}[\p{L}/]*)(?:\s[\p{L}/]+){0,2}(?:\s?\([^():]*\))?[:=]\s?"
)
_VALUE_END = compiled(
    r"[\t\n;|]|(?<!\b(?:Dr|Prof|St|Mrs?|Ms|\p{Lu}))\.(?:\s(?!Dr\b)|$)|(?<!\([^()]*)\)|$"
)
_UNEXPLAINED = compiled(r"(?<=^|\t)(?:[^\t\s]*\d[^\t\s]*|\p{Lu}{1,3})(?=\t|$)")
_SEPARATOR = compiled(r"[:=\t]|\s[-–]\s")
_DEGREES = compiled(rf"(?:,?\s{DEGREE})+$")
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
_SEX_CODES = {
    **dict.fromkeys(["f", "w", "fem", "fem.", "feminine"], "F"),
    **dict.fromkeys(["m", "masc", "masc.", "masculine"], "M"),
}
_COUNTED = ("age", "sex", "race", "ethnicity", "country", "height", "weight", "bmi")
_QUANTITY = compiled(rf"{NUMBER}\s?(?P<unit>\p{{L}}*)")


def find_fields(context: Context) -> Iterator[Hit]:
    passage = context.passage
    if passage.fields:
        yield from _read_value(context, passage.fields, 0, len(passage.text))
        if OTHER not in passage.fields:
            return
    if is_row_of_a_person(passage):
        yield from (_unparsed(*cell.span()) for cell in _UNEXPLAINED.finditer(passage.text))
    for label, start, end in _labelled_values(passage.text):
        value = passage.text[start:end]
        if value.endswith(":") or (fields_of(value) and value.lower() != "other"):
            continue
        fields = fields_for(label, [value])
        if not fields and ", " in value:
            end = start + value.index(", ")
            fields = fields_for(label, [passage.text[start:end]])
        if fields:
            yield from _read_value(context, fields, start, end)


def _labelled_values(text: str) -> Iterator[tuple[str, int, int]]:
    """Each label that may be one of ours, and the extent of its value."""
    if not _SEPARATOR.search(text):
        return
    labels = {found.end(): found for found in matches(_LATER_LABEL, text)}
    for found in _LABEL.finditer(text, overlapped=True):
        label = _bare(found)
        if fields_of(label) or (suggested_fields(label) and found.end() not in labels):
            labels[found.end()] = found
    starts = sorted(found.start() for found in labels.values())
    for start, found in labels.items():
        stop = _VALUE_END.search(text[start:])  # blind to a bracket before the label
        end = min([start + (stop.start() if stop else 0), *(at for at in starts if at > start)])
        value, label = text[start:end].rstrip(" ,"), _bare(found)
        # A dash is ordinary punctuation too, so the value has to bear the label out.
        first = value.partition(", ")[0]
        if not found.groupdict().get("dash"):
            yield label, start, start + len(value)
        elif first and any(fits(f, first) for f in (*fields_of(label), *suggested_fields(label))):
            yield label, start, start + len(first)


def _bare(label: Match) -> str:
    return label[0].strip(" \t:=-–")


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
    if name == "name":
        end = start + len(_DEGREES.sub("", text))
    if name in _WHOLE:
        if name == "site" and fits("place", text) and not any(map(str.isdigit, text)):
            yield Hit(Kind.PLACE, start, end, "its label says what it is", 0.92)
        elif name != "site" or any(map(str.isdigit, text)) or context.passage.fields:
            value = text if name == "site" else None
            yield Hit(_WHOLE[name], start, end, "its label says what it is", 0.92, value)
    elif name == "unexplained":
        yield _unparsed(start, end)
    elif name in DATE_FIELDS | DAY_FIELDS:
        yield from _read_time(context, name, start, end)
    elif name in _COUNTED:
        found = list(_read_counted(name, unit, text))
        if name == "race" and found and _is_one_race(text, found):
            found = [(Kind.RACE, 0, len(text), found[0][3])]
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
        "race": lookups.people("race_codes").whole(text.upper() if len(text) < 3 else text)
        or lookups.people("race").whole(f"{text} descent"),
        "country": lookups.country_code(text) if name == "country" else None,
    }.get(name)
    if code:
        yield Kind(name), 0, len(text), code
        return
    for kind, listed in lookup:
        for first, last, term in listed.find(text):
            yield kind, first, last, term


def _is_one_race(text: str, found: list[tuple[Kind, int, int, MentionValue]]) -> bool:
    """As in "Asian - Japanese heritage", whose further words must go with the first."""
    same = {(kind, value) for kind, _, _, value in found} == {(Kind.RACE, found[0][3])}
    return same and found[0][1] == 0 and not regex.search(r"[\d,;]", text) and len(text) < 70


def _unparsed(start: int, end: int) -> Hit:
    reason = "stands where an identifier is expected, but could not be read"
    return Hit(Kind.UNPARSED, start, end, reason, 0.5, doubtful=True)
