"""Results in local units. A claim's value, if it has one, is what takes its place."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from nlp_models.elective.claims import Claim, Ledger, found_in, rule_for_label
from nlp_models.kinds import Kind
from nlp_models.mentions import Measure, Mention
from nlp_models.passages import Shape
from nlp_models.rules.atoms import Match, compiled
from nlp_models.subjects.attribution import Attributed
from nlp_models.vocabulary import Terms

STANDARD = {Kind.WEIGHT: "kg", Kind.HEIGHT: "cm"}
_METRIC_FACTORS = (1.0, 100.0, 0.001)
_METRIC = r"{number} \s? (?: kgs? | c?m | [°º] \s? C | ℃ ) \b"
_METRIC_BEFORE, _METRIC_AFTER = rf"{_METRIC} \s? [(\[/=] \s?", rf"\.? \s? [(\[/=] \s? {_METRIC}"
_REACH = 20  # characters
_BODY_TEMPERATURE = 85, 115  # in Fahrenheit; a smaller number is a difference


def is_local(mention: Mention) -> bool:
    value = mention.value
    return isinstance(value, Measure) and value.factor not in _METRIC_FACTORS


def claim_original_units(items: Sequence[Attributed], ledger: Ledger, kept: Terms[Any]) -> None:
    personal = [item for item in items if item.has_owner and item.passage.shape is not Shape.LABEL]
    for before, item in pairwise([None, *personal]):
        assert item is not None
        claims = _in_cells(before, item, kept)
        for found in found_in(Kind.ORIGINAL_UNIT, item.passage.text):
            match = found.match
            if match and item.owner_at(found.start) and kept.whole(match["unit"]) is None:
                claims.append(_in_text(Claim(item, *found[:2], found.rule.name), match, ledger))
        for claim in claims:
            ledger.enter(Kind.ORIGINAL_UNIT, claim)
        _free_of_unit(item, claims, ledger)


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


def _in_text(claim: Claim, match: Match, ledger: Ledger) -> Claim:
    text, numbers = claim.item.passage.text, match["numbers"]
    repeats_metric = compiled(_METRIC_AFTER).match(text, claim.end) or compiled(
        _METRIC_BEFORE, True
    ).match(text, max(0, claim.start - _REACH), claim.start)
    measures = [m for m in ledger.within(claim.spans).values() if m.kind in STANDARD]
    if measures and len(measures[0].text) > len(claim.text):  # "9 in", of "5 ft 9 in"
        return claim
    if measures and measures[0].text == numbers and not repeats_metric:
        return claim._replace(start=match.start("unit"), value=STANDARD[measures[0].kind])
    if match["fahrenheit"] and not repeats_metric and compiled(r"\d+ (\.\d+)?").fullmatch(numbers):
        low, high = _BODY_TEMPERATURE
        if low < float(numbers) < high:
            return claim._replace(value=f"{(float(numbers) - 32) / 1.8:.1f}°C")
    return claim._replace(replaces=STANDARD)


def _free_of_unit(item: Attributed, claims: Sequence[Claim], ledger: Ledger) -> None:
    """A measure whose unit is in its label loses its factor: no bare number may take its place."""
    with_unit = [
        place
        for claim in claims
        if claim.value in STANDARD.values()
        for place in ledger.within(item.passage.spans(max(0, claim.start - 2), claim.start))
    ]
    for place, mention in ledger.within(Claim.whole(item, "").spans).items():
        if is_local(mention) and isinstance(mention.value, Measure) and place not in with_unit:
            ledger.amend(place, mention._replace(value=mention.value._replace(factor=None)))
