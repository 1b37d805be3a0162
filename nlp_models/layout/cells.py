"""What a cell looks like, before anything is known of its column."""

import re
from enum import Enum, auto
from functools import lru_cache

from nlp_models.rules.atoms import compiled

_NUMBER = re.compile(r"[<>≤≥]?=?\s?[-+−]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?\*?")
_STATISTIC = re.compile(
    r"""[-+]?[\d.]+(?:/\s?\d+)?\s*[(\[]\s*[<>]?-?(?:\d*\.\d+|\d+\s?%|100\b).*
      | .*\b[Nn]\s?=\s?\d.* | \(\s*-?[\d.]+\s*[,;]\s*-?[\d.]+\) | [\d.]+\s?±.*
      | (?:0|[1-9]\d?)/[1-9]?\d(?!\d) | 0/\d+ | -?\d+\.\d+(?:\s+-?[\d.]+)+""",
    re.VERBOSE | re.DOTALL,
)
_CODE = re.compile(
    r"#?(?!\d{1,3}\.\d+\s)(?=(?:\S*?\d){3}|\d+-(?!\S)|\S*[^\W\d]{2}[-/_]\d+[-/_]\w)[^\W_]+(?:[-/._][^\W_]+)*-?(?![^\s(,;*])"
)
_PACKED = re.compile(
    r"\d\d?\s?[/(, ]\s?(?:[MF]|(?i:(?:fe)?male))\b|(?:[MF]|(?i:(?:fe)?male))\s?[/(, ]\s?\d"
)
_KEYED = re.compile(r"(?![^:]*\([^:)]*:)[^\W_][^:\n]{1,45}:(?!\S)")


class Look(Enum):
    WORDS = auto()
    NUMBER = auto()
    STATISTIC = auto()
    DATE = auto()
    CODE = auto()
    AGE_AND_SEX = auto()


@lru_cache(maxsize=16384)
def look_of(text: str) -> Look:
    if not any(map(str.isdecimal, text)):
        return Look.WORDS
    if _STATISTIC.fullmatch(text):
        return Look.STATISTIC
    if compiled(r"(?: {unknown} [-/]? )? (?: {date_like} | {partial_date} )").match(text):
        return Look.DATE
    if _NUMBER.fullmatch(text):
        return Look.NUMBER
    if _PACKED.match(text):
        return Look.AGE_AND_SEX
    return Look.CODE if _CODE.match(text) else Look.WORDS


def is_value(text: str) -> bool:
    """A label may give the size of its group."""
    return look_of(text) is not Look.WORDS and not compiled("{group_size}").search(text)


def is_code(text: str) -> bool:
    """Or a number that is too long, or too padded, to be a count."""
    return look_of(text) is Look.CODE or compiled("{bare_key}").fullmatch(text) is not None


def is_sex(text: str) -> bool:
    return compiled("{sex} | [mf]").fullmatch(text) is not None


def is_keyed(text: str) -> bool:
    """It begins with a label and a colon."""
    return _KEYED.match(text) is not None
