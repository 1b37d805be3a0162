"""Calendar dates: what a rule matched, as a value and as a format to print another in."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from enum import Enum, auto

from nlp_models.mentions import CalendarDate
from nlp_models.rules import engine
from nlp_models.rules.atoms import Match
from nlp_models.vocabulary import load, terms

MONTH_NAMES = terms(load("words")["month_word"])[:12]
_NUMBER_OF = {name[:3].lower(): number for number, name in enumerate(MONTH_NAMES, 1)}
_MAY_BE_NUMERIC = re.compile(r"[-/.](?:\d\d?|[A-Za-z]{3})[-/.]\d\d")
_NUMERIC = re.compile(r"(?<![\w/.-])(\d\d?)([-/.])(\d\d?)\2((?:19|20)?\d\d)(?![\w/-]|\.\d)")
_SHORT_ENDS = re.compile(r"(?<![\w/.-])(\d\d)[-/.](?:\d\d|[A-Za-z]{3})[-/.](\d\d)(?![\w/-]|\.\d)")
_MANY_YEARS = 12
_PARTS = ("day", "ordinal", "month", "name", "year", "first", "second")


class Order(Enum):
    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    YEAR_FIRST = auto()  # even with two digits, as in 21-Mar-15; such dates are not read


def order_evidence(texts: Iterable[str]) -> Order | None:
    """The order of day and month, if the dates that allow only one reading all agree."""
    seen = set()
    ends: list[tuple[str, str]] = []
    for text in filter(_MAY_BE_NUMERIC.search, texts):
        ends += _SHORT_ENDS.findall(text)
        for first, gap, second, year in _NUMERIC.findall(text):
            if len(year) == 2 and gap != "/" and len(first + second) < 4:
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


def find_dates(text: str, order: Order | None) -> Iterator[tuple[int, int, CalendarDate | None]]:
    """Each date's extent and value. Of two that overlap, the longer one counts."""
    done = 0
    for found in sorted(engine.find("date", text), key=lambda found: (found.start, -found.end)):
        if found.match and found.start >= done:
            yield found.start, (done := found.end), read_date(found.match, order)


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


def read_date(match: Match, order: Order | None) -> CalendarDate | None:
    """None if it is ambiguous or impossible."""
    parts = {name: text for name in _PARTS if (text := match.groupdict().get(name))}
    day_group, month_group = "day", "month"
    if order is Order.YEAR_FIRST:
        if len(parts.get("year", "")) == 2 and parts.keys() & {"day", "first"}:
            return None
        order = None
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        if first > 12 or second > 12:
            order = Order.DAY_FIRST if first > 12 else Order.MONTH_FIRST
        elif order is None and first != second:
            return None
        day_first = order is not Order.MONTH_FIRST
        day_group, month_group = ("first", "second") if day_first else ("second", "first")
    year, month, day = (
        int(parts[name]) if name in parts else None for name in ("year", month_group, day_group)
    )
    if "name" in parts:
        month = _NUMBER_OF[parts["name"][:3].lower()]
    if year is not None and year < 100:
        year += 2000 if year <= date.today().year % 100 + 1 else 1900
    return _checked(year, month, day, _form(match, parts, day_group, month_group))


def _checked(
    year: int | None, month: int | None, day: int | None, form: str
) -> CalendarDate | None:
    try:
        date(year or 2000, month or 1, day or 1)
    except ValueError:
        return None
    return CalendarDate(year, month, day, form)


def _form(found: Match, parts: dict[str, str], day_group: str, month_group: str) -> str:
    """The printed text with a format field in place of each part.

    A two-digit day may or may not be padded. It is taken as padded wherever the style usually is,
    so that the width of the new date says nothing of the old one.
    """
    name = parts.get("name", "")
    long_name = len(name) > 4 or name.lower() in ("june", "july")
    long_name |= name == "May" and " " in found[0]
    numbers = [parts[group] for group in (day_group, month_group) if group in parts]
    padded = any(n.startswith("0") for n in numbers) or (
        not long_name and all(len(n) == 2 for n in numbers)
    )
    name_field = "Month" if long_name else "Mon"
    fields = {
        day_group: "dd" if padded else "d",
        month_group: "mm" if padded else "m",
        "ordinal": "th",
        "name": name_field.upper() if name.isupper() else name_field,
        "year": "yy" if len(parts.get("year", "")) == 2 else "yyyy",
    }
    form, at = "", found.start()
    for group in sorted(fields.keys() & parts.keys(), key=found.start):
        form += f"{found.string[at : found.start(group)]}{{{fields[group]}}}"
        at = found.end(group)
    return " ".join((form + found.string[at : found.end()]).split())
