"""Dates in a sponsor's formats."""

from collections.abc import Mapping
from datetime import date

from samples.content.mentions import MONTHS
from samples.house.spec import Dates
from samples.text import Kind, Text, identifier

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def print_date(day: date, pattern: str) -> str:
    month = MONTHS[day.month - 1]
    return pattern.format(
        d=day.day,
        dd=f"{day.day:02}",
        mm=f"{day.month:02}",
        Month=month,
        Mon=month[:3],
        MON=month[:3].upper(),
        yyyy=day.year,
        Weekday=_WEEKDAYS[day.weekday()],
    )


def date_fields(days: Mapping[str, date], dates: Dates, subject: str) -> dict[str, Text]:
    patterns = {"": dates.usual} | {f"_{name}": form for name, form in dates.forms.items()}
    return {
        name + suffix: identifier(Kind.DATE, print_date(day, pattern), subject)
        for name, day in days.items()
        for suffix, pattern in patterns.items()
    }


def range_start(first: date, last: date, dates: Dates, subject: str) -> Text:
    short = dates.same_month and (first.year, first.month) == (last.year, last.month)
    printed = print_date(first, dates.same_month if short else dates.usual)
    return identifier(Kind.DATE, printed, subject)
