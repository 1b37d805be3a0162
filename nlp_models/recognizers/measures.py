"""Height, weight and body mass index."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Hit, Kind, Measure
from nlp_models.recognizers.context import Context
from nlp_models.text import compiled, matches

NUMBER = r"(?<![\d.,])(?P<number>\d{1,4}(?:[.,]\d{1,2})?)(?!\d)"
_FILLER = (
    r"(?:[\s:=,(.–-]|\b(?:was|is|of|at|had|been|about|approximately|only|to|from|then|baseline"
    r"|screening|admission|on|(?:in|de)creased|rose|fell|dropped)\b"
    r"|\(?(?:BMI|BW|kg/m.|kg|cm)\))*"
)
_KILOGRAMS = r"(?P<unit>kgs?|kilo(?:gram)?s?|lbs?|pounds)\b(?!\s?/|\sm[-2²])"
_CHANGE_BEFORE = compiled(
    r"(?ri)\b(?:los[st]|losing|gain(?:ed)?|by|(?:in|de)crease|reduction|change|lift\w*)\b(?:(?!\b(?:to|from)\b)[^.;,]){0,25}$"
)
_CHANGE_AFTER = compiled(
    r"(?i)\)?\s(?:of\s|in\s)?(?:\w+\s)?(?:weight\s)?(?:loss|gain|mass|tumou?r)"
)
_OTHER_LENGTH = (
    "circumference|waist|hip|girth|resect|catheter|wire|segment|bowel|intestin|ileum|limb|walk|fell|fall"
    "|distance|area"
)
_FORMS = [
    (Kind.WEIGHT, rf"{NUMBER}[-\s]?{_KILOGRAMS}"),
    (Kind.WEIGHT, rf"\b(?:birth\s?weight|body\sweight){_FILLER}{NUMBER}\s?(?P<unit>g)\b"),
    (
        Kind.HEIGHT,
        rf"\b(?:height|stature|body\slength|hg?t|stood|standing){_FILLER}{NUMBER}\s?(?P<unit>cms?|m|in(?:ches)?)\b",
    ),
    (Kind.HEIGHT, rf"{NUMBER}\s?(?P<unit>cm|m|inches)\s(?:tall|in\sheight)"),
    (Kind.HEIGHT, rf"(?<=(?:kg|lbs?)(?:[,;/]|\sand)\s?){NUMBER}\s?(?P<unit>cm|m)\b"),
    (
        Kind.HEIGHT,
        rf"{NUMBER}\s?(?P<unit>cm|m)(?=(?:[,;/]|\sand)\s?(?:weigh\w+\s)?[\d.]+\s?(?:kg|lb))",
    ),
    (Kind.HEIGHT, rf"(?<=^|[(;,]\s?)(?P<unit>cm)\.?\s(?=1\d\d){NUMBER}"),
    (Kind.WEIGHT, rf"(?<=^|[(;,]\s?)(?P<unit>kg)\.?\s{NUMBER}"),
    (Kind.HEIGHT, rf"\b(?:ht|height)\.?[:=]?\s(?=1\d\d){NUMBER}(?P<unit>)(?=$|[\n\t]|\s?[/,;)])"),
    (Kind.WEIGHT, rf"\b(?:wt|weight)\.?[:=]?\s(?=\d\d){NUMBER}(?P<unit>)(?=$|[\n\t]|\s?[/,;)])"),
    # Little else in a person's story is of this length.
    (
        Kind.HEIGHT,
        rf"(?<!\b(?:{_OTHER_LENGTH})\w*\b[^.;,]{{0,30}})(?=(?:1[3-9]|2[01])\d(?:[.,]\d)?\s?c|(?:1[.,][3-9]|2[.,][01])\d\s?m)"
        rf"{NUMBER}\s?(?P<unit>cms?|m)\b(?![/²2]|\s(?:of|from|long|in\slength|{_OTHER_LENGTH}))",
    ),
    (Kind.BMI, rf"\b(?:BMI|(?:body[-\s]mass|quetelet'?s?)\sindex){_FILLER}{NUMBER}(?P<unit>)"),
    (Kind.BMI, rf"{NUMBER}\s?kg\s?(?:/\s?m|m-)(?P<unit>)"),
]
_PATTERNS = [(kind, compiled(form, regex.IGNORECASE)) for kind, form in _FORMS]
_FEET = compiled(
    r"\b(?P<feet>[3-7])\s?(?:'|ft\.?|feet|foot)[\s,]{0,2}(?P<inches>\d\d?)\s?(?:\"|''|in(?:ches)?\b)?"
)
_METRES = compiled(r"\b(?P<metres>[12])\s?m\s?(?P<rest>\d\d)\b(?![.,]\d|\s?(?:s|min|%))")
_STONES = compiled(
    r"\b(?P<stones>\d\d?)\s?(?:st|stones?)\s(?P<pounds>\d\d?)(?:\s?(?:lbs?|pounds)\b)?"
)
_SURFACE = compiled(rf"(?i)\b(?:BSA|body\ssurface\sarea){_FILLER}{NUMBER}")
_FACTORS = {"lb": 0.45359237, "po": 0.45359237, "g": 0.001, "m": 100.0, "in": 2.54}
_PLAUSIBLE = {Kind.WEIGHT: (0.3, 400), Kind.HEIGHT: (20, 250), Kind.BMI: (8, 120)}


def measure_of(kind: Kind, number: str, unit: str) -> Measure | None:
    """None if no person has such a measure."""
    factor = 1.0 if kind is Kind.BMI else _FACTORS.get(unit.lower()[:2], 1.0)
    amount = float(number.replace(",", "."))
    if kind is Kind.HEIGHT and not unit and amount < 2.5:
        factor = _FACTORS["m"]
    metric = round(amount * factor, 1)
    low, high = _PLAUSIBLE[kind]
    return Measure(metric, factor) if low <= metric <= high else None


def find_measures(context: Context) -> Iterator[Hit]:
    text = context.text
    for kind, pattern in _PATTERNS:
        for found in matches(pattern, text):
            changed = _CHANGE_BEFORE.search(text, 0, found.start()) or _CHANGE_AFTER.match(
                text, found.end()
            )
            value = measure_of(kind, found["number"], found["unit"])
            if value and not (kind is Kind.WEIGHT and changed):
                yield Hit(kind, *found.span("number"), "a body measure", 0.9, value)
    for found in matches(_FEET, text):
        centimetres = round((int(found["feet"]) * 12 + int(found["inches"])) * 2.54, 1)
        end = found.start() + len(found[0].rstrip())
        yield Hit(Kind.HEIGHT, found.start(), end, "a height", 0.9, Measure(centimetres, None))
    for found in matches(_METRES, text):
        height = Measure(float(found["metres"] + found["rest"]), None)
        yield Hit(Kind.HEIGHT, *found.span(), "a height", 0.9, height)
    for found in matches(_STONES, text):
        kilograms = round((int(found["stones"]) * 14 + int(found["pounds"])) * _FACTORS["lb"], 1)
        yield Hit(Kind.WEIGHT, *found.span(), "a weight", 0.9, Measure(kilograms, None))
    for found in matches(_SURFACE, text):
        yield Hit(Kind.WEIGHT, *found.span("number"), "a body surface area implies size", 0.8)
