"""Dates in forms that we cannot read. They are known by their outline or their place, and go."""

from collections.abc import Iterator, Sequence

import regex

from nlp_models.dates import MONTH_NAMES, UNIT
from nlp_models.mentions import CalendarDate, Hit
from nlp_models.recognizers.date_outlines import date_outlines
from nlp_models.text import Match, compiled, matches
from nlp_models.vocabulary import any_of, load

_CALENDAR = load("calendar")
_SHORT_MONTH = "|".join(name[:3] for name in MONTH_NAMES)
_FOREIGN_MONTH = any_of(_CALENDAR["foreign_months"])
_MONTH = rf"(?i:{'|'.join(MONTH_NAMES)}|Sept|{_SHORT_MONTH})"
_DAY = r"(?:[12]\d|3[01]|0?[1-9])"
_ORDINAL = (
    r"(?:(?:twenty|thirty)[-\s]?)?(?:first|second|third|(?:four|fif|six|seven|eigh|nin)th)"
    r"|(?:ten|eleven|twelf|(?:thir|four|fif|six|seven|eigh|nine)teen|twentie|thirtie)th"
)
_START = r"(?<![\w./]|(?<!\d[./]\d+)-)"
_END = rf"(?![^\W_г]|[./,]\d|-\d(?!\d?[./]\d)|{UNIT})г?"
_THREE_NUMBERS = compiled(
    rf"{_START}(?:'|[RHS]\.?)?(?P<part>\d{{1,4}})(?P<gap>\s?[-/|_]\s?|\.\s?)(?P<part>\d\d?)(?P=gap)"
    rf"(?P<part>\d{{1,4}}){_END}"
)
_NUMBERED = compiled(
    r"(?ri)\b(?:sections?|tables?|listings?|appendi\w+|figures?|annex|version|v|meddra|ctcae|see|chapter|item"
    r"|criteri\w+|scores?|apgar|days|doses?|dos(?:ed|age|ing)|regimen|schedule|weeks|cycles|nos?)\b[.:]?\s?(?:[\d.]+(?:,|,?\s(?:and|or|to))\s)*$"
)
# A heading has a subject's ID in it, or at least no full stop, unlike an entry in a chronology.
_SECTION = compiled(r"(?<=^|\n)[\d.]+\s(?:[^\n]*(?:\d{3}|\.\s?\.)|[^\n\t.]+(?:\n|$))")
_WHEN = (
    r"(?i:\b(?:on|since|until|till|dated|(?:from|to|by|in)(?=\s(?:'|\d{6}|\d{4}\.)))\s(?:the\s)?)"
)
_FORMS = [
    compiled(form)
    for form in (
        rf"(?<={_WHEN})(?:(?=\d\d.\d\d){_DAY}[-\s]{_DAY}(?:\s\d\d)?(?!\s(?:of|\w+s|consecutive)\b(?<!was))|'\d\d"
        rf"|{_DAY}\.(?:{_DAY}|[IVX]{{1,4}})(?=\.)|\d\d[0-3]\d[0-3]\d|(?:19|20)\d\d(?:\.?[01]\d|\.\d)){_END}",
        rf"(?<=\b(?i:on|since|until)\sthe\s)(?:{_DAY}(?:st|nd|rd|th))(?=\s(?:s?he|the|and|at|when|with)\b)",
        rf"\b(?:(?:19|20)\d\d-?(?:Q[1-4]|W[0-5]\d)|(?:[1-4]Q|Q[1-4][/'])(?:19|20)?\d\d){_END}",
        rf"(?<=\d/\d\d?\s?[-–]\s?|\d\.\d\d?\s?[-–]\s?)\d\d?([/.])\d\d?\1\d\d{_END}",
        rf"{_START}(?:19|20)\d\d\.\s[01]\d{_END}",
        rf"\b(?:{_ORDINAL})\s(?:day\s)?of\s(?=\p{{Lu}}){_MONTH}\b",
        rf"\b(?=\p{{Lu}}){_MONTH}\s(?:the\s)?(?:{_ORDINAL})\b",
        rf"(?<={_WHEN})(?:{_DAY}(?:er)?\.?\s(?:de\s)?(?:{_MONTH}|(?i:{_FOREIGN_MONTH}))\b(?:\s\d\d{_END})?)",
    )
]
_IN_A_CELL = compiled(r"(?m)^(?:[0-3]\d\ [01]\d\ \d\d|[0-3]\d\.[01]\d\.)(?=$|\s?[-–])")
_WEEKDAY = r"(?:Mon|Tues?|Wed|Thu(?:rs?)?|Fri|Sat|Sun)"
_LEFT_BEFORE = compiled(
    rf"(?r)(?<![\w./,:-]|(?i:day|week|visit|cycle|grade|dose)s?\s(?<!the\sdays\s))"
    rf"(?:(?P<rest>{_WEEKDAY})\.?,?\s|(?P<rest>{_DAY})(?:st|nd|rd|th)?(?:\s?[-–&]\s?|\sor\s)"
    rf"|(?<=\b(?i:on)\s)(?P<rest>{_DAY}),\s)$"
)
_LEFT_AFTER = compiled(rf"(?:[-/'.]|\s')(?P<rest>\d\d?)(?![\w:]|[./-]\d|{UNIT})")
_ISO_RANGE_END = compiled(r"(?<=\d{4}-\d\d-\d\d)/(?P<rest>[0-3]\d)(?![\w:/-])")
_YEAR_AFTER = compiled(rf"\s(?P<rest>\d\d)(?![\w:%]|[.,/-]\d|{UNIT})")


def odd_dates(text: str, dates: Sequence[Hit], *, in_listing: bool) -> Iterator[tuple[int, int]]:
    """Further dates, and the parts that the `dates` already found leave standing beside them.

    In a listing, the number after a date and a slash is its study day.
    """
    spans = [found.span() for form in _FORMS for found in matches(form, text)]
    threes = matches(_THREE_NUMBERS, text)
    spans += [found.span() for found in threes if _may_be_a_date(found, in_listing)]
    spans += [found.span() for found in matches(_IN_A_CELL, text)] if in_listing else []
    read = [d for d in dates if isinstance(d.value, CalendarDate) and d.value.complete]
    spans += date_outlines(_masked(text, read))
    for date in dates:
        whole = isinstance(date.value, CalendarDate) and date.value.year is not None
        beside = [
            _LEFT_BEFORE.search(text, 0, date.start),
            None if whole else _LEFT_AFTER.match(text, date.end),
            _ISO_RANGE_END.match(text, date.end) if not in_listing else None,
            None if whole or not date.value else _YEAR_AFTER.match(text, date.end),
        ]
        spans += [found.span("rest") for found in beside if found]
    return (s for s in spans if not any(d.start <= s[0] and s[1] <= d.end for d in dates))


def _may_be_a_date(found: Match, in_listing: bool) -> bool:
    """With its year at either end, in any calendar."""
    first, middle, last = parts = found.captures("part")
    pairs = [(int(a), int(b)) for a, b, year in ((first, middle, last), (middle, last, first))
             if len(year) > 1 or found[0][0].isalpha()]  # fmt: skip
    if not any(0 < min(pair) <= 12 and max(pair) <= 31 for pair in pairs):
        return False
    text, start = found.string, found.start()
    if regex.search(rf"(?r){_WHEN}$", text[:start]):
        return True
    dated = any(regex.fullmatch(r"(?:19|20)\d\d", part) for part in parts)
    numbers_section = not in_listing and _SECTION.match(text, start)
    plain = found["gap"] in "./-" and not numbers_section and len(found[0]) > 5
    return dated or (plain and not _NUMBERED.search(text, 0, start))


def _masked(text: str, dates: Sequence[Hit]) -> str:
    """So that no outline borrows a part of a date that has been read."""
    for date in dates:
        text = text[: date.start] + "~" * (date.end - date.start) + text[date.end :]
    return text
