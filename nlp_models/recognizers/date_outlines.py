"""A day, a month and a year in any order and spelling, where some part shows that it is a date."""

from collections.abc import Iterator

from nlp_models.dates import MONTH_NAMES, UNIT
from nlp_models.text import Match, compiled, matches

_NAMES = "|".join([*MONTH_NAMES, "Sept", *(name[:3] for name in MONTH_NAMES)])
_UNKNOWN = r"(?P<unknown>UNKN?|U[NK]|N[KD]|XXX?X?|un?k|nk|xx|--?|\?\?)"
_DAY = rf"(?:(?:[12]\d|3[01]|0?[1-9])(?:st|nd|rd|th)?|{_UNKNOWN})"
_MONTH = rf"(?:(?P<name>(?i:{_NAMES}))\.?|1[0-2]|0?[1-9]|(?P<roman>[IVX]{{1,4}})|{_UNKNOWN})"
_YEAR = r"(?:(?P<year>(?:19[2-9]|20[0-3])\d(?<!\b1/2000)|'\d\d)|\d\d)"
_GAP = r"(?P<gap>[-/_]|\.\ ?|\ |(?<=\p{L})(?=['\d?-]|U|X)|(?<=[\d?-])(?=\p{L}))"
_LAST_GAP = rf"(?:{_GAP}|(?P<gap>,\ ))"
_WHOLE = (
    rf"(?:{_DAY}{_GAP}{_MONTH}|{_MONTH}{_GAP}{_DAY}){_LAST_GAP}{_YEAR}"
    rf"|{_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}"
)
_PARTIAL = rf"{_MONTH}(?:{_LAST_GAP}{_YEAR}|{_GAP}{_DAY})|(?:{_YEAR}|{_DAY}){_GAP}{_MONTH}"
_DIGIT_NEAR = r"(?=\D{0,20}+\d)"  # which most words fail, and far sooner than the rest
_OUTLINES = [
    compiled(rf"(?<![\w./-]){_DIGIT_NEAR}(?:{form})(?![^\W_]|[-/.,:]\d|{UNIT})")
    for form in (_WHOLE, _PARTIAL)
]


def date_outlines(text: str) -> Iterator[tuple[int, int]]:
    for outline in _OUTLINES:
        for found in matches(outline, text):
            if _is_telling(found):
                yield found.start(), found.end() - found[0].endswith(".")


def _is_telling(found: Match) -> bool:
    """Bare small numbers are not, since doses, ratios and scores look the same."""
    gaps, name = found.captures("gap"), found["name"]
    whole, tight = len(gaps) == 2, not any(" " in gap for gap in gaps)
    if not any(map(str.isdigit, found[0])):
        return False
    if name:  # "may" and "mar" are words too
        spaced = ", " not in gaps and (name[0].isupper() or name not in ("may", "mar", "march"))
        return whole or tight or bool(found["year"]) or (spaced and ". " not in gaps)
    alike = len(set(gaps)) == 1 and gaps[0] != ", "
    unknown = [part for part in found.captures("unknown") if part != "-" or "-" not in gaps]
    if found["year"]:
        return alike and (whole or (tight and "-" not in found.captures("unknown")))
    return whole and alike and tight and bool(unknown or found["roman"])
