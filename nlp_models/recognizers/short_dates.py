"""Dates of two numbers, such as "5/13" or "06.04", told apart from ratios and decimals."""

from collections.abc import Iterator

import regex

from nlp_models.dates import UNIT
from nlp_models.text import Match, compiled, matches

_PAIR = compiled(
    r"(?<![\w/.,:<>=×^*]|\p{L}-|\d{3}-|-\d\d-)(?P<first>\d\d?)(?P<mark>[/.])(?P<second>\d\d?)"
    rf"(?![\w/]|[.,:]\d|\s?°|{UNIT})"
)
_ON_A_DAY = compiled(
    r"(?ri)(?:\b(?:on|since|until|till|dated|dating\sfrom|during|through|thru|home|admitted|discharged|labs|started|stopped|seen|diagnosed|dx)\s(?:the\s(?:day\s)?)?"
    r"|\b(?:day|morning|evening|night|later|week)\s\()$"
)
_PERHAPS_A_DAY = compiled(r"(?ri)\b(?:from|to|by|of|for|between|and|in)\s$")
_RANGE = compiled(r"\s?(?:[-–~]|to|till|until|through)\s?\d\d?[/.]\d")
_OPENS_ENTRY = compiled(r"(?<=^|\n|\.\s)\d\d?/\d\d?:\s")
_IN_RANGE = compiled(r"(?r)\d[/.]\d\d?\s?(?:[-–~]|to|till|until|through)\s?$")
_RATIO = compiled(
    r"(?i)\b(?:strength|power|scor\w+|scale|grad\w+|murmur|pain|acuity|vision|nodes?|cores?|reflex\w*|apgar|tit(?:er|re)s?"
    r"|ratio|mmse|moca|gcs|mrc|vas|nrs|[bu]cva|va|bp|pressure|pulses?|segments?|vertebra\w*|discs?|types?|eyes?|intensity|severity"
    r"|weakness|muscles?|motor|limbs?|extremit\w+|rated|dose[ds]?|tablets?|bottles?|cultures?|points?|occasions|visits|cycles?|phase|days?\s(?=\d))\b"
)
_SCALES = frozenset([2, 3, 4, 5, 6, 10, 15, 20, 30])
_REACH = 30


def short_dates(text: str) -> Iterator[tuple[int, int]]:
    """Where one pair is plainly a date, a doubtful one beside it is taken for one too."""
    judged = [(found.span(), _is_date(found)) for found in matches(_PAIR, text)]
    habit = any(verdict for _, verdict in judged)
    return (span for span, verdict in judged if verdict or (habit and verdict is None))


def _is_date(found: Match) -> bool | None:
    """None if it could as well be a ratio."""
    text, (start, end) = found.string, found.span()
    first, second = int(found["first"]), int(found["second"])
    padded = [number for number in (found["first"], found["second"]) if number[0] == "0"]
    if not (0 < first <= 31 and 0 < min(first, second) <= 12) or (first > 12 and second > 31):
        return False
    on_a_day = bool(_ON_A_DAY.search(text, 0, start) or _OPENS_ENTRY.match(text, start))
    ranged = _RANGE.match(text, end) or _IN_RANGE.search(text, 0, start)
    if found["mark"] == ".":
        dotted = text.startswith(".", end) and not regex.match(r"\.(?:\s\p{Lu}|\s?$)", text[end:])
        before_date = regex.match(r"\s?(?:[-–~]|to|till|until)\s?\d\d\.\d\d\.\d", text[end:])
        plain = (len(found[0]) == 5 or (on_a_day and bool(padded))) and second <= 31
        return plain and bool(on_a_day or dotted or before_date or found["first"][0] == "0")
    if regex.match(r"\s(?:of|occasions|days|visits)\b", text[end:]):
        return False
    if on_a_day or padded:
        return True
    around = text[max(0, start - _REACH) : start].rpartition(". ")[2] + text[end : end + 25]
    if _RATIO.search(around):
        return False
    could_be_share = first == second or (first < second and second in _SCALES)
    led = ranged or _PERHAPS_A_DAY.search(text, 0, start)
    return (
        True
        if (led and second > 5 and first != second) or not (could_be_share or second > 31)
        else None
    )
