"""Reads what a dose, a derived number or a clinical word would tell."""

from collections.abc import Iterable, Iterator, Sequence

from nlp_models.kinds import Kind
from nlp_models.mentions import Hit
from nlp_models.passages import Shape
from nlp_models.recognizers.unit import Context, Unit
from nlp_models.rules.atoms import Match, compiled, matches
from nlp_models.rules.engine import Found
from nlp_models.rules.engine import rules as rules_of
from nlp_models.survey import Survey
from nlp_models.vocabulary import listed, lower_words, terms
from nlp_models.vocabulary.telltale import Strength, Tells, Telltale, as_text

_STUDY_DRUG = "study drug"
_STANDARD_UNITS = {
    **dict.fromkeys(["g", "gram"], (1e3, "mg")),
    **dict.fromkeys(["mcg", "microgram", "ug", "µg", "μg"], (1e-3, "mg")),
    **dict.fromkeys(["iu", "unit"], (1.0, "u")),
    "milligram": (1.0, "mg"),
}
_DOSES = (Tells.PER_KG, Tells.PER_M2, Tells.DOSE)


def telltale_hits(context: Context, found: Found, hit: Hit) -> Iterator[Hit]:
    if found.match is None:
        words = lower_words(context.unit.text[found.start : found.end])
        if told := list(_beyond_the_study(found.value, words, context.survey)):
            yield hit._replace(value=as_text(told))
        return
    own = _as_ruled(**found.value)
    if own.tells in _DOSES:
        unnamed = "" if own.tells is Tells.DOSE else _STUDY_DRUG
        amount, unit = _amount(found.match)
        own = own._replace(of=_medicine(context, found) or unnamed, amount=amount, unit=unit)
    yield hit._replace(value=as_text([own]))


def study_rates(texts: Iterable[str], survey: Survey) -> tuple[str, ...]:
    """The doses per kilogram or square metre that the study's own text gives for everyone."""
    rules = [own for own in rules_of("telltale") if own.value and own.value["tells"] in _DOSES[:2]]
    rates = set()
    for text in (text for text in texts if any(rule.is_cued(text) for rule in rules)):
        context = Context(Unit(text, Shape.PARAGRAPH, 0), survey, lambda sentence: [])
        for found in (found for rule in rules for found in rule.find(text)):
            hit = Hit(Kind.TELLTALE, found.start, found.end, "", 1)
            rates |= {str(own.value) for own in telltale_hits(context, found, hit)}
    return tuple(sorted(rates))


def _beyond_the_study(
    told: Iterable[Telltale], words: Sequence[str], survey: Survey
) -> Iterator[Telltale]:
    """The study's product and its indication tell nothing of one subject."""
    for own in told if survey.products.isdisjoint(words) else ():
        if own.tells is not Tells.CONDITION:
            yield own
        elif not any(name in term.lower() for name in terms(own.of) for term in survey.indications):
            # A medicine that the study itself speaks of may be given to anyone in it.
            usual = own.strength is Strength.ONLY and " ".join(words) in survey.of_study
            yield own._replace(strength=Strength.MOSTLY) if usual else own


def _as_ruled(tells: str, of: str = "", strength: str = Strength.ONLY) -> Telltale:
    return Telltale(Tells(tells), of, Strength(strength))


def _amount(match: Match) -> tuple[float, str]:
    thousands = compiled(r"[1-9]\d{0,2} (?: ,\d{3} )+").fullmatch(match["it"])
    amount = float(match["it"].replace(",", "" if thousands else "."))
    printed = match["unit"].lower().removesuffix("s")
    factor, unit = _STANDARD_UNITS.get(printed, (1.0, printed))
    return amount * factor, unit


def _medicine(context: Context, found: Found) -> str:
    """The one that follows, as in "5 mg of", or else the last before it in its sentence."""
    assert found.match is not None
    text, (start, end) = context.unit.text, context.sentence_at(found.start)
    after = compiled("{dosed_after}").match(text, found.match.end(), max(end, found.match.end()))
    before = [word[0] for word in matches(compiled("{dosed}"), text[start : found.start])]
    for word in map(str.lower, [*(after.captures("it") if after else ()), *reversed(before)]):
        if word in context.survey.products or word.split()[:-1] == ["study"]:
            return _STUDY_DRUG
        if word in listed("medicines"):
            return word
    return ""
