"""Where a word may be split at the end of a line."""

import re
from typing import Literal

Breaks = Literal["spaces", "hyphens", "syllables", "cell"]

_HYPHEN = r"(?<=\w[-–])(?=\w)"
# Between two consonants that are not one sound, or before "-tion". Cruder than a dictionary, but
# it needs none and its breaks look like a word processor's.
_SYLLABLE = (
    r"(?<=[A-Za-z][aeiou][bcdfglmnprst])(?=[bcdfgmnpstv][aeiou][a-z]{2})(?!tion)"
    r"|(?<=[a-z]{4})(?=tion)"
)
_POINTS: dict[Breaks, re.Pattern[str]] = {
    "hyphens": re.compile(_HYPHEN),
    "syllables": re.compile(f"{_HYPHEN}|{_SYLLABLE}"),
    "cell": re.compile(r"(?<=\w[-/])(?=\w)"),
}


def break_points(word: str, breaks: Breaks) -> list[int]:
    return [] if breaks == "spaces" else [m.start() for m in _POINTS[breaks].finditer(word)]
