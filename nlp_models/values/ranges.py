"""Ranges of age and size, as headings and tables print them: "18 to <65", "75 or older"."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from nlp_models.mentions import Range
from nlp_models.rules.atoms import compiled

_UNIT = r"(?: [\s-]? (?P<unit> y (?:ea)? r? s? | months? | mo | kg (?: /m. )? | cm ) (?! \p{L} ) )?"
_EDGE = r"(?<! [\d.] ) (?P<{}> \d{{1,3}} (?: \.\d )? ) (?! \.? \d )"
_LOW, _HIGH = (_EDGE.format(name) + _UNIT for name in ("low", "high"))
_FROM = r"""(?: >\s?= | ≥ | \b at \s least | (?P<above> > | \b (?: over | above | (?: older
  | more | greater ) \s than ) ) )"""
_TO = r"""(?: <\s?= | ≤ | \b (?: up \s to | at \s most ) | (?P<below> < | \b (?: under
  | below | (?: younger | less ) \s than ) ) )"""
_AGE_OF = r"\s? (?: (?: the \s )? age \s (?: of \s )? )?"
_OLD = r"(?: \s (?: of \s age | old ) )?"
_RANGE = rf"""(?: {_FROM} \s? | \b between \s )? {_LOW} \s? (?: [-–] | to | and
    | , (?= \s? [<≤] ) ) \s? {_TO}? \s? {_HIGH}
  | {_LOW} {_OLD} (?: \s? \+ | \s (?: or | and ) \s (?: older | over | above | more ) ) {_UNIT}
  | {_HIGH} {_OLD} \s (?: or | and ) \s (?: younger | under | below | less )
  | {_FROM} {_AGE_OF} {_LOW} | {_TO} {_AGE_OF} {_HIGH}"""


class Printed(NamedTuple):
    start: int
    end: int
    unit: str
    as_age: Range
    as_size: Range


def find_ranges(text: str) -> Iterator[Printed]:
    for found in compiled(_RANGE).finditer(text):
        low, high = float(found["low"] or 0), float(found["high"] or math.inf)
        above, below, unit = bool(found["above"]), bool(found["below"]), found["unit"] or ""
        months = 1 if unit.lower().startswith("m") else 12
        as_age = Range((low + above) * months, (high + 1 - below) * months - 1)
        as_size = Range(round(low + 0.1 * above, 1), round(high - 0.1 * below, 1))
        if low < high:
            yield Printed(*found.span(), unit.lower(), as_age, as_size)
