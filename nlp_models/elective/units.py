"""Results in local units. A claim's value, if it has one, is what takes its place."""

from collections.abc import Sequence
from typing import Any

from nlp_models.elective.claims import Claim, Ledger, found_in, rule_for_label
from nlp_models.kinds import Kind
from nlp_models.passages import Shape
from nlp_models.rules.atoms import Match, compiled
from nlp_models.subjects.attribution import Attributed
from nlp_models.vocabulary import Terms

STANDARD = {Kind.WEIGHT: "kg", Kind.HEIGHT: "cm"}
_METRIC = r"{number} \s? (?: kgs? | c?m | [°º] \s? C | ℃ ) \b"
_METRIC_BEFORE, _METRIC_AFTER = rf"{_METRIC} \s? [(\[/=] \s?", rf"\.? \s? [(\[/=] \s? {_METRIC}"
_REACH = 20  # characters
_BODY_TEMPERATURE = 85, 115  # in Fahrenheit; a smaller number is a difference


def claim_original_units(items: Sequence[Attributed], ledger: Ledger, kept: Terms[Any]) -> None:
    personal = [item for item in items if item.has_owner and item.passage.shape is not Shape.LABEL]
    for number, item in enumerate(personal):
        claims = _in_cells(personal[number - 1] if number else None, item, kept)
        for found in found_in(Kind.ORIGINAL_UNIT, item.passage.text):
            match = found.match
            if match and item.owner_at(found.start) and kept.whole(match["unit"]) is None:
                claims += _in_text(Claim(item, *found[:2], found.rule.name), match, ledger)
        for claim in claims:
            ledger.enter(Kind.ORIGINAL_UNIT, claim)


def _in_cells(before: Attributed | None, item: Attributed, kept: Terms[Any]) -> list[Claim]:
    """A column of original results, or a unit that stands in the cell after its number."""
    text = item.passage.text
    if (rule := rule_for_label(Kind.ORIGINAL_UNIT, item.field.label)) and not item.field.is_label:
        return [Claim.whole(item, rule.name)._replace(replaces=STANDARD)]
    is_unit = compiled("{conventional_unit} | lbs? | in | [°º] F").fullmatch(text)
    follows_number = before and compiled(r"[<>]? {number}").fullmatch(before.passage.text)
    if before and is_unit and follows_number and text != "IN" and kept.whole(text) is None:
        return [Claim.whole(own, "a result in a local unit") for own in (before, item)]
    return []


def _in_text(claim: Claim, match: Match, ledger: Ledger) -> list[Claim]:
    text, numbers = claim.item.passage.text, match["numbers"]
    before = compiled(_METRIC_BEFORE, True).match(text, max(0, claim.start - _REACH), claim.start)
    if before or compiled(_METRIC_AFTER).match(text, claim.end):
        return [claim._replace(replaces=STANDARD)]
    for place, measure in ledger.within(claim.spans).items():
        if measure.kind in STANDARD and measure.text == numbers:
            # One mention with its unit, so that no ruling can leave pounds before "kg".
            ledger.widen(place, claim)
            return []
        if measure.kind in STANDARD and len(measure.text) > len(claim.text):
            return []  # "9 in", of "5 ft 9 in"
    if match["fahrenheit"] and compiled(r"\d+ (\.\d+)?").fullmatch(numbers):
        low, high = _BODY_TEMPERATURE
        if low < float(numbers) < high:
            return [claim._replace(value=f"{(float(numbers) - 32) / 1.8:.1f}°C")]
    return [claim._replace(replaces=STANDARD)]
