"""Calendar dates in the forms that sponsors and investigators write."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from enum import Enum, auto
from functools import lru_cache

import regex

from nlp_models.mentions import CalendarDate
from nlp_models.text import Match, compiled, matches, occurs
from nlp_models.vocabulary import load, terms

MONTH_NAMES = terms(load("calendar")["months"])
_NUMBER_OF = {name[:3].lower(): number for number, name in enumerate(MONTH_NAMES, 1)}
_NAMES = "|".join([*MONTH_NAMES, "Sept", *(name[:3] for name in MONTH_NAMES)])

_UNKNOWN = r"(?:nk|un?k|xx|UNKN?|UN|UK|N[KDA]|XX+|UU+|\?\?+|--+|00)"
_DAY_NUMBER = r"(?:[12]\d|3[01]|0?[1-9])"
_DAY = rf"(?P<day>{_DAY_NUMBER})(?:(?P<ordinal>(?i:st|nd|rd|th))|[»\"](?=\s))?"
_NAME = rf"(?P<name>(?i:{_NAMES}))(?!\p{{L}})"
_CAPITAL_NAME = rf"(?=\p{{Lu}}){_NAME}"
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_MONTH = r"(?P<month>1[0-2]|0?[1-9])"
_GAP = r"(?:\s?[-/.–]\s?|\s)?"
UNIT = (
    r"(?:\s?(?:%|×|x\s?10|[mµμunpk]?(?:g|L|l|mol|m|IU|U|Eq|Gy)\b(?!-\p{L}{3})|cc\b|mcg|gm?s?\b|cGy|mmHg|kcal|ms\b|cells|copies"
    r"|units?\b|/\s?(?:[mµμud]?[lL]|mm|min|h)|(?:min(?:ute)?|h(?:ou)?r?|day|week|month|year)s?\b))"
)
_NUMERIC = rf"(?P<first>{_DAY_NUMBER})(?P<gap>[-/.])\s?(?P<second>{_DAY_NUMBER})(?P=gap)\s?"
# These cannot be anything else, so they count even after a slash or a dash, as in a range.
_UNMISTAKABLE = [
    rf"(?:{_DAY}|{_UNKNOWN})(?:\sof\s|{_GAP}){_NAME}[.']?(?:\sof\s|,?\s|,|{_GAP}){_YEAR}",
    rf"(?:{_DAY}|{_UNKNOWN})(?P<gap>[-/.]?){_NAME}(?P=gap)(?P<year>\d\d)",
    rf"{_NAME}\.?{_GAP}(?:the\s)?{_DAY}(?:,\s?|\sof\s|[-/\s]){_YEAR}",
    rf"{_YEAR}(?P<gap>[-/.–])(?:{_MONTH}|{_UNKNOWN})(?P=gap)\s?(?:{_DAY}|{_UNKNOWN})",
    rf"{_YEAR}{_GAP}{_NAME}{_GAP}(?:{_DAY}|{_UNKNOWN})",
    rf"{_YEAR}[-/]{_NAME}",
    rf"(?<!\d\.){_NUMERIC}{_YEAR}",
    rf"(?:{_UNKNOWN}|\d\d?){_GAP}{_UNKNOWN}{_GAP}{_YEAR}",
    rf"{_DAY}\s{_CAPITAL_NAME}\s'?(?P<year>\d\d)(?!{UNIT}|:\d)",
    rf"{_NAME}\.?(?:,?\s|\sof\s|{_GAP}){_YEAR}",
    rf"{_DAY}(?:\sof\s|{_GAP}){_CAPITAL_NAME}",
    rf"{_CAPITAL_NAME}(?:-|\s?')(?P<year>\d\d)",
    rf"{_CAPITAL_NAME}\.?\s(?:the\s)?{_DAY}(?!{UNIT})",
]
# These could be part of a longer number, so they have to stand alone.
_STANDING_ALONE = [
    r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>0[1-9]|[12]\d|3[01])",
    rf"(?!\d\d?\.){_NUMERIC}'?(?P<year>\d\d)(?!{UNIT})",
    rf"(?P<first>[0-3]\d)\.(?P<second>[0-3]\d)\.'?(?P<year>\d\d)(?!{UNIT})",
    r"(?P<day>0[1-9]|[12]\d|3[01])\.(?P<month>0[1-9]|1[0-2])\.(?=[-–,;)]|\s\P{Lu})",
    rf"(?:{_UNKNOWN}[-/.])?{_MONTH}[/.-]{_YEAR}(?!{UNIT})(?<!\b1/\d{{4}}|\b\d[.-]\d{{4}})",
    rf"{_YEAR}[-/](?P<month>0[1-9]|1[0-2])(?!-?\d)",
]
_DATE = compiled(
    r"(?=[\d?JFMASONDUXjfmasondux-])(?<![^\W_])(?=\D{0,30}+\d)"  # quick ways to fail
    rf"(?:(?:{'|'.join(_UNMISTAKABLE)})(?![\d\p{{Ll}}])"
    rf"|(?<![/.]|\d[-:](?<!\d\d/\d\d-))(?:{'|'.join(_STANDING_ALONE)})(?![\d\p{{Ll}}]|[/.]\d))"
)
_SHORT_ENDS = compiled(r"(?<![\w/.-])(\d\d)[-/.](?:\d\d|[A-Za-z]{3})[-/.](\d\d)(?![\w/-]|\.\d)")
_MANY_YEARS = 12
_MAY_BE_NUMERIC = re.compile(r"[-/.](?:\d\d?|[A-Za-z]{3})[-/.]\d\d")
_MAY_BE_DATE = compiled(r"\d")
_RANGE_START = compiled(
    rf"(?r)(?<=(?P<from>(?i:from|between)\s(?:the\s)?)?)(?<![\w/.-]|(?i:day|week|visit|cycle|grade)s?\s){_DAY}\.?(?:\s?[-–/&]\s?|\s(?:to|and|until|till|through|up\sto(?:\sand\sincluding)?)\s)$"
)
_MONTH_FIRST_RANGE = compiled(
    rf"\b{_CAPITAL_NAME}\.?\s(?P<from>{_DAY_NUMBER})(?:\s?[-–]\s?|\s(?:to|and|through)\s)"
    rf"(?P<to>{_DAY_NUMBER},?\s{_YEAR})"
)


class Order(Enum):
    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    YEAR_FIRST = auto()  # even with two digits, as in 21-Mar-15; such dates are not read


def order_evidence(texts: Iterable[str]) -> Order | None:
    """The order of day and month, if the dates that allow only one reading all agree."""
    numeric = compiled(r"(?<![\w/.-])(\d\d?)([-/.])(\d\d?)\2((?:19|20)?\d\d)(?![\w/-]|\.\d)")
    seen = set()
    ends: list[tuple[str, str]] = []
    for text in filter(_MAY_BE_NUMERIC.search, texts):
        ends += _SHORT_ENDS.findall(text)
        for first, gap, second, year in numeric.findall(text):
            if len(year) == 2 and gap != "/":
                continue  # as likely a section number
            if 12 < int(first) <= 31 and 0 < int(second) <= 12:
                seen.add(Order.DAY_FIRST)
            elif 12 < int(second) <= 31 and 0 < int(first) <= 12:
                seen.add(Order.MONTH_FIRST)
    # A report has dates in a few years, but on most days of the month.
    firsts, lasts = ({pair[end] for pair in ends} for end in (0, 1))
    if len(lasts) > max(_MANY_YEARS, len(firsts)) and max(lasts) <= "31":
        return Order.YEAR_FIRST
    return seen.pop() if len(seen) == 1 else None


def is_date(text: str) -> bool:
    return _DATE.fullmatch(text) is not None


@lru_cache(maxsize=4096)  # the cells of tables recur
def has_date(text: str) -> bool:
    return bool(_MAY_BE_DATE.search(text) and occurs(_DATE, text))


def find_dates(text: str, order: Order | None) -> Iterator[tuple[int, int, CalendarDate | None]]:
    """Each date's extent and value. The value is None if it is ambiguous or impossible."""
    if not _MAY_BE_DATE.search(text):
        return
    for found in matches(_MONTH_FIRST_RANGE, text):
        year, month = int(found["year"]), _NUMBER_OF[found["name"][:3].lower()]
        last_day = int(regex.split(r"\D", found["to"])[0])
        form = "{Month} {d}, {yyyy}"
        yield found.start(), found.end("from"), _checked(year, month, int(found["from"]), form)
        yield *found.span("to"), _checked(year, month, last_day, form)
    for found in matches(_DATE, text):
        value = _read(found, order)
        yield *found.span(), value
        if value and value.day and value.form.startswith("{d"):
            earlier = _RANGE_START.search(text, max(0, found.start() - 30), found.start())
            plain = earlier and (found["name"] or "." in found[0] or earlier["from"])
            if earlier and plain and int(earlier["day"]) < value.day:
                end = earlier.end("ordinal" if earlier["ordinal"] else "day")
                end += text.startswith(".", end)
                yield earlier.start(), end, value._replace(day=int(earlier["day"]))


def print_date(day: date, form: str) -> str:
    name = MONTH_NAMES[day.month - 1]
    suffix = "th" if 10 < day.day < 14 else {1: "st", 2: "nd", 3: "rd"}.get(day.day % 10, "th")
    return form.format(
        d=day.day,
        dd=f"{day.day:02}",
        th=suffix,
        m=day.month,
        mm=f"{day.month:02}",
        yyyy=day.year,
        yy=f"{day.year % 100:02}",
        Month=name,
        MONTH=name.upper(),
        Mon=name[:3],
        MON=name[:3].upper(),
    )


def _read(found: Match, order: Order | None) -> CalendarDate | None:
    day_group, month_group = "day", "month"
    if order is Order.YEAR_FIRST:
        if len(found["year"] or "") == 2 and (found["day"] or found["first"]):
            return None
        order = None
    if found["first"]:
        first, second = int(found["first"]), int(found["second"])
        if first > 12 or second > 12:
            order = Order.DAY_FIRST if first > 12 else Order.MONTH_FIRST
        elif order is None and first != second:
            return None
        day_first = order is not Order.MONTH_FIRST
        day_group, month_group = ("first", "second") if day_first else ("second", "first")
    month = int(found[month_group]) if found[month_group] else None
    if found["name"]:
        month = _NUMBER_OF[found["name"][:3].lower()]
    year = int(found["year"]) if found["year"] else None
    if year is not None and year < 100:
        year += 2000 if year <= date.today().year % 100 + 1 else 1900
    day = int(found[day_group]) if found[day_group] else None
    return _checked(year, month, day, _form(found, day_group, month_group))


def _checked(
    year: int | None, month: int | None, day: int | None, form: str
) -> CalendarDate | None:
    try:
        date(year or 2000, month or 1, day or 1)
    except ValueError:
        return None
    return CalendarDate(year, month, day, form)


def _form(found: Match, day_group: str, month_group: str) -> str:
    """The printed text with a format field in place of each part.

    A two-digit day may or may not be padded. It is taken as padded wherever the style usually is,
    so that the width of the new date says nothing of the old one.
    """
    name = found["name"] or ""
    long_name = len(name) > 4 or name.lower() in ("june", "july")
    long_name |= name == "May" and " " in found[0]
    numbers = [found[group] for group in (day_group, month_group) if found[group]]
    padded = any(n.startswith("0") for n in numbers) or (
        not long_name and all(len(n) == 2 for n in numbers)
    )
    name_field = "Month" if long_name else "Mon"
    fields = {
        day_group: "dd" if padded else "d",
        month_group: "mm" if padded else "m",
        "ordinal": "th",
        "name": name_field.upper() if name.isupper() else name_field,
        "year": "yy" if len(found["year"] or "") == 2 else "yyyy",
    }
    form, at = "", found.start()
    for group in sorted((g for g in fields if found[g]), key=found.start):
        form += f"{found.string[at : found.start(group)]}{{{fields[group]}}}"
        at = found.end(group)
    return " ".join((form + found.string[at : found.end()]).split())
