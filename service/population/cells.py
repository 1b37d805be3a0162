"""The values in a table's cells, however spelt. Each raises ValueError if it cannot tell."""

import math
import re
from datetime import date, timedelta

from nlp_models.rules.labels import is_empty_value
from nlp_models.values.date import Order, find_dates
from nlp_models.vocabulary import lookups
from risk.attributes import MONTHS
from risk.records import Band, category

_NUMBER = r"(-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)"
_UNIT = r"\s*(?:years?|yrs?|y|kg|cm)?"
_MONTHS_IN = {"Y": 12.0, "M": 1.0, "W": 7 / 30.44, "D": 1 / 30.44, "H": 1 / 730}
_SEXES = {"F": "F", "FEMALE": "F", "WOMAN": "F", "WOMEN": "F", "W": "F", "FEMALES": "F"}
_SEXES |= {"M": "M", "MALE": "M", "MAN": "M", "MEN": "M", "MALES": "M"}
_SAS_EPOCH, _EXCEL_EPOCH = date(1960, 1, 1), date(1899, 12, 30)


def is_missing(text: str) -> bool:
    if text.lower() in ("yes", "no", "none"):
        return False
    return is_empty_value(text) or text.lower() in ("null", "nan", "#n/a", "undifferentiated")


def band(text: str, step: float = 1) -> Band:
    """A number, a range such as "21-30", or an open range such as ">89" or "85+"."""
    text = text.lower().lstrip("'").replace("≥", ">=").replace("≤", "<=").replace("−", "-")
    if found := re.fullmatch(rf"\+?{_NUMBER}{_UNIT}", text):
        return Band(_float(found[1]), _float(found[1]))
    if found := re.fullmatch(rf"{_NUMBER}\s*(?:-|–|to)\s*(<?){_NUMBER}{_UNIT}", text):
        low, high = _float(found[1]), _float(found[3]) - step * bool(found[2])
        if low <= high:
            return Band(low, high)
    if found := re.fullmatch(rf"([<>])(=?)\s*{_NUMBER}{_UNIT}", text):
        edge, gap = _float(found[3]), 0 if found[2] else step
        return Band(edge + gap, math.inf) if found[1] == ">" else Band(-math.inf, edge - gap)
    if found := re.fullmatch(rf"{_NUMBER}{_UNIT}\s*(?:\+|(?:or|and) (?:older|over|more))", text):
        return Band(_float(found[1]), math.inf)
    raise ValueError


def count(text: str) -> int:
    grouped = re.fullmatch(r"\d{1,3}(?:([ ,.'’])\d{3})(?:\1\d{3})*", text)
    number = _float(re.sub(r"\D", "", text) if grouped else text)
    if not (0 <= number < 1e11 and number.is_integer()):
        raise ValueError
    return int(number)


def age(text: str, unit: str) -> Band:
    months = _MONTHS_IN.get(unit[:1].upper() or "Y")
    low, high = band(text)
    if months is None or high < 0 or low * months > 130 * MONTHS:
        raise ValueError
    first = math.floor(max(0, low) * months)
    if math.isinf(high):
        return Band(first, high)
    whole_years = months == MONTHS and float(high).is_integer()
    return Band(first, math.floor(high * months) + (MONTHS - 1) * whole_years)


def measure(text: str, factor: float, plausible: tuple[float, float]) -> Band:
    low, high = (round(end * factor, 1) if math.isfinite(end) else end for end in band(text, 0.1))
    if high < plausible[0] or low > plausible[1]:
        raise ValueError
    return Band(max(0, low), high)


def sex(text: str) -> frozenset[str]:
    return _known(_SEXES.get(text.upper()))


def race(text: str) -> frozenset[str]:
    term = lookups.people("race").whole(text) or lookups.people("race_codes").whole(text)
    if term is None and not re.search(r"[^\W\d]{2}", text):
        raise ValueError
    return category(term or text.upper())


def ethnicity(text: str) -> frozenset[str]:
    return _known(lookups.people("ethnicity").whole(text))


def country(text: str) -> frozenset[str]:
    return _known(lookups.country_code(text))


def day(text: str, order: Order | None) -> date | None:
    """None for a partial date. A bare number is a SAS date, or if larger an Excel one."""
    if re.fullmatch(r"\d{5}", text):
        return (_SAS_EPOCH if int(text) < 30_000 else _EXCEL_EPOCH) + timedelta(int(text))
    if re.fullmatch(r"\d{4}", text):
        return None
    value = next((value for _, _, value in find_dates(text, order)), None)
    if value is None:
        raise ValueError
    return value.complete


def _float(text: str) -> float:
    return float(text.replace(",", "."))


def _known(term: str | None) -> frozenset[str]:
    if term is None:
        raise ValueError
    return category(term)
