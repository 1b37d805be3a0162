"""Heights, weights and body mass indexes, in metric units."""

import regex

from nlp_models.kinds import Kind
from nlp_models.mentions import Measure
from nlp_models.rules.atoms import Match

_INCH = 2.54
_UNITS = {
    Kind.HEIGHT: {r"cms?": 1.0, r"m|met\w+": 100.0, r"in(?![ ]\w)|inch\w*": _INCH},
    Kind.WEIGHT: {r"kgs?|kilo\w*": 1.0, r"lbs?|pounds?": 0.45359237, r"g": 0.001},
}
_PLAUSIBLE = {Kind.HEIGHT: (20, 250), Kind.WEIGHT: (0.2, 400), Kind.BMI: (8, 100)}
_TALLEST_IN_METRES, _TALLEST_IN_INCHES = 2.5, 90


def read_measure(kind: Kind, match: Match, label: str = "") -> Measure | None:
    """None if it is implausible, or if nothing tells pounds from kilograms."""
    parts = match.groupdict()
    if parts.get("feet"):
        return Measure(round((12 * int(parts["feet"]) + int(parts["inches"])) * _INCH, 1), None)
    if parts.get("metres"):
        return Measure(100.0 * int(parts["metres"]) + int(parts["centimetres"]), None)
    amount = float((parts.get("it") or match[0]).replace(",", "."))
    factor = _factor(kind, amount, parts.get("unit") or label)
    low, high = _PLAUSIBLE[kind]
    if factor is None or not low <= amount * factor <= high:
        return None
    return Measure(round(amount * factor, 1), factor)


def _factor(kind: Kind, amount: float, unit: str) -> float | None:
    if kind is Kind.BMI:
        return 1.0
    named = {
        factor
        for names, factor in _UNITS[kind].items()
        if regex.search(rf"(?i)(?<!\w|mg/)(?:{names})(?!\w|/m)", unit)
    }
    if len(named) == 1:
        return named.pop()
    if kind is Kind.HEIGHT and not _TALLEST_IN_METRES < amount < _TALLEST_IN_INCHES:
        return 100.0 if amount <= _TALLEST_IN_METRES else 1.0
    return None
