"""Reads what a dose, a derived number or a clinical word would tell."""

from collections.abc import Iterator

from nlp_models.mentions import Hit
from nlp_models.recognizers.unit import Context
from nlp_models.rules.atoms import Match, compiled, matches
from nlp_models.rules.engine import Found
from nlp_models.values.telltale import Strength, Tells, Telltale
from nlp_models.vocabulary import listed, lower_words, terms

_STUDY_DRUG = "study drug"
_MILLIGRAMS = {"g": 1e3, "gr": 1e3, "mc": 1e-3, "mi": 1e-3, "ug": 1e-3, "µg": 1e-3, "μg": 1e-3}
_DOSES = (Tells.PER_KG, Tells.PER_M2, Tells.DOSE)


def telltale_hits(context: Context, found: Found, hit: Hit) -> Iterator[Hit]:
    told = found.value if isinstance(found.value, Telltale) else _as_ruled(**found.value)
    survey, words = context.survey, lower_words(context.unit.text[found.start : found.end])
    if told.tells in _DOSES:
        assert found.match is not None
        unnamed = "" if told.tells is Tells.DOSE else _STUDY_DRUG
        told = told._replace(of=_medicine(context, found) or unnamed, amount=_amount(found.match))
    elif found.match is None and not survey.products.isdisjoint(words):
        return
    elif told.tells is Tells.CONDITION:
        if any(name in own.lower() for name in terms(told.of) for own in survey.indications):
            return
        # A medicine that the study itself speaks of may be given to anyone in it.
        if told.strength is Strength.ONLY and " ".join(words) in survey.of_study:
            told = told._replace(strength=Strength.MOSTLY)
    yield hit._replace(value=str(told))


def _as_ruled(tells: str, of: str = "", strength: str = Strength.ONLY) -> Telltale:
    return Telltale(Tells(tells), of, Strength(strength))


def _amount(match: Match) -> float:
    thousands = compiled(r"[1-9]\d{0,2} (?: ,\d{3} )+").fullmatch(match["it"])
    amount = float(match["it"].replace(",", "" if thousands else "."))
    return amount * _MILLIGRAMS.get(match["unit"][:2].lower(), 1)


def _medicine(context: Context, found: Found) -> str:
    """The one that follows, as in "5 mg of", or else the last before it in its sentence."""
    assert found.match is not None
    text, (start, end) = context.unit.text, context.sentence_at(found.start)
    after = compiled("{dosed_after}").match(text, found.match.end(), max(end, found.match.end()))
    before = [word[0] for word in matches(compiled("{dosed}"), text[start : found.start])]
    for word in map(str.lower, [*(after.captures("it") if after else ()), *reversed(before)]):
        if word in context.survey.products or word.startswith("study"):
            return _STUDY_DRUG
        if word in listed("medicines") and word not in listed("frequent"):
            return word
    return ""
