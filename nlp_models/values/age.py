"""Ages, in completed months."""

import math

import regex
from text_to_num import text2num

from nlp_models.mentions import Age
from nlp_models.rules.atoms import Match

_MONTHS_IN = {"y": 12.0, "m": 1.0, "w": 7 / 30.44, "d": 1 / 30.44, "h": 1 / 730}
_DECADES = ("twen", "thir", "for", "fif", "six", "seven", "eigh", "nine")
_UNIT_IN_LABEL = regex.compile(r"(?i)(?:[(\[,]\s?|\bin\s)(mo(?:nth)?|w(?:ee)?k|day)s?\b")
_OLDEST = 125 * 12


def read_age(match: Match, label: str = "") -> Age | None:
    """None if the number cannot be an age."""
    parts = match.groupdict()
    if parts.get("years"):
        months = 12 * int(parts["years"]) + int(parts["months"])
        return Age(months, months)
    if decade := (parts.get("decade") or "").lower():
        tens = int(decade[0]) if decade[0].isdecimal() else _DECADES.index(decade[:-4]) + 2
        return Age(120 * tens, 120 * tens + 119)
    labelled = _UNIT_IN_LABEL.search(label)
    unit = (parts.get("unit") or (labelled[1] if labelled else "y"))[0].lower()
    try:
        amount = _amount(parts["it"])
    except ValueError:
        return None
    months = math.floor(amount * _MONTHS_IN[unit])
    whole_years = unit == "y" and amount.is_integer()
    return Age(months, months + 11 * whole_years, unit) if months <= _OLDEST else None


def _amount(text: str) -> float:
    if text[0].isdecimal():
        return float(text.replace(",", "."))
    return float(text2num(" ".join(text.lower().replace("-", " ").split()), "en"))
