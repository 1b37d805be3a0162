"""The values that a few words give to a whole group."""

import math
from collections.abc import Iterator
from functools import lru_cache

import regex

from nlp_models.kinds import Kind
from nlp_models.mentions import Hit, Range
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.rules.labels import fields_of
from nlp_models.values.ranges import find_ranges
from nlp_models.vocabulary import lookups

SIZES = (Kind.WEIGHT, Kind.HEIGHT, Kind.BMI)
_SINGULAR = {"children": "child", "teenagers": "teenager"}
_PLURAL = regex.compile(r"(?i)(?<=\p{L}{4})s\b")
_OBESE = Range(30, math.inf)
_REASON = "it is said of several subjects"
_AGED = r"\b (?: aged? s? | old (?:er)? | younger ) \b"
_OF_PEOPLE = r"(?: {people_noun} | \b were ) \s (?: who \s were \s | all \s | both \s )? \(?"
_NO_AGE = r"\s? (?: % | {unit} | of \s (?! age ) | after | before | since | times )"
_NEAR = 24  # characters


@lru_cache(maxsize=4096)
def traits(text: str) -> tuple[Hit, ...]:
    hits = [*_named(text), *_ranges(text)]
    # "Men and women" tells nothing of anyone.
    both = len({hit.value for hit in hits if hit.kind is Kind.SEX}) > 1
    return tuple(hit for hit in hits if not (both and hit.kind is Kind.SEX))


def events(text: str) -> Iterator[Hit]:
    found = {start: (end, entry) for start, end, entry in lookups.events().find(text)}
    for start, end, entry in lookups.events().find(_PLURAL.sub(" ", text)):
        found.setdefault(start, (end + (text[end : end + 1] in ("s", "S")), entry))
    for start, (end, (event, sex)) in found.items():
        if not engine.scale("denial").passes(text, start, end):
            yield Hit(Kind.EVENT, start, end, _REASON, 0.8, event, implied_sex=sex)


def _named(text: str) -> Iterator[Hit]:
    for start, end, rule, _, value in engine.find("trait", text):
        printed = text[start:end].lower()
        if rule.value in ("F", "M"):
            child = lookups.age_words().whole("child") if printed in ("girls", "boys") else None
            yield Hit(Kind.SEX, start, end, _REASON, 0.8, rule.value, implied_age=child)
        elif rule.value == Kind.AGE_HINT:
            ages = lookups.age_words().whole(_SINGULAR.get(printed, printed.removesuffix("s")))
            yield Hit(Kind.AGE_HINT, start, end, _REASON, 0.8, implied_age=ages)
        elif rule.value == Kind.BMI:
            yield Hit(Kind.BMI, start, end, _REASON, 0.8, _OBESE)
        elif rule.value == "place":
            yield Hit(Kind(rule.value), start, end, _REASON, 0.7)
        else:
            value = printed if rule.value == Kind.SITE else value or None
            yield Hit(Kind(rule.value), start, end, _REASON, 0.8, value)


def _ranges(text: str) -> Iterator[Hit]:
    for start, end, unit, as_age, as_size in find_ranges(text):
        before = text[max(0, start - _NEAR) : start]
        named = next((kind for kind in reversed(fields_of(before)) if kind in SIZES), None)
        kind = {"kg": Kind.WEIGHT, "cm": Kind.HEIGHT}.get(unit, Kind.BMI if "/" in unit else None)
        of_people = compiled(_OF_PEOPLE, True).match(before)
        if kind or (named and not unit):
            if named or of_people or "weigh" in before.lower():
                yield Hit(kind or named or Kind.BMI, start, end, _REASON, 0.8, as_size)
        elif unit or not compiled(_NO_AGE).match(text, end):
            # "Subjects 101 and 102" are no ages.
            open_ended = not as_age.low or math.isinf(as_age.high)
            aged = compiled(_AGED).search(text, max(0, start - 12), end + 8)
            if aged or (of_people and (unit or open_ended)):
                yield Hit(Kind.AGE, start, end, _REASON, 0.8, as_age)
