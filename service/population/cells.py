"""The values in a table's cells, however spelt. Each raises ValueError if it cannot tell."""

import math
import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import cache

import pycountry

from nlp_models.rules.labels import is_empty_value
from nlp_models.values.date import Order, find_dates
from nlp_models.vocabulary import lookups
from risk.attributes import MONTHS
from risk.records import Band, category


def _spelt(factors: dict[str, float]) -> dict[str, float]:
    return {word: factor for words, factor in factors.items() for word in words.split()}


# In years, centimetres and kilograms.
UNITS = {
    "age": _spelt(
        {
            "YEARS YEAR YRS YR Y JAHRE ANS AÑOS ANOS ANNI": 1,
            "MONTHS MONTH MTHS MTH MOS MON MO M MONATE MOIS MESES MESI": 1 / MONTHS,
            "WEEKS WEEK WKS WK W WOCHEN SEMAINES SEMANAS": 7 / 365.25,
            "DAYS DAY D TAGE JOURS DIAS DÍAS": 1 / 365.25,
            "HOURS HOUR HRS HR H": 1 / 8766,
        }
    ),
    "height": _spelt(
        {"CM CENTIMETRES CENTIMETERS": 1, "M METRES METERS": 100, "IN INCH INCHES": 2.54}
    ),
    "weight": _spelt({"KG KGS KILOGRAMS": 1, "G GRAMS": 0.001, "LB LBS POUND POUNDS": 0.45359237}),
}
SEXES = dict.fromkeys(("F", "FEMALE", "FEMALES", "W", "WOMAN", "WOMEN", "GIRL"), "F")
SEXES |= dict.fromkeys(("M", "MALE", "MALES", "MAN", "MEN", "BOY"), "M")
_NUMBER = r"(-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)"
_UNIT = r"\s*(?:years?|yrs?|y|kg|cm)?"
_FLAGS = dict.fromkeys(("Y", "YES", "TRUE", "1", "1.0", "X"), True)
_FLAGS |= dict.fromkeys(("N", "NO", "FALSE", "0", "0.0", "NONE"), False)
_SAS_EPOCH, _EXCEL_EPOCH = date(1960, 1, 1), date(1899, 12, 30)
_INFANCY = 2 * MONTHS  # below this, an age is told in months
_ROUNDING = 1e-9
# ISO 3166-3 gives no one successor for these.
_DIVIDED = {
    "ANT": "BES CUW SXM",
    "CSK": "CZE SVK",
    "SCG": "MNE SRB",
    "SUN": "ARM AZE BLR EST GEO KAZ KGZ LTU LVA MDA RUS TJK TKM UKR UZB",
    "YUG": "BIH HRV MKD MNE SRB SVN",
}
_OLDER_CODES = {"ROM": "ROU", "XKX": "XKX", "KOSOVO": "XKX"}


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


def flag(text: str) -> bool | None:
    return _FLAGS.get(text.upper())


def quantity(name: str, text: str, unit: str) -> tuple[Band, float]:
    """The number as written, and what turns it into the usual unit. A unit in the cell wins."""
    known = UNITS.get(name, {})
    if (own := re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", text)) and own[2].upper() in known:
        text, unit = own[1], own[2].upper()
    return band(text, 1 if name in ("age", "") else 0.1), known.get(unit, 1)


def age(text: str, unit: str) -> Band:
    (low, high), years = quantity("age", text, unit)
    if high < 0 or low * years > 130:
        raise ValueError
    first = math.floor(max(0, low) * years * MONTHS + _ROUNDING)
    if math.isinf(high):
        return Band(first, high)
    whole_years = years == 1 and float(high).is_integer()
    return Band(first, math.floor(high * years * MONTHS + _ROUNDING) + (MONTHS - 1) * whole_years)


def age_from(born: str, dates: Iterable[str], order: Order | None) -> tuple[str, str] | None:
    """The age and its unit, on the first whole date. A partial date of birth gives a range."""
    with suppress(ValueError):
        days = (day(text, order) for text in dates if not is_missing(text))
        if (on := next(filter(None, days), None)) is None:
            return None
        oldest, youngest = (
            (on.year - birth.year) * MONTHS + on.month - birth.month - (on.day < birth.day)
            for birth in _possible_births(born, order)
        )
        if oldest >= 0:
            unit, step = ("MONTHS", 1) if oldest < _INFANCY else ("YEARS", MONTHS)
            ends = dict.fromkeys(str(max(0, months) // step) for months in (youngest, oldest))
            return "-".join(ends), unit
    return None


def _possible_births(text: str, order: Order | None) -> tuple[date, date]:
    """Neither a year of two digits nor a SAS or Excel number tells the century of a birth."""
    if not re.search(r"(?<!\d)(?:18|19|20)\d\d(?:\d{4})?(?!\d)", text):
        raise ValueError
    if partial := re.fullmatch(r"(\d{4})(?:-(\d\d))?", text):
        year, month, number = int(partial[1]), int(partial[2] or 0), None
    elif (value := next((v for _, _, v in find_dates(text, order)), None)) and value.year:
        year, month, number = value.year, value.month or 0, value.day
    else:
        raise ValueError
    last = month or MONTHS
    return date(year, month or 1, number or 1), date(
        year, last, number or monthrange(year, last)[1]
    )


def height(text: str, unit: str) -> Band:
    return _measure("height", text, unit, (20, 260))


def weight(text: str, unit: str) -> Band:
    return _measure("weight", text, unit, (0.3, 450))


def bmi(text: str, unit: str) -> Band:
    return _measure("bmi", text, unit, (5, 130))


def _measure(name: str, text: str, unit: str, plausible: tuple[float, float]) -> Band:
    ends, factor = quantity(name, text, unit)
    low, high = (round(end * factor, 1) if math.isfinite(end) else end for end in ends)
    if high < plausible[0] or low > plausible[1]:
        raise ValueError
    return Band(max(0, low), high)


def sex(text: str) -> frozenset[str]:
    return _known(SEXES.get(text.upper()))


def race(text: str) -> frozenset[str]:
    term = lookups.people("race").whole(text) or lookups.people("race_codes").whole(text)
    if term is None and not re.search(r"[^\W\d]{2}", text):
        raise ValueError
    return category(term or text.upper())


def ethnicity(text: str) -> frozenset[str]:
    """A yes or a no answers "Hispanic or Latino?", but a number could mean either."""
    if text.isalpha() and text.upper() not in ("X", "NONE") and flag(text) is not None:
        return category("HISPANIC OR LATINO" if flag(text) else "NOT HISPANIC OR LATINO")
    return _known(lookups.people("ethnicity").whole(text))


def country(text: str) -> frozenset[str]:
    """A country that has been divided is any of its successors."""
    bare = re.sub(r"(?i)^the |,? ?\(?\bthe\)?$", "", text)
    if code := lookups.country_code(text) or lookups.country_code(bare):
        return category(code)
    if successors := _former_countries().get(bare.upper().replace("&", "AND")):
        return successors
    raise ValueError


@cache
def _former_countries() -> dict[str, frozenset[str]]:
    found = {old: category(new) for old, new in _OLDER_CODES.items()}
    for former in pycountry.historic_countries:
        successor = lookups.country_code(former.alpha_4[2:])
        if codes := _DIVIDED.get(former.alpha_3, successor):
            names = former.alpha_3, former.name.upper(), former.name.upper().partition(",")[0]
            found |= dict.fromkeys(names, frozenset(codes.split()))
    return found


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
